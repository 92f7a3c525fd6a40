// A template brings its purpose along, and its name until someone types another.
const { name, purpose } = document.getElementById("purpose").form.elements;
let suggested = "";

purpose.form.addEventListener("change", ({ target }) => {
  if (target.name !== "template_id") return;
  purpose.value = target.dataset.purpose;
  if (name.value === suggested) name.value = suggested = target.value && target.nextElementSibling.firstChild.textContent;
});
