// Taking what is due for a ticket: in cash, on a card reader, or on the guest's own phone.

import { Refusal } from "./network.js";
import { amount, byId, make, say, show, write } from "./page.js";
import { atDoor, call } from "./session.js";
import { randomKey, state } from "./state.js";

const BETWEEN_CHECKS = 2000;

const dialog = byId("payment");
let sale = null;
let timer;

const isRunning = (payment) => ["starting", "pending"].includes(payment?.attempt?.status);

export function takePayment(person, onPaid) {
  sale = { person, onPaid, path: atDoor(`/door/persons/${person.id}/payment`), cashKey: randomKey() };
  write("payment-name", person.full_name);
  dialog.showModal();
  act("");
}

// A step that the steward took. Without a body it only reads.
async function act(step, body) {
  const mine = sale;
  clearTimeout(timer);
  mine.steps = (mine.steps ?? 0) + 1;
  draw({ isBusy: true });
  try {
    // Or a card could still go through after the cash.
    if (step === "/manual" && isRunning(mine.payment)) await call(`${mine.path}/stop`, { body: {} });
    const payment = await call(mine.path + step, { body, timeout: step ? 40_000 : 5000 });
    if (sale === mine) follow(payment);
  } catch (error) {
    if (sale !== mine) return;
    // The refusal may be that it was paid meanwhile, or that another amount is due by now.
    const payment = error instanceof Refusal && step ? await call(mine.path).catch(() => null) : null;
    if (sale === mine) follow(payment ?? mine.payment, error);
  }
}

async function check() {
  const [mine, steps] = [sale, sale.steps];
  const outcome = await call(`${mine.path}/check`, { body: {} }).then(
    (payment) => [payment],
    (error) => [mine.payment, error],
  );
  if (sale === mine && mine.steps === steps) follow(...outcome);
}

async function follow(payment, error) {
  const { person, onPaid } = Object.assign(sale, { payment });
  if (payment?.due_cents === 0) {
    sale = null;
    dialog.close();
    // So that they also get in if the signal goes just now.
    await state.list.learn([[person.id, { refusal: null, due_cents: 0 }]]).catch(() => {});
    return onPaid();
  }
  draw({ error });
  if (isRunning(payment)) timer = setTimeout(check, BETWEEN_CHECKS);
}

function progressOf(payment) {
  const { attempt, can_be_paid } = payment;
  if (isRunning(payment)) return say(attempt.method === "terminal" ? "holdCard" : "scanToPay");
  if (["unknown", "mismatch"].includes(attempt?.status)) return say("paymentUnclear");
  if (!can_be_paid) return say("notPayable");
  return ["failed", "expired"].includes(attempt?.status) && say("paymentFailed");
}

function draw({ isBusy = false, error }) {
  const { payment } = sale;
  const qr = isRunning(payment) && payment.attempt.checkout_qr;
  const reader = ({ id, name }) =>
    make("button", { type: "button", onclick: () => act("/terminal", { reader_id: id }) }, say("reader", { name }));

  write("payment-due", payment && amount(payment.due_cents, payment));
  write("payment-progress", isBusy ? say("oneMoment") : payment && progressOf(payment));
  write("payment-trouble", error && (error instanceof Refusal ? error.message : say("paymentNeedsConnection")));
  show("payment-qr", qr);
  if (qr) byId("payment-qr").src = qr;
  if (!byId("payment-readers").childElementCount) byId("payment-readers").append(...(payment?.readers ?? []).map(reader));
  show("payment-ways", payment?.can_be_paid);
  show("payment-online", payment?.has_sumup && !qr);
  show("payment-stop", isRunning(payment));
  show("payment-retry", !payment && error);
  byId("payment-ways").disabled = isBusy;
}

// The key stays the same, so pressing again after a lost reply books the cash once.
byId("payment-cash").onclick = () =>
  act("/manual", { method: "cash", amount_cents: sale.payment.due_cents, idempotency_key: sale.cashKey });
byId("payment-online").onclick = () => act("/online-fallback", {});
byId("payment-stop").onclick = () => act("/stop", {});
byId("payment-retry").onclick = () => act("");

dialog.addEventListener("close", () => {
  sale = null;
  clearTimeout(timer);
  for (const id of ["name", "readers"]) byId(`payment-${id}`).replaceChildren();
});
