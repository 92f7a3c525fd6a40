// The mail editors: a preview that follows the form, and buttons that type a variable.
const form = document.querySelector("#draft[data-preview]");
let timer, serial = 0, isUnsaved = false;
let field = form?.elements.body_text;
field?.setSelectionRange(field.value.length, field.value.length);

// Each preview gets a new frame, because loading another page in the old one would add to the browser's history.
function refresh() {
  document.querySelector(".mail-frame.is-loading")?.remove();
  const shown = document.querySelector(".mail-frame");
  const next = shown.cloneNode();
  next.removeAttribute("src");
  next.name = `preview-${++serial}`;
  next.classList.add("is-loading");
  shown.after(next);
  next.addEventListener("load", () => {
    if (next.contentDocument) return; // Only the empty page that a frame starts with can be read.
    shown.remove();
    next.classList.remove("is-loading");
  });

  const post = Object.assign(document.createElement("form"), { method: "post", action: form.dataset.preview, target: next.name });
  for (const [name, value] of new FormData(form)) {
    post.append(Object.assign(document.createElement("input"), { type: "hidden", name, value }));
  }
  document.body.append(post);
  post.submit();
  post.remove();
}

function refreshSoon() {
  clearTimeout(timer);
  timer = setTimeout(refresh, 300);
}

// Half of a logo's address could be anybody's, so that one waits until it is complete.
form?.addEventListener("input", ({ target }) => {
  isUnsaved = true;
  if (target.type !== "url") refreshSoon();
});
document.addEventListener("input", ({ target }) => form && target.matches("[form=draft]") && refresh());
form?.addEventListener("change", ({ target }) => target.type === "url" && refreshSoon());

form?.addEventListener("focusin", ({ target }) => {
  if (target.matches("input, textarea")) field = target;
});
form?.addEventListener("click", ({ target }) => {
  if (!target.dataset.insert) return;
  field.focus();
  field.setRangeText(target.dataset.insert, field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
});

form?.addEventListener("submit", () => (isUnsaved = false));
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());

// After a refusal, the form holds what was typed and the frame what is saved.
if (form?.querySelector("[aria-invalid=true]")) {
  isUnsaved = true;
  refresh();
} else if (form?.matches("[data-preview-at-once]")) {
  refresh();
}
