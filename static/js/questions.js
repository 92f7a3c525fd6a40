// What the questions of a form do by themselves. Being elements, they also start when htmx brings them in.
import { applyConditions } from "./conditions.js";

const announce = (input) => input.dispatchEvent(new Event("input", { bubbles: true }));

customElements.define("question-list", class extends HTMLElement {
  connectedCallback() {
    this.addEventListener("input", () => this.refresh());
    this.addEventListener("click", ({ target }) => target.matches("[data-whole-day]") && this.toggleDay(target));
    queueMicrotask(() => this.refresh());
  }

  refresh() {
    applyConditions(this);
    for (const ranking of this.querySelectorAll("[data-widget=ranking]")) {
      const selects = [...ranking.querySelectorAll("select")];
      for (const option of ranking.querySelectorAll("option")) {
        option.disabled = !option.selected && option.value !== "" && selects.some((each) => each.value === option.value);
      }
    }
  }

  toggleDay(button) {
    const boxes = [...button.closest(".day").querySelectorAll("input")];
    const isWhole = boxes.every((box) => box.checked);
    for (const box of boxes) box.checked = !isWhole;
    announce(boxes[0]);
  }
});

customElements.define("signature-pad", class extends HTMLElement {
  async connectedCallback() {
    // A form that was begun before an upgrade can still be signed: the library stands alone, so any version will do.
    const path = "vendor/signature_pad/signature_pad.min.js";
    const { default: SignaturePad } = await import(`../${path}`).catch(() => import(`/static/${path}`));
    const [input, canvas, button] = ["input", "canvas", "button"].map((name) => this.querySelector(name));
    const pad = new SignaturePad(canvas, { penColor: "#111827" });
    const keep = (image) => {
      input.value = image;
      announce(input);
    };
    if (input.matches(":disabled")) pad.off();
    pad.addEventListener("endStroke", () => keep(pad.toDataURL()));
    button.addEventListener("click", () => {
      pad.clear();
      keep("");
    });
    // A canvas is wiped when it gets another size, which also happens when its step comes into view.
    new ResizeObserver(() => {
      const { offsetWidth: width, offsetHeight: height } = canvas;
      if (!width) return;
      const sharpness = Math.min(devicePixelRatio, 2);
      Object.assign(canvas, { width: width * sharpness, height: height * sharpness });
      canvas.getContext("2d").scale(sharpness, sharpness);
      pad.clear();
      if (input.value.startsWith("data:image/png")) pad.fromDataURL(input.value, { width, height });
    }).observe(canvas);
  }
});
