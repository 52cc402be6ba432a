// The form for varying the design: a sweep, a spread or a search over any number of the rest of the form.
import { h } from "../dom.js";
import { amountOf, pointerToken } from "./values.js";
import { button, labelled, select } from "../widgets.js";
import { isObject } from "./draft.js";
import { about, fieldRow, fieldsOf, labelOf, menuOf } from "./fields.js";
import { SPACINGS } from "./load.js";
import { kindOf, listOf } from "./trace.js";
/** @import { Draft } from "./draft.js" */

/** @typedef {{pointer: string, label: string, fallback: string, isLength: boolean}} Field */
/** One of `GET /v1/metrics`. @typedef {{name: string, label: string, unit: string}} MetricName */

const KINDS = [
  ["", "One design"],
  ["grid", "Sweep"],
  ["random", "Process spread"],
  ["find", "Find a target"],
  ["patches", "A list of changes"],
];
const LAWS = [
  ["normal", "Normal"],
  ["uniform", "Uniform"],
];
const NUMERIC_FIELDS = '[data-kind]:not([data-kind="text"], [data-kind="json"], [data-pointer="/device/length_unit"])';

/** Null leaves the field empty. @param {number} value @param {string} unit */
function written(value, unit) {
  if (Number.isNaN(value)) return null;
  const short = Number(value.toPrecision(4));
  return unit ? `${short} ${unit}` : short;
}

/**
 * The numbers that `sections` show. A list gives each of its entries.
 * @param {Draft} draft
 * @param {HTMLElement[]} sections
 * @returns {Field[]}
 */
function numbersIn(draft, sections) {
  const fields = sections.flatMap((section) => [...section.querySelectorAll(NUMERIC_FIELDS)]);
  return fields.flatMap((field) => {
    const { pointer = "", kind } = /** @type {HTMLElement} */ (field).dataset;
    const [label, value] = [labelOf(field), draft.get(pointer)];
    const shared = { fallback: field.querySelector("input")?.placeholder ?? "", isLength: kind === "length" };
    if (!Array.isArray(value)) return [{ pointer, label, ...shared }];
    return value.map((_, index) => ({ pointer: `${pointer}/${index}`, label: `${label} ${index + 1}`, ...shared }));
  });
}

/**
 * A first guess at how to vary a field, about its present value.
 * @param {Draft} draft
 * @param {string} kind
 * @param {Field} field
 */
function firstGuess(draft, kind, { pointer, fallback }) {
  const { number: middle, unit } = amountOf(draft.get(pointer) ?? fallback);
  // The server cannot vary half of a centre that is left out.
  if (draft.get(pointer) === undefined && middle === 0) draft.put(pointer, written(0, unit));
  const reach = Math.abs(middle) / 4 || 0.25;
  const [from, to] = [middle - reach, middle + reach].map((value) => written(value, unit));
  if (kind === "random") return { normal: [written(middle, unit), written(reach / 5, unit)] };
  return kind === "grid" ? { from, to, count: 5 } : [from, to];
}

/** To the other law, with the same mean and deviation. @param {Draft} draft @param {string} at @param {string} next */
function switchLaw(draft, at, next) {
  const law = kindOf(draft.get(at));
  const [first, second] = [0, 1].map((index) => amountOf(listOf(draft.get(`${at}/${law}`))[index]));
  const [middle, half] = [(first.number + second.number) / 2, (second.number - first.number) / 2];
  const reach = Math.sqrt(3) * second.number;
  const pair = law === "normal" ? [first.number - reach, first.number + reach] : [middle, half / Math.sqrt(3)];
  // Numbers in two units cannot be combined here, and are left for the user to give.
  const fresh = pair.map((value) => written(first.unit === second.unit ? value : NaN, first.unit));
  draft.switchForm(at, law, next, { [next]: fresh });
  draft.reshape();
}

/** @param {Draft} draft @param {string} kind @param {string} at the pointer to how one field is varied @param {Field} [field] */
function rangeFields(draft, kind, at, field) {
  const { amount, choice, json, length, number } = fieldsOf(draft);
  const [given, value] = [draft.get(at), field?.isLength ? length : amount];
  if (kind === "find") return fieldRow(value("From", `${at}/0`), value("To", `${at}/1`));
  if (kind === "grid") {
    if (!isObject(given)) return fieldRow(json("Values", at));
    const ends = [value("From", `${at}/from`), value("To", `${at}/to`)];
    return fieldRow(ends, number("Count", `${at}/count`), choice("Spacing", `${at}/spacing`, SPACINGS));
  }
  const law = kindOf(given);
  const names = law === "normal" ? ["Mean", "Deviation"] : ["From", "To"];
  const menu = menuOf(LAWS, law, (next) => switchLaw(draft, at, next));
  return fieldRow(
    labelled("Distribution", menu),
    names.map((name, index) => value(name, `${at}/${law}/${index}`)),
  );
}

