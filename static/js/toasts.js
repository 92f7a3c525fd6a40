// Errors of requests that htmx made. As a popover, the toast also shows above the side panel.
const toasts = document.getElementById("toasts");
let timer;

function show() {
  toasts.hidePopover();
  toasts.showPopover();
  clearTimeout(timer);
  timer = setTimeout(() => toasts.hidePopover(), 10000);
}

function showOffline() {
  toasts.replaceChildren(Object.assign(document.createElement("p"), { textContent: document.body.dataset.offline }));
}

new MutationObserver(show).observe(toasts, { childList: true });
toasts.addEventListener("click", () => toasts.hidePopover());

// A search that the next keystroke replaced is aborted, which is no failure.
document.addEventListener("htmx:error", ({ detail }) => detail.error?.name !== "AbortError" && showOffline());
document.addEventListener("htmx:response:error", ({ detail }) => {
  if ([502, 504].includes(detail.ctx.response.status)) showOffline();
});
