// What the outline and the editor share: asking the server for the page, and following along in the preview.

function toast(...content) {
  document.getElementById("toasts").replaceChildren(...content);
}

// The page that the server answers with, or null once a toast has said why there is none.
export async function send(url, body) {
  try {
    const response = await fetch(url, { method: body ? "POST" : "GET", body, headers: { "HX-Request-Type": "partial" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.ok) return page;
    // The session has ended. An editor stays as it is, because saving it offers to sign in and send it again.
    if (!response.headers.has("HX-Refresh")) toast(page.querySelector(".toast-message") ?? paragraph(document.body.dataset.offline));
    else if (!document.getElementById("editor")) location.reload();
  } catch {
    toast(paragraph(document.body.dataset.offline));
  }
  return null;
}

const paragraph = (textContent) => Object.assign(document.createElement("p"), { textContent });

export function replace(selector, page) {
  const [old, fresh] = [document, page].map((each) => each.querySelector(selector));
  if (!old || !fresh) return;
  const focusedId = old.contains(document.activeElement) && document.activeElement.id;
  old.replaceWith(fresh);
  htmx.process(fresh);
  (fresh.querySelector("[autofocus]") ?? (focusedId ? document.getElementById(focusedId) : null))?.focus();
}

// Only the preview's own frame scrolls, never the page.
export function pointAt(slug, behavior = "smooth") {
  const frame = document.getElementById("preview-frame");
  let found;
  for (const question of frame?.querySelectorAll(".question") ?? []) {
    if (question.classList.toggle("is-current", question.dataset.slug === slug)) found = question;
  }
  if (!found) return;
  found.dataset.note = frame.dataset.whileHidden;
  const [inner, outer] = [found, frame].map((element) => element.getBoundingClientRect());
  const isInSight = inner.top >= outer.top && inner.bottom <= Math.min(outer.bottom, innerHeight);
  if (!isInSight) frame.scrollBy({ top: inner.top - outer.top - 96, behavior });
}
