// Putting words, times and amounts on the page. All of it goes in as text.

import { state } from "./state.js";

const texts = JSON.parse(document.body.dataset.texts);
const language = document.documentElement.lang;
const locale = language === "en" ? "en-GB" : language;

export const byId = (id) => document.getElementById(id);

export const say = (key, values = {}) => texts[key]?.replace(/\{(\w+)\}/g, (_match, name) => values[name]);

// Without a text it is hidden. The same text is left alone, or a screen reader would repeat it.
export function write(id, text) {
  const element = byId(id);
  element.hidden = !text;
  if (element.textContent !== (text || "")) element.textContent = text || "";
}

export function show(id, isShown) {
  byId(id).hidden = !isShown;
}

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const number = (value) => value.toLocaleString(locale);

export function moment(instant) {
  const parts = { weekday: "short", hour: "2-digit", minute: "2-digit", timeZone: state.list?.about.timezone };
  return new Date(instant).toLocaleString(locale, parts);
}

export function ago(instant) {
  const minutes = Math.floor((Date.now() - instant) / 60_000);
  if (minutes < 1) return say("justNow");
  const span = minutes < 120 ? [-minutes, "minute"] : [-Math.floor(minutes / 60), "hour"];
  return new Intl.RelativeTimeFormat(locale).format(...span);
}

export function amount(cents, { currency, currency_decimals: decimals }) {
  const style = { style: "currency", currency, minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return (cents / 10 ** decimals).toLocaleString(locale, style);
}

export function confirmed(question, action) {
  const dialog = byId("question");
  write("question-text", question);
  write("question-yes", action);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}
