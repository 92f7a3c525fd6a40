// Saves a public form while it is filled in. What has not reached the server yet waits in this tab's storage.

const PAUSE = 1500;
const RETRY = 10_000;

const isBox = (input) => ["checkbox", "radio"].includes(input.type);

function isEdited(input) {
  if (isBox(input)) return input.checked !== input.defaultChecked;
  if (!input.options) return input.value !== input.defaultValue;
  return input.selectedIndex !== Math.max(0, [...input.options].findIndex((option) => option.defaultSelected));
}

export class AutoSave {
  #form; #onSaved; #timer;
  isReachable = true;
  #changes = 0;
  #queue = Promise.resolve();

  constructor(form, onSaved) {
    this.#form = form;
    this.#onSaved = onSaved;
    this.#restore();
    // On a slow line, people type before this script has arrived.
    if (!this.#changes && this.#inputs().some(isEdited)) this.#changed(PAUSE);
    form.addEventListener("input", ({ target }) => this.#changed(target.closest("[data-widget=upload]") ? 0 : PAUSE));
    addEventListener("online", () => this.#changes && this.save());
    document.addEventListener("visibilitychange", () => document.hidden && this.#changes && this.save());
  }

  // One at a time, so that an older save never lands after a newer one. Gives the reply, or null.
  save() {
    clearTimeout(this.#timer);
    this.#queue = this.#queue.then(() => this.#send());
    return this.#queue;
  }

  forget() {
    clearTimeout(this.#timer);
    this.#changes = 0;
    this.#storage((store, key) => store.removeItem(key));
  }

  #changed(pause) {
    this.#changes += 1;
    const typed = this.#inputs().map((input) => [input.name, input.value, input.checked]);
    this.#storage((store, key) => store.setItem(key, JSON.stringify({ draft: this.#form.elements._key.value, typed })));
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(), pause);
  }

  async #send() {
    const changes = this.#changes;
    const body = new FormData(this.#form);
    body.set("_action", "save");
    const state = this.#form.querySelector("#save-state");
    try {
      const response = await fetch(this.#form.action, { method: "POST", body }).catch(() => null);
      this.isReachable = response?.status < 500;
      const reply = await response.json();
      if (changes === this.#changes) this.forget();
      state.textContent = this.#form.dataset.saved;
      this.#onSaved(reply, body);
      return reply;
    } catch {
      state.textContent = this.#form.dataset.unsaved;
      this.#timer = setTimeout(() => this.save(), RETRY);
      return null;
    }
  }

  #restore() {
    const backup = this.#storage((store, key) => JSON.parse(store.getItem(key)));
    if (!backup) return;
    const waiting = {};
    for (const entry of backup.typed) (waiting[entry[0]] ??= []).push(entry);
    for (const input of this.#inputs()) {
      const entries = waiting[input.name];
      if (!entries) continue;
      if (isBox(input)) input.checked = entries.some(([, value, checked]) => checked && value === input.value);
      else input.value = entries.shift()?.[1] ?? "";
    }
    // A first save may have been on its way during the reload; the same key leads to the same draft.
    this.#form.elements._key.value = backup.draft;
    this.#changed(0);
  }

  #inputs() {
    return [...this.#form.querySelectorAll(".question:not([data-widget=upload]) [name]:enabled")];
  }

  // Storage can be switched off or full, and then the server's copy has to do.
  #storage(use) {
    try {
      return use(sessionStorage, `answers ${this.#form.dataset.backup}`);
    } catch {
      return null;
    }
  }
}
