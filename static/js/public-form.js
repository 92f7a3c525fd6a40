// A public form on a phone: one step at a time, saved as it goes. Without this it is one long form.
import { AutoSave } from "./auto-save.js";
import "./questions.js";

const PATIENCE = 4000;

const form = document.getElementById("public-form");
const [back, next, send, progress] = ["step-back", "step-next", "send", "step-progress"].map((id) => document.getElementById(id));
const list = form.querySelector("question-list");
const allSteps = [...form.querySelectorAll(".form-step")];
const questionsIn = (part) => [...part.querySelectorAll(".question:not([data-hidden])")];
const steps = () => allSteps.filter((step) => step === current || questionsIn(step).length);
const keyOf = (question) => `values.${question.dataset.slug}`;
const visited = new WeakSet();
let current;

function mark(question, messages = []) {
  question.querySelector(".field-error")?.replaceChildren(messages.join(" "));
  for (const input of question.querySelectorAll("[name]:not([type=hidden])")) input.ariaInvalid = messages.length ? "true" : null;
}

function showSaved(reply, sent) {
  if (reply.go_to) return location.assign(reply.go_to);
  for (const question of form.querySelectorAll(".question")) {
    const key = keyOf(question);
    if (key in reply.files) showFile(question, reply.files[key], sent.getAll(key), reply.errors[key]);
    // Half an address is no mistake yet, and neither is a question that is still to come.
    else if (!reply.errors[key] && !reply.missing[key]) mark(question);
    else if (reply.errors[key] && visited.has(question) && !question.contains(document.activeElement)) mark(question, reply.errors[key]);
  }
  list.refresh();
}

function showFile(question, name, sent, errors) {
  const [held, input] = [question.querySelector(".held-file"), question.querySelector("[type=file]")];
  held.hidden = !name;
  held.querySelector("span").textContent = name ?? "";
  if (sent.includes("remove")) held.querySelector("input").checked = false;
  if (!sent.some((each) => each.name && each.name === input.files[0]?.name)) return;
  input.value = "";
  mark(question, errors);
}

function draw() {
  const shown = steps();
  const place = shown.indexOf(current);
  for (const step of allSteps) step.hidden = step !== current;
  document.getElementById("introduction").hidden = place > 0;
  back.hidden = place === 0;
  next.hidden = place === shown.length - 1;
  send.hidden = !next.hidden;
  progress.hidden = shown.length < 2;
  Object.assign(progress.firstElementChild, { max: shown.length, value: place + 1 });
  progress.lastElementChild.textContent = progress.dataset.text.replace("{number}", place + 1).replace("{last}", shown.length);
}

function goTo(step) {
  current = step;
  draw();
  progress.scrollIntoView({ block: "nearest" });
  (step.querySelector("h2") ?? step.querySelector("[name]"))?.focus({ preventScroll: true });
}

// Each step has an address, so that a reload and the phone's back button do what people expect.
const stepInAddress = () => allSteps[location.hash.replace("#step-", "") - 1];

function move(by) {
  const step = steps()[steps().indexOf(current) + by];
  if (!step) return;
  history.pushState(null, "", `#step-${allSteps.indexOf(step) + 1}`);
  goTo(step);
}

// The server checks the step. If it cannot be reached people carry on, and hear of mistakes when they send.
async function advance() {
  if (next.ariaBusy) return;
  next.ariaBusy = "true";
  const reply = await Promise.race([autoSave.save(), new Promise((resolve) => setTimeout(resolve, PATIENCE))]);
  next.ariaBusy = null;
  const faults = { ...reply?.missing, ...reply?.errors };
  const wrong = questionsIn(current).filter((question) => faults[keyOf(question)]);
  for (const question of wrong) mark(question, faults[keyOf(question)]);
  if (wrong.length) wrong[0].querySelector("[aria-invalid]:not(.held-file *)").focus();
  else move(1);
}

// In the capture phase, so that a file that is too large is gone before it could be sent.
form.addEventListener("input", ({ target }) => {
  if (target.files?.[0]?.size > target.dataset.megabytes * 2 ** 20) {
    target.value = "";
    mark(target.closest(".question"), [target.dataset.tooLarge]);
  }
}, true);

const autoSave = new AutoSave(form, showSaved);
list.refresh();
current = form.querySelector("[aria-invalid=true]")?.closest(".form-step") ?? stepInAddress() ?? steps().find((step) => !("sent" in step.dataset)) ?? allSteps[0];
draw();
form.querySelector("[aria-invalid=true]")?.focus();

form.addEventListener("input", ({ target }) => {
  if (target.closest(".question")) visited.add(target.closest(".question"));
  draw();
});
back.addEventListener("click", () => move(-1));
next.addEventListener("click", advance);
addEventListener("popstate", () => goTo(stepInAddress() ?? allSteps[0]));
addEventListener("submit", ({ target }) => target !== form && autoSave.forget());

// Sending leaves the page, so it waits until the answers are safe: a dead connection must not take them along.
let isCleared = false;
form.addEventListener("submit", async (event) => {
  if (isCleared) return;
  event.preventDefault();
  if (event.submitter === send && send.hidden) return advance();
  const reply = await autoSave.save();
  const lostFile = Object.keys(reply?.files ?? {}).some((key) => reply.errors[key]);
  if (lostFile || !autoSave.isReachable) return;
  isCleared = true;
  form.requestSubmit(event.submitter);
  isCleared = false;
});
