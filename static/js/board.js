// The board keeps its place when it is refreshed, and the arrow keys go from bar to bar.
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let scrolled = { left: 0, top: 0 };

// On a day that is wider than the screen, start just before the work does.
const frame = document.getElementById("timeline");
const busy = frame?.querySelector("[data-is-busy]")?.getBBox();
if (busy) frame.scrollLeft = busy.x - 2 * busy.width;

document.addEventListener("scroll", ({ target }) => {
  if (target.id === "timeline") scrolled = { left: target.scrollLeft, top: target.scrollTop };
}, true);

document.addEventListener("htmx:after:swap", () => document.getElementById("timeline")?.scrollTo(scrolled));

document.addEventListener("keydown", (event) => {
  const direction = DIRECTIONS[event.key];
  if (!direction || event.altKey || event.metaKey || !event.target.matches(".bar")) return;
  event.preventDefault();
  nearest(event.target, ...direction)?.focus();
});

function nearest(bar, right, down) {
  const from = bar.getBoundingClientRect();
  const candidates = [...document.querySelectorAll(".bar")].flatMap((other) => {
    const to = other.getBoundingClientRect();
    const [across, below] = [to.left - from.left, Math.round(to.top - from.top)];
    const isThatWay = right ? !below && across * right > 0 : below * down > 0;
    return isThatWay ? [{ other, rows: Math.abs(below), distance: Math.abs(across) }] : [];
  });
  return candidates.sort((one, two) => one.rows - two.rows || one.distance - two.distance)[0]?.other;
}
