// Inputs that are bound to a field of the draft.
import { fill, h } from "../dom.js";
import { button, checkbox, labelled, select } from "../widgets.js";
import { CODECS } from "./codecs.js";
import { variedPointers } from "./varied.js";
/** @import { Codec, Reading } from "./codecs.js" */
/** @import { Draft } from "./draft.js" */

/** @typedef {keyof typeof CODECS} Kind */

/** The request takes a lone number here as well as a list. */
const SWEEPS = ["/voltage", "/epsilon", "/modes/voltage", "/response/hertz"];

/**
 * The server takes a kind in any letter case.
 * @param {unknown} value
 */
export const kindName = (value) =>
  String(value ?? "")
    .toLowerCase()
    .replaceAll(/[ -]/g, "_");

/**
 * Marks the element that shows what is at `pointer`, which is also the place for its errors.
 * @template {HTMLElement} E
 * @param {string} pointer
 * @param {E} element
 */
export function about(pointer, element) {
  element.dataset.pointer = pointer;
  return element;
}

/** A field's label, after that of its group. @param {Element} field */
export function labelOf(field) {
  const own = field.matches("label") && field.textContent && (field.querySelector("span") ?? field).textContent;
  return [field.closest("[role=group]")?.ariaLabel, own].filter(Boolean).join(": ");
}

/** What a field has to say about its text. It stands below the whole row. @type {WeakMap<Element, HTMLElement>} */
const comments = new WeakMap();

/** @param {Child[]} fields */
export function fieldRow(...fields) {
  const row = h("div", { class: "fields" }, fields);
  const below = [...row.children].map((field) => comments.get(field));
  return h("div", { class: "field-row" }, row, below);
}

/** @param {string} text */
export const hint = (text) => h("small", {}, text);

/**
 * A menu that never shows one thing while the request has another.
 * @param {string[][]} options
 * @param {string} chosen
 * @param {(value: string) => void} change
 */
export function menuOf(options, chosen, change) {
  const isListed = options.some(([value]) => value === chosen);
  return select(isListed ? options : [[chosen, chosen || "–"], ...options], chosen, change);
}

/**
 * One value of a sweep stays a lone number or a list of one, as it was, since `vary` may point at either.
 * @param {Draft} draft
 * @param {string} pointer
 * @param {unknown} value
 * @param {boolean} wasList
 */
function inItsForm(draft, pointer, value, wasList) {
  if (!SWEEPS.includes(pointer) || !Array.isArray(value) || value.length !== 1) return value;
  const varied = variedPointers(draft);
  return (wasList && !varied.includes(pointer)) || varied.includes(`${pointer}/0`) ? value : value[0];
}

/** @param {Draft} draft @param {Kind} kind @param {string} label @param {string} pointer @param {string} placeholder */
function textField(draft, kind, label, pointer, placeholder) {
  /** @type {Codec} */
  const { read, write, isLong } = CODECS[kind];
  const given = draft.get(pointer);
  const box = h(isLong ? "textarea" : "input", { placeholder, spellcheck: "false", autocomplete: "off" });
  const comment = h("div", { class: "comment row", "aria-live": "polite" });

  /** @returns {Reading} */
  function reading() {
    const text = box.value.trim();
    // Half of a centre cannot be left out.
    if (!text) return { value: /\/center\/\d$/.test(pointer) ? 0 : undefined };
    // The server works out a formula.
    if (text.startsWith("=") && kind !== "list") return { value: text };
    return read(text, draft.get("/device/length_unit"));
  }

  /** @param {Reading} shown */
  function explain({ value, isRepaired, doubt = "", choices = [] }) {
    box.setCustomValidity(doubt);
    comment.classList.toggle("doubtful", Boolean(doubt));
    const repair = isRepaired && `“${box.value.trim()}” is read as ${write(value)}.`;
    const answers = choices.map((text) => button(text, () => answer(text)));
    fill(comment, (doubt || repair) && h("span", {}, `${label}: ${doubt || repair}`), answers);
  }

  function take() {
    const taken = reading();
    explain(taken);
    draft.set(pointer, inItsForm(draft, pointer, taken.value, Array.isArray(given)));
  }

  /** @param {string} text */
  function answer(text) {
    box.value = text;
    box.focus();
    take();
  }

  box.value = given === undefined ? "" : write(given);
  if (typeof given === "string" && reading().doubt) explain(reading());
  box.addEventListener("input", take);
  box.addEventListener("change", () => {
    // "300 um" would stop being true when the length unit changes.
    if (reading().isRepaired) box.value = write(reading().value);
  });
  const field = about(pointer, labelled(label, box));
  field.dataset.kind = kind;
  comments.set(field, comment);
  return field;
}

/** @param {Draft} draft */
export function fieldsOf(draft) {
  /** @param {Kind} kind @returns {(label: string, pointer: string, placeholder?: string) => HTMLElement} */
  const input =
    (kind) =>
    (label, pointer, placeholder = "") =>
      textField(draft, kind, label, pointer, placeholder);
  return {
    text: input("text"),
    number: input("number"),
    length: input("length"),
    amount: input("amount"),
    quantity: input("quantity"),
    list: input("list"),
    json: input("json"),
    /**
     * An option with an empty value is the default.
     * @param {string} label
     * @param {string} pointer
     * @param {string[][]} options
     */
    choice(label, pointer, options) {
      const menu = menuOf(options, kindName(draft.get(pointer)), (value) =>
        draft.reshape({ [pointer]: value || undefined }),
      );
      return about(pointer, labelled(label, menu));
    },
    /** @param {string} label @param {string} pointer */
    flag(label, pointer) {
      const box = checkbox(label, !!draft.get(pointer), (checked) =>
        draft.reshape({ [pointer]: checked || undefined }),
      );
      return about(pointer, box);
    },
  };
}
