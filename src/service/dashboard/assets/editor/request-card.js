// The draft's request, as a form or as JSON.
import { requestText } from "../curl.js";
import { fill, h, withCode } from "../dom.js";
import { button, card, notice } from "../widgets.js";
import { labelOf } from "./fields.js";
import { requestForm } from "./form.js";
import { refill } from "./refill.js";
/** @import { Store } from "./storage.js" */
/** @import { MetricName } from "./vary.js" */
/** @import { Obstacle } from "./verdict.js" */

export class RequestCard {
  #form = h("fieldset", { class: "form" });
  #syntax = h("div", { class: "body stack tight syntax" });
  #source = h("textarea", { class: "code", rows: 28, spellcheck: "false", "aria-label": "The request as JSON" });
  #json = h("div", { class: "body stack" }, this.#source);
  #toggle = button("", () => this.#switchView(), "quiet");
  element = card("Request", this.#toggle, this.#syntax, this.#form, this.#json);

  /** @param {Store} store @param {MetricName[]} metrics @param {AbortSignal} signal */
  constructor(store, metrics, signal) {
    this.store = store;
    this.draft = store.draft;
    this.metrics = metrics;
    this.#source.addEventListener("input", () => this.draft.setSource(this.#source.value));
    this.draft.addEventListener("edit", () => this.#showSyntax(), { signal });
    this.draft.addEventListener(
      "reshape",
      () => this.#showAsJson(!this.#json.hidden || Boolean(this.draft.syntaxError)),
      { signal },
    );
    this.#showAsJson(Boolean(store.read("json") || this.draft.syntaxError));
  }

  /** What the user has to settle before the server can be asked. @returns {Obstacle | undefined} */
  obstacle() {
    if (this.draft.syntaxError) {
      const show = () => {
        this.#showAsJson(true);
        this.#source.focus();
      };
      return { text: "The request's JSON has an error.", show };
    }
    const box = /** @type {HTMLInputElement | null} */ (this.#form.querySelector(":is(input, textarea):invalid"));
    if (!box) return undefined;
    return { text: `${labelOf(box.closest("label") ?? box)}: ${box.validationMessage}`, show: () => reveal(box) };
  }

  /**
   * Shows a fault at the field that comes closest to its pointer.
   * @param {Fault} [fault]
   * @returns {HTMLElement | undefined} that field
   */
  mark(fault) {
    for (const old of this.#form.querySelectorAll(".fault")) old.remove();
    for (const old of this.#form.querySelectorAll(".wrong")) old.classList.remove("wrong");
    if (!fault) return undefined;
    for (let pointer = fault.pointer; pointer; pointer = pointer.slice(0, pointer.lastIndexOf("/"))) {
      const field = this.#form.querySelector(`[data-pointer="${CSS.escape(pointer)}"]`);
      if (!(field instanceof HTMLElement)) continue;
      field.classList.add("wrong");
      (field.closest(".field-row") ?? field).after(h("p", { class: "fault" }, withCode(fault.detail)));
      field.closest("details")?.setAttribute("open", "");
      return field;
    }
    return undefined;
  }

  #switchView() {
    this.#showAsJson(Boolean(this.#json.hidden));
    // The verdict marks the form's fields, and asks the form about its doubts.
    this.draft.commit("view");
  }

  /** Only the view that is shown is filled. @param {boolean} asJson */
  #showAsJson(asJson) {
    const { draft } = this;
    this.store.write("json", asJson);
    this.#form.hidden = asJson;
    this.#json.hidden = !asJson;
    this.#toggle.textContent = asJson ? "Edit as a form" : "Edit as JSON";
    refill(this.#form, !asJson && requestForm(draft, this.metrics));
    this.#source.value = asJson ? (draft.state.source ?? requestText(draft.request)) : "";
    this.#showSyntax();
  }

  #showSyntax() {
    const error = this.draft.syntaxError;
    // An edit in the form would overwrite the text.
    this.#form.disabled = Boolean(error);
    if (!error) return fill(this.#syntax);
    const discard = () => {
      this.draft.state.source = undefined;
      this.draft.reshape();
    };
    const inForm = this.#json.hidden && [
      h("p", {}, "Your text is kept under “Edit as JSON”. The form shows the request as it last parsed."),
      h("div", {}, button("Discard the text", discard)),
    ];
    fill(this.#syntax, notice("error", "Not JSON yet.", error), inForm);
  }
}

/** Brings a field into view, and the focus to it. @param {HTMLElement} field */
export function reveal(field) {
  field.closest("details")?.setAttribute("open", "");
  field.scrollIntoView({ block: "center" });
  field.focus({ preventScroll: true });
}
