// A scanner types a pass and presses Enter. The box must be ready for the next one, wherever the focus went.
const form = document.getElementById("desk-search");
const box = form?.elements.search;

form?.addEventListener("htmx:before:request", () => {
  if (/^\S{24,}$/.test(box.value.trim())) box.value = "";
  else if (document.activeElement === box) box.select();
});

document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
  const isForTheBox = /^[a-z0-9]$/i.test(key) && !(ctrlKey || metaKey || altKey);
  if (!box || !isForTheBox || target.closest("input, textarea, select, dialog")) return;
  box.focus();
  box.select();
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-dismiss-answer]")) document.getElementById("answer").replaceChildren();
});

// A phone that comes out of a pocket shows a board from before it went in.
document.addEventListener("visibilitychange", () => {
  if (box && !document.hidden) document.body.dispatchEvent(new Event("desk-changed"));
});
