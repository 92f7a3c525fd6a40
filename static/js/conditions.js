// Which questions show, while someone types. app/forms/conditions.py decides the same when the form is sent.

const MANY = ["chips", "checklist", "tags", "availability", "ranking"];

const term = (value) => String(value).trim().toLowerCase();

function termsIn(question) {
  const { widget } = question.dataset;
  if (widget === "upload") {
    const isHeld = question.querySelector(".held-file:not([hidden]) input:not(:checked)");
    return isHeld || question.querySelector("[type=file]").files.length ? ["true"] : [];
  }
  const values = [...question.querySelectorAll("[name]")]
    .filter((input) => input.value.trim() && (input.checked || !["checkbox", "radio"].includes(input.type)))
    .map((input) => term(input.type === "number" ? Number(input.value) : input.value));
  return widget === "signature" && values.length ? ["true"] : [...new Set(values)];
}

// As numbers if both are; else as text, which is right for dates.
function comesBefore(first, second) {
  const areNumbers = [first, second].every((text) => text !== "" && Number.isFinite(Number(text)));
  return areNumbers ? Number(first) < Number(second) : first < second;
}

function holds({ operator, value }, widget, given) {
  if (operator === "empty" || operator === "not_empty") return given.length > 0 === (operator === "not_empty");
  const terms = widget === "consent" && !given.length ? ["false"] : given;
  const wanted = [...new Set([value].flat().map(term))];
  const anyPair = (test) => terms.some((one) => wanted.some((other) => test(one, other)));
  const isSame = terms.length === wanted.length && terms.every((one) => wanted.includes(one));
  switch (operator) {
    case "equals": return isSame;
    case "not_equals": return !isSame;
    case "greater_than": return anyPair((one, other) => comesBefore(other, one));
    case "less_than": return anyPair(comesBefore);
    case "contains": return anyPair((one, other) => (MANY.includes(widget) ? one === other : one.includes(other)));
    default: return anyPair((one, other) => one === other);
  }
}

export function applyConditions(list) {
  const bySlug = new Map([...list.querySelectorAll(".question")].map((question) => [question.dataset.slug, question]));
  const decided = new Map();

  function isShown(question) {
    if (!decided.has(question)) decided.set(question, decide(question));
    return decided.get(question);
  }

  function decide(question) {
    const groups = Object.entries(JSON.parse(question.dataset.showWhen ?? "{}")).filter(([, listed]) => listed.length);
    // What is not on this page cannot change, so the server's verdict stands.
    if (groups.some(([, listed]) => listed.some((each) => !bySlug.has(each.field_slug)))) return !("hidden" in question.dataset);
    return groups.every(([join, listed]) => listed[join === "any" ? "some" : "every"]((condition) => {
      const other = bySlug.get(condition.field_slug);
      return holds(condition, other.dataset.widget, isShown(other) ? termsIn(other) : []);
    }));
  }

  for (const question of bySlug.values()) question.toggleAttribute("data-hidden", !isShown(question));
}
