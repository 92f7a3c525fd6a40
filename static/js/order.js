// An order form: companions come and go, and the total follows. That total is only shown, and never sent.
import "./questions.js";

// As app/core/i18n.py, which reads English the European way.
const language = document.documentElement.lang;
const locale = language === "en" ? "en-GB" : language;

// The server takes a double tap as one order, but the first tap has spent the captcha.
function rest(button) {
  button.ariaBusy = "true";
  setTimeout(() => (button.ariaBusy = null), 2000);
}

customElements.define("order-form", class extends HTMLElement {
  connectedCallback() {
    this.addEventListener("input", () => this.refresh());
    this.addEventListener("click", (event) => this.takeStep(event));
    this.addEventListener("submit", ({ submitter }) => submitter && rest(submitter));
    queueMicrotask(() => this.refresh());
  }

  get companions() {
    return [...this.querySelectorAll(".companion")];
  }

  get addButton() {
    return this.querySelector("[name=_step][value=add]");
  }

  takeStep(event) {
    const button = event.target.closest("[name=_step]");
    if (button === this.addButton) this.addCompanion();
    else if (button?.closest(".companion")) this.removeCompanion(button.closest(".companion"));
    else return;
    event.preventDefault();
  }

  addCompanion() {
    const typed = new FormData(this.querySelector("form"));
    const number = Math.max(0, ...typed.getAll("companion")) + 1;
    const template = this.querySelector("template");
    const added = document.importNode(template.content.firstElementChild, true);
    for (const element of added.querySelectorAll("*")) {
      for (const attribute of element.attributes) attribute.value = attribute.value.replace("companions.NUMBER.", `companions.${number}.`);
    }
    added.querySelector("[name=companion]").value = number;
    added.querySelector("select").value = typed.get("ticket_type_id") ?? "";
    template.before(added);
    this.refresh();
    added.querySelector(".fields input").focus();
  }

  removeCompanion(companion) {
    companion.remove();
    this.refresh();
    this.addButton.focus();
  }

  refresh() {
    this.companions.forEach((companion, place) => {
      for (const number of companion.querySelectorAll("[data-place]")) number.textContent = place + 1;
    });
    this.addButton.hidden = this.companions.length >= this.dataset.most;

    const typed = new FormData(this.querySelector("form"));
    const tickets = [...typed].filter(([name]) => /^(companions\.\d+\.)?ticket_type_id$/.test(name)).map(([, id]) => id);
    let [total, isShort] = [0, false];
    for (const line of this.querySelectorAll("[data-product]")) {
      const { product, cents, left } = line.dataset;
      const count = tickets.filter((id) => id === product).length + Number(typed.get(`addon.${product}`));
      line.hidden = !count;
      line.querySelector("[data-count]").textContent = count;
      this.show(line.querySelector("[data-amount]"), count * cents);
      total += count * cents;
      isShort ||= count > Number(left);
    }
    this.show(this.querySelector("[data-total]"), total);
    for (const each of this.querySelectorAll("[data-when-short]")) each.hidden = !isShort;
    for (const each of this.querySelectorAll("[data-unless-short]")) each.hidden = isShort;
    for (const each of this.querySelectorAll("[data-when-due]")) each.hidden = isShort || !total;
  }

  show(element, cents) {
    const { currency, decimals } = this.dataset;
    const options = { style: "currency", currency, minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    const text = (cents / 10 ** decimals).toLocaleString(locale, options);
    if (element.textContent !== text) element.textContent = text; // A screen reader would repeat it at every key.
  }
});

// After going back, the browser has put the earlier choices in place without a word.
addEventListener("pageshow", () => setTimeout(() => {
  for (const each of document.querySelectorAll("order-form, question-list")) each.refresh();
}));
