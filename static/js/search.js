// The search dialog: "/" or Ctrl+K opens it, the arrow keys go through its hits, and Enter opens the first.
const dialog = document.getElementById("search");
const isTyping = (target) => target.closest("input:not([type=checkbox], [type=radio]), textarea, select");

function open(event) {
  event.preventDefault();
  if (!dialog.open) dialog.showModal();
  dialog.querySelector("[name=q]").select();
}

// Enter may come before the hits for what was typed, and must not open those for something else.
let isWaiting = false;
function openFirst() {
  const isCurrent = dialog.querySelector(".hits")?.dataset.for === dialog.querySelector("[name=q]").value.trim().normalize();
  isWaiting = !isCurrent;
  if (isCurrent) dialog.querySelector(".hits a")?.click();
}

if (dialog) {
  document.getElementById("open-search").addEventListener("click", open);
  document.addEventListener("keydown", (event) => {
    const withModifier = event.ctrlKey || event.metaKey;
    if (withModifier ? event.key === "k" : event.key === "/" && !isTyping(event.target)) open(event);
  });
  dialog.addEventListener("mousedown", ({ target }) => target === dialog && dialog.close());
  dialog.addEventListener("submit", openFirst);
  dialog.addEventListener("input", () => (isWaiting = false));
  document.addEventListener("htmx:after:swap", () => isWaiting && openFirst());
  dialog.addEventListener("keydown", (event) => {
    if (event.key === "Escape") return dialog.close(); // A search field would only empty itself.
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const stops = [...dialog.querySelectorAll("[name=q], .hits a")];
    stops.at((stops.indexOf(document.activeElement) + step) % stops.length).focus();
  });
}
