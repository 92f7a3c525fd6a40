// The editor of one question: its inputs follow the type, the preview follows the typing, and the lock stays held.
import { pointAt, replace, send } from "./page.js";

const PAUSE = 300;
const DOUBLE_CLICK = 1000;
const RENEWAL = 60_000;

const editor = document.getElementById("editor");
const preview = document.getElementById("preview-frame");
let queue = Promise.resolve();
let timer;
let renewedAt = 0;
let savedAt = 0;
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
  for (const heading of page.querySelectorAll("summary > span")) heading.closest("details").open ||= open.includes(heading.textContent);
  for (const { id, value } of old.querySelectorAll("textarea")) page.getElementById(id)?.replaceChildren(value);
  replace(part, page);
}

editor.addEventListener("input", ({ target }) => {
  isUnsaved = true;
  holdLock();
  clearTimeout(timer);
  if (target.dataset.refreshes) refresh(target.dataset.refreshes);
  else if (preview) timer = setTimeout(refresh, PAUSE);
});

editor.addEventListener("submit", (event) => {
  const part = event.submitter?.dataset.refreshes;
  // A double click must not add the question twice.
  if (part || Date.now() - savedAt < DOUBLE_CLICK) event.preventDefault();
  isUnsaved = Boolean(part);
  if (part) return refresh(part, event.submitter.value);
  savedAt = Date.now();
  clearTimeout(timer);
});

editor.addEventListener("click", ({ target }) => {
  if (target.closest("[data-discards]")) isUnsaved = false;
});
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

const wrong = editor.querySelector("[aria-invalid=true]");
(wrong ?? editor.elements.label).focus({ preventScroll: !wrong });
holdLock();
showCurrent();
