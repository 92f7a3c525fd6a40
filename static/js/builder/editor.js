// The editor of one question: its inputs follow the type, the preview follows the typing, and the lock stays held.
import { pointAt, replace, send } from "./page.js";

const PAUSE = 300;
const RENEWAL = 60_000;

const editor = document.getElementById("editor");
const preview = document.getElementById("preview-frame");
let queue = Promise.resolve();
let timer;
let renewedAt = 0;
let isUnsaved = Boolean(editor.querySelector(".notice-danger"));

// Only while someone works: a tab that is left open lets the lock run out.
function holdLock() {
  if (!editor.dataset.lock || Date.now() - renewedAt < RENEWAL) return;
  renewedAt = Date.now();
  send(editor.dataset.lock, new URLSearchParams({ csrf_token: editor.elements.csrf_token.value }));
}

function showCurrent() {
  pointAt(document.getElementById("preview-page")?.dataset.current, "instant");
}

// One at a time, each with the inputs as they are by then. `part` is drawn again along with the preview.
function refresh(part, pressed = "") {
  clearTimeout(timer);
  if (part) editor.ariaBusy = "true";
  queue = queue.then(async () => {
    const tried = [...(preview ? new FormData(preview) : [])].filter(([, value]) => typeof value === "string");
    const body = new URLSearchParams([...new FormData(editor), ...tried]);
    body.set("refresh", pressed);
    body.set("locale", document.activeElement.lang);
    const page = await send(editor.action, body);
    if (page && part) redraw(part, page);
    if (page) replace("#preview-page", page);
    if (part) editor.ariaBusy = null;
    showCurrent();
  });
}

// Someone who types on while the reply is on its way must lose nothing.
function redraw(part, page) {
  const old = editor.querySelector(part);
  const open = [...old.querySelectorAll("details[open] > summary > span")].map((heading) => heading.textContent);
  const typed = [...old.querySelectorAll("textarea")].map(({ id, value }) => [id, value]);
  replace(part, page);
  for (const heading of editor.querySelectorAll("summary > span")) heading.closest("details").open ||= open.includes(heading.textContent);
  for (const [id, value] of typed) if (document.getElementById(id)) document.getElementById(id).value = value;
}

editor.addEventListener("input", ({ target }) => {
  isUnsaved = true;
  holdLock();
  clearTimeout(timer);
  if (target.dataset.refreshes) refresh(target.dataset.refreshes);
  else if (preview) timer = setTimeout(refresh, PAUSE);
});

editor.addEventListener("submit", (event) => {
  const { submitter } = event;
  isUnsaved = Boolean(submitter?.dataset.refreshes);
  if (!isUnsaved) return clearTimeout(timer);
  event.preventDefault();
  refresh(submitter.dataset.refreshes, submitter.value);
});

editor.addEventListener("click", ({ target }) => {
  if (target.closest("[data-discards]")) isUnsaved = false;
});
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

const wrong = editor.querySelector("[aria-invalid=true]");
(wrong ?? editor.elements.label).focus({ preventScroll: !wrong });
holdLock();
showCurrent();