/** @param {Draft} draft @param {string} kind @param {Field[]} fields */
function variedFields(draft, kind, fields) {
  const entries = () => Object.entries(draft.get(`/vary/${kind}`) ?? {});
  const varied = entries().map(([pointer]) => pointer);
  const unused = fields.filter((field) => !varied.includes(field.pointer));
  /** @param {number} index @param {Field[]} added in place of the field there */
  function splice(index, ...added) {
    const guesses = added.map(
      (field) => /** @type {[string, unknown]} */ ([field.pointer, firstGuess(draft, kind, field)]),
    );
    draft.reshape({ [`/vary/${kind}`]: Object.fromEntries(entries().toSpliced(index, 1, ...guesses)) });
  }
  const forms = varied.map((pointer, index) => {
    const chosen = fields.find((field) => field.pointer === pointer);
    const options = [[pointer, chosen?.label ?? pointer], ...unused.map((field) => [field.pointer, field.label])];
    const menu = select(options, pointer, (next) => splice(index, ...unused.filter((field) => field.pointer === next)));
    menu.ariaLabel = "Varied field";
    const at = `/vary/${kind}/${pointerToken(pointer)}`;
    const head = h("div", { class: "row" }, menu, varied.length > 1 && button("Remove", () => splice(index), "quiet"));
    const group = { class: "shape", role: "group", "aria-label": `Varied ${index + 1}` };
    return about(at, h("div", group, head, rangeFields(draft, kind, at, chosen)));
  });
  const add = button("+ Vary another", () => splice(varied.length, unused[0]), "quiet");
  return [forms, kind !== "find" && unused.length > 0 && h("div", {}, add)];
}

/**
 * A menu of metrics, and the fields that hold the chosen one's value.
 * @param {Draft} draft
 * @param {"limits" | "target"} name
 * @param {MetricName[]} metrics
 */
function metricFields(draft, name, metrics) {
  const { amount } = fieldsOf(draft);
  const [pointer, isTarget] = [`/vary/${name}`, name === "target"];
  const metric = kindOf(draft.get(pointer));
  const options = metrics.map((each) => [each.name, each.unit ? `${each.label} (${each.unit})` : each.label]);
  const pointers = listOf(draft.get("/vary/figures")).map((figure) => [figure, figure]);
  const at = `${pointer}/${pointerToken(metric)}`;
  const menu = menuOf([["", "–"], ...options, ...pointers], metric, (next) => {
    draft.switchForm(pointer, metric, next, next ? { [next]: isTarget ? null : [null, null] } : undefined);
    draft.reshape();
  });
  const values = isTarget
    ? amount("Should be", at)
    : [amount("At least", `${at}/0`, "any"), amount("At most", `${at}/1`, "any")];
  const rows = [fieldRow(labelled(isTarget ? "Target" : "Limits on", menu)), metric && fieldRow(values)];
  return about(pointer, h("div", { class: "stack tight" }, rows));
}

/** @param {Draft} draft @param {string} kind @param {Field[]} fields */
function firstPlan(draft, kind, fields) {
  if (kind === "patches") return { patches: [{}] };
  const first = fields.find((field) => field.pointer === "/device/gap") ?? fields[0];
  const plan = { [kind]: { [first.pointer]: firstGuess(draft, kind, first) } };
  return kind === "find" ? { ...plan, target: { pull_in_voltage: 30 } } : plan;
}

/** @param {Draft} draft @param {HTMLElement[]} sections the rest of the form @param {MetricName[]} metrics */
export function varyForm(draft, sections, metrics) {
  const { json, list, number } = fieldsOf(draft);
  const fields = numbersIn(draft, sections);
  const kind = KINDS.map(([name]) => name).find((name) => name && draft.get(`/vary/${name}`)) ?? "";
  /** @param {string} next */
  function start(next) {
    draft.switchForm("/vary", kind, next, next ? firstPlan(draft, next, fields) : undefined);
    draft.reshape();
  }
  const body = [
    fieldRow(labelled("Solve", select(KINDS, kind, start))),
    kind === "random" && fieldRow(number("Samples", "/vary/samples", "100"), number("Seed", "/vary/seed", "0")),
    kind === "patches" ? fieldRow(json("Merge patches", "/vary/patches")) : kind && variedFields(draft, kind, fields),
    kind && fieldRow(list("Further figures", "/vary/figures", "/ramp/states/1/deflection")),
    kind === "random" && metricFields(draft, "limits", metrics),
    kind === "find" && metricFields(draft, "target", metrics),
  ];
  return about("/vary", h("div", { class: "stack tight" }, body));
}
