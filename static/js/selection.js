// The people list's selection: its count, a range with Shift, and "all that match".
const rows = () => [...document.querySelectorAll("#list [name=ids]")];
let lastClicked = null;

document.addEventListener("click", ({ target, shiftKey }) => {
  if (!target.matches("#list [name=ids]")) return;
  const boxes = rows();
  const [from, to] = [boxes.indexOf(lastClicked), boxes.indexOf(target)].sort((a, b) => a - b);
  if (shiftKey && from >= 0) for (const box of boxes.slice(from, to + 1)) box.checked = target.checked;
  lastClicked = target;
});

document.addEventListener("change", ({ target }) => {
  if (!target.matches("#list :is([name=ids], [name=everyone], [data-pick-all])")) return;
  const boxes = rows();
  if (target.name !== "ids") for (const box of boxes) box.checked = target.checked;
  show(boxes);
});

// Going back to the page brings its ticks back without a change event.
window.addEventListener("pageshow", () => rows().length && show(rows()));

function show(boxes) {
  const count = boxes.filter((box) => box.checked).length;
  const wholePage = document.querySelector("#list [data-pick-all]");
  const everyone = document.querySelector("#bulk [name=everyone]");
  const counter = document.querySelector("#bulk [data-count]");
  wholePage.checked = count === boxes.length;
  wholePage.indeterminate = count > 0 && !wholePage.checked;
  if (everyone && !wholePage.checked) everyone.checked = false;
  counter.textContent = counter.dataset.count.replace("#", everyone?.checked ? counter.dataset.total : count);
}

// A menu that stays open would cover the question that it leads to.
document.addEventListener("submit", ({ submitter }) => submitter?.closest("#bulk :popover-open")?.hidePopover());

// This button leads to a whole page, so htmx must not send its form to the side panel.
document.addEventListener("submit", (event) => event.submitter?.matches("[data-leaves]") && event.stopPropagation(), true);
