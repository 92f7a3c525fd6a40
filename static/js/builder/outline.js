// Moving questions and steps: by dragging, with the arrow keys, and with the buttons that also work without this.
import { pointAt, replace, send } from "./page.js";

const ROW = ".outline-item, .outline-step[data-id]";
const isQuestion = (row) => row.matches(".outline-item");
let queue = Promise.resolve();
let waiting = 0;

function announce(row) {
  const { moved, movedIn } = document.getElementById("outline").dataset;
  const rows = [...row.parentElement.children].filter((each) => each.matches(ROW));
  const step = row.closest(".outline-step");
  const words = { name: row.dataset.name, number: rows.indexOf(row) + 1, last: rows.length, step: step.dataset.name };
  const text = isQuestion(row) && step.dataset.id ? movedIn : moved;
  document.getElementById("announcement").textContent = text.replace(/\{(\w+)\}/g, (_, key) => words[key]);
}

// The row has moved already. Moves are sent one by one, and after a refusal the page shows what is really stored.
function store(row) {
  const body = new URLSearchParams(new FormData(document.getElementById("moves")));
  body.set("before_id", row.nextElementSibling?.dataset.id ?? "");
  if (isQuestion(row)) body.set("section_id", row.closest(".outline-step").dataset.id ?? "");
  const url = row.querySelector("[name=direction]").formAction;
  announce(row);
  waiting += 1;
  document.getElementById("outline").ariaBusy = "true";
  queue = queue.then(async () => {
    const page = await send(url, body);
    waiting -= 1;
    if (!page) await showStored();
    if (waiting) return;
    document.getElementById("outline").ariaBusy = null;
    if (!page) return;
    for (const selector of ["#preview-page", "#own-lock"]) replace(selector, page);
    pointAt(row.dataset.shows);
  });
}

async function showStored() {
  document.getElementById("announcement").textContent = "";
  const page = await send(location.href);
  if (!page) return;
  for (const selector of ["#builder", "#own-lock"]) replace(selector, page);
  makeSortable();
}

// A question at the edge of its step goes on into the next one.
function nudge(row, isUp) {
  const focused = document.activeElement;
  const sibling = isUp ? row.previousElementSibling : row.nextElementSibling;
  const lists = [...document.querySelectorAll("#outline ol")];
  const nextList = isQuestion(row) && lists[lists.indexOf(row.parentElement) + (isUp ? -1 : 1)];
  if (sibling?.matches(ROW)) sibling[isUp ? "before" : "after"](row);
  else if (nextList) nextList[isUp ? "append" : "prepend"](row);
  else return announce(row);
  focused.focus();
  store(row);
}

function makeSortable() {
  const outline = document.getElementById("outline");
  const options = {
    animation: matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 150,
    forceFallback: true, // Pointer events behave the same with a mouse and a finger; the browser's own dragging does not.
    fallbackTolerance: 3,
    onEnd: ({ item, from, to, oldIndex, newIndex }) => (from !== to || oldIndex !== newIndex) && store(item),
  };
  Sortable.create(outline, { ...options, draggable: ".outline-step[data-id]", handle: "header .handle" });
  for (const list of outline.querySelectorAll("ol")) Sortable.create(list, { ...options, group: "questions", handle: ".handle" });
}

document.addEventListener("keydown", (event) => {
  if (!event.target.matches(".handle") || !["ArrowUp", "ArrowDown"].includes(event.key)) return;
  event.preventDefault();
  nudge(event.target.closest(ROW), event.key === "ArrowUp");
});

document.addEventListener("submit", (event) => {
  if (event.target.id !== "moves") return;
  event.preventDefault();
  nudge(event.submitter.closest(ROW), event.submitter.value === "up");
});

for (const name of ["mouseover", "focusin"]) {
  document.addEventListener(name, ({ target }) => {
    const row = target.closest(".outline-item");
    if (row || target.closest("#preview")) pointAt(row?.dataset.shows);
  });
}

makeSortable();
pointAt(document.getElementById(location.hash.slice(1))?.dataset.shows, "instant");
