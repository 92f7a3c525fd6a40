// A scanner types a pass and presses Enter. The box must get it, wherever the focus went.
const box = document.querySelector("[data-scan-box]");

document.addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
  const isForTheBox = /^[a-z0-9]$/i.test(key) && !(ctrlKey || metaKey || altKey);
  const isTypingElsewhere = target.closest("input, textarea, dialog") || (target.closest("select") && target.form !== box?.form);
  if (!box || !isForTheBox || isTypingElsewhere) return;
  box.focus();
  box.select();
});
