import "./scan-box.js";

const form = document.getElementById("desk-search");
const box = form?.elements.search;

// The box must be ready for the next pass.
form?.addEventListener("htmx:before:request", () => {
  if (/^\S{24,}$/.test(box.value.trim())) box.value = "";
  else if (document.activeElement === box) box.select();
});

// Rows move up once someone is dealt with, so the second half of a double tap would hit the next person.
const SLIP = 800;
let lastTap = -Infinity;
document.addEventListener("click", (event) => {
  if (!event.isTrusted || !event.detail || !event.target.closest(":is(#list, #found) button[hx-post]")) return;
  if (event.timeStamp - lastTap > SLIP) {
    lastTap = event.timeStamp;
  } else {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-dismiss-answer]")) document.getElementById("answer").replaceChildren();
});

// A phone that comes out of a pocket shows a board from before it went in.
document.addEventListener("visibilitychange", () => {
  if (box && !document.hidden) document.body.dispatchEvent(new Event("desk-changed"));
});
