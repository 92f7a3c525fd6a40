// The verdict, over the whole screen.

import { ago, amount, byId, make, moment, say, show, write } from "./page.js";
import { signal } from "./signals.js";
import { state } from "./state.js";

const GLANCE = 2500;
const SLIP = 600;
const WORTH_A_WORD = ["UNPAID", "ALREADY_CHECKED_IN"];
const CAN_BE_OVERRULED = [...WORTH_A_WORD, "NOT_APPROVED", "NOT_VALID_HERE", "PASS_REVOKED"];

const dialog = byId("result");
let timer;

export let shown = null;

// The next guest's code must not wipe a refusal off the screen.
export const needsAttention = () => dialog.open && dialog.dataset.tone !== "green";

function headline({ attempt, counts, reason }) {
  if (counts) return [attempt.type === "undo" ? "amber" : "green", attempt.type];
  if (attempt.type !== "entry") return ["red", "notCounted"];
  return WORTH_A_WORD.includes(reason) ? ["amber", "wait"] : ["red", "refused"];
}

function reasonFor({ attempt, counts, reason, message, person }, about) {
  if (counts) return reason && attempt.force && say("overruled", { reason: say(reason) });
  if (reason === "NOT_VALID_HERE" && about.door?.is_open === false) return say("closed");
  const due = reason === "UNPAID" && about.currency && say("due", { amount: amount(person.due_cents, about) });
  return [message ?? say(reason), due].filter(Boolean).join(" ");
}

function extrasOf(person, about) {
  const answers = (about.fields ?? []).map(({ slug, label }) => [label, person?.answers[slug]]);
  return [[say("addons"), person?.addons.join(", ")], ...answers].filter(([, value]) => value);
}

export function showResult(verdict) {
  const { attempt, person, before, counts, reason, isOffline } = (shown = verdict);
  const { about } = state.list;
  const [tone, title] = headline(verdict);
  const cameIn = (counts && attempt.type === "entry" ? before : person)?.entered_at;
  const extras = extrasOf(person, about);
  const isOpen = about.door?.is_open !== false;

  dialog.dataset.tone = tone;
  write("result-title", say(title));
  write("result-name", person?.full_name);
  write("result-category", [person?.category, person?.code].filter(Boolean).join(" · "));
  write("result-reason", reasonFor(verdict, about));
  write("result-before", cameIn && attempt.type !== "undo" && say("cameIn", { time: moment(cameIn) }));
  write("result-offline", isOffline && say(counts ? "queued" : "byTheList", { age: ago(about.syncedAt) }));
  write("result-door", state.door.name);
  byId("result-extras").replaceChildren(...extras.flatMap(([term, value]) => [make("dt", {}, term), make("dd", {}, value)]));
  show("result-pay", !counts && reason === "UNPAID");
  show("result-force", !counts && person && isOpen && attempt.type === "entry" && CAN_BE_OVERRULED.includes(reason));
  show("result-undo", counts && attempt.type !== "undo");

  if (attempt.force) numb("result-undo"); // It appears where "Let in anyway" was.

  clearTimeout(timer);
  dialog.close(); // Opening it anew is what makes a screen reader read it.
  dialog.showModal();
  if (tone === "green" && !extras.length) timer = setTimeout(() => dialog.close(), GLANCE);
  signal(tone);
}

export function eraseResult() {
  shown = null;
  dialog.close();
  for (const id of ["name", "category", "extras"]) byId(`result-${id}`).replaceChildren();
}

// It must not close under a thumb that is on its way to Undo.
dialog.addEventListener("pointerdown", () => clearTimeout(timer));

// A tap on Next that comes just too late must not switch the phone to Exit, which lies beneath.
dialog.addEventListener("close", () => numb("modes"));

function numb(id) {
  byId(id).classList.add("numb");
  setTimeout(() => byId(id).classList.remove("numb"), SLIP);
}
