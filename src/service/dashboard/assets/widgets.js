// Small pieces that several views share.
import { faultOf } from "./api.js";
import { h, withCode } from "./dom.js";
import { sentence } from "./format.js";

const TOAST_MILLISECONDS = 8000;

/** @param {string} label @param {() => unknown} onclick */
export const button = (label, onclick, kind = "") => h("button", { type: "button", class: kind, onclick }, label);

/** @param {string} title @param {Child} tools @param {Child[]} body */
export const card = (title, tools, ...body) =>
  h("section", { class: "card" }, h("header", {}, h("h2", {}, title), h("div", { class: "row" }, tools)), body);

/** @param {"error" | "warning" | "info"} kind @param {string} title @param {string} text */
export const notice = (kind, title, text) =>
  h(
    "p",
    { class: `notice ${kind}`, role: kind === "error" && "alert" },
    h("strong", {}, title),
    " ",
    withCode(sentence(text)),
  );

/** @param {unknown} error */
export const errorNotice = (error) => notice("error", `${faultOf(error).title}.`, faultOf(error).detail);

/** @param {string} title @param {Child[]} body */
export const emptyState = (title, ...body) => h("div", { class: "empty" }, h("h2", {}, title), body);

/** @param {string} label @param {Child} control */
export const labelled = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/** @param {Child} label @param {boolean} checked @param {(checked: boolean) => void} change */
export function checkbox(label, checked, change) {
  const box = h("input", { type: "checkbox", checked, onchange: (event) => change(event.target.checked) });
  return h("label", { class: "check" }, box, label);
}

/**
 * @param {string[][]} options each a value and its label
 * @param {string} chosen
 * @param {(value: string) => void} change
 */
export function select(options, chosen, change) {
  const items = options.map(([value, label]) => h("option", { value, selected: value === chosen }, label ?? value));
  return h("select", { onchange: (event) => change(event.target.value) }, items);
}

/** @param {string[]} headings @param {Child} rows */
export function table(headings, rows) {
  const head = h(
    "tr",
    {},
    headings.map((heading) => h("th", { scope: "col" }, heading)),
  );
  const body = h("tbody", {}, rows);
  // On a phone, each cell stands beside its own heading.
  for (const cell of body.querySelectorAll("td")) cell.dataset.heading = headings[cell.cellIndex];
  return h("div", { class: "scroll" }, h("table", {}, h("thead", {}, head), body));
}

/** @param {Child[]} values */
export const cells = (values) => values.map((value) => h("td", {}, value));

/**
 * Runs an action that has no place of its own for a failure.
 * @param {() => Promise<unknown>} action
 */
export async function attempt(action) {
  try {
    await action();
  } catch (error) {
    const toast = h("div", { class: "toast" }, errorNotice(error));
    document.body.append(toast);
    setTimeout(() => toast.remove(), TOAST_MILLISECONDS);
  }
}

/** @param {string} title @param {Child[]} body */
export function openDialog(title, ...body) {
  const close = button("Close", () => dialog.close(), "quiet");
  /** @type {HTMLDialogElement} */
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() }, card(title, close, body));
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** @param {string} label @param {(position: number) => void} slide */
export function slider(label, slide) {
  const input = h("input", {
    type: "range",
    min: 0,
    "aria-label": label,
    oninput: (event) => slide(event.target.valueAsNumber),
  });
  const output = h("output");
  const element = h("div", { class: "slider" }, h("span", {}, label), input, output);
  return {
    element,
    /** @param {number} position @param {number} last @param {string} text */
    set(position, last, text) {
      Object.assign(input, { max: last, value: position, ariaValueText: text, disabled: last < 1 });
      output.textContent = text;
    },
  };
}
