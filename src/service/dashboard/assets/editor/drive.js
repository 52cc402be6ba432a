// The forms for named electrodes and thicker regions, and for the questions about a drive in time or frequency.
import { h } from "../dom.js";
import { button } from "../widgets.js";
import { isObject } from "./draft.js";
import { about, fieldRow, fieldsOf } from "./fields.js";
import { shapeForm, starterRegion } from "./shapes.js";
import { listOf } from "./trace.js";
import { followMoves } from "./varied.js";
/** @import { Draft } from "./draft.js" */

const SIDES = [
  ["", "Below"],
  ["above", "Above"],
];

/**
 * A list whose entries each have a `region`.
 * @param {Draft} draft
 * @param {{pointer: string, noun: string, fresh: (count: number) => object, fields: (entry: string) => Child}} kind
 */
function entryList(draft, { pointer, noun, fresh, fields }) {
  const entries = listOf(draft.get(pointer));
  /** @param {number} removed */
  function remove(removed) {
    const placeOf = (/** @type {number} */ index) => `${pointer}/${index > removed ? index - 1 : index}`;
    followMoves(
      draft,
      entries.map((_, index) => [`${pointer}/${index}`, index === removed ? undefined : placeOf(index)]),
    );
    const kept = listOf(draft.get(pointer)).toSpliced(removed, 1);
    draft.reshape({ [pointer]: kept.length > 0 ? kept : undefined });
  }
  const add = () =>
    draft.reshape({
      [pointer]: [...listOf(draft.get(pointer)), { ...fresh(entries.length), region: starterRegion(draft) }],
    });
  const forms = entries.map((_, index) => {
    const title = `${noun[0].toUpperCase()}${noun.slice(1)} ${index}`;
    const shape = shapeForm(draft, title, `${pointer}/${index}/region`, () => remove(index));
    return h("div", { class: "stack tight", role: "group", "aria-label": title }, shape, fields(`${pointer}/${index}`));
  });
  return about(pointer, h("div", { class: "stack tight" }, forms, h("div", {}, button(`+ Add ${noun}`, add, "quiet"))));
}

/** @param {Draft} draft */
export function electrodesForm(draft) {
  const { amount, choice, number, quantity, text } = fieldsOf(draft);
  /** @param {string} entry */
  const fields = (entry) => [
    fieldRow(
      text("Called", `${entry}/name`),
      number("Drive", `${entry}/drive`, "1"),
      amount("Bias (V)", `${entry}/bias`, "0"),
    ),
    fieldRow(
      choice("Side", `${entry}/side`, SIDES),
      (draft.get(`${entry}/side`) === "above" || draft.get(`${entry}/gap`)) &&
        quantity("Its gap", `${entry}/gap`, "as below"),
    ),
  ];
  return entryList(draft, {
    pointer: "/electrodes",
    noun: "driven electrode",
    fresh: (count) => ({ name: `e${count}` }),
    fields,
  });
}

/** @param {Draft} draft */
export function regionsForm(draft) {
  const { json, quantity } = fieldsOf(draft);
  const layers = () => draft.get("/device/layers");
  /** @param {string} entry */
  const fields = (entry) =>
    fieldRow(
      draft.get(`${entry}/layers`)
        ? json("Its layers", `${entry}/layers`)
        : quantity("Its thickness", `${entry}/thickness`),
    );
  const fresh = () =>
    layers() ? { layers: structuredClone(layers()) } : { thickness: draft.get("/device/thickness") };
  return entryList(draft, { pointer: "/device/regions", noun: "region", fresh, fields });
}

/** @param {Draft} draft */
export function driveQuestions(draft) {
  const { amount, json, list, quantity } = fieldsOf(draft);
  const waveform = [
    fieldRow(json("Waveform: times and volts", "/waveform/points", '[["0 us", 0], ["1 us", 40]]')),
    fieldRow(
      quantity("Followed for", "/waveform/duration", "to its last point"),
      list("States at", "/waveform/at", "4 us, 8 us"),
    ),
  ];
  const response = fieldRow(
    (isObject(draft.get("/response/hertz")) ? json : list)("Small signals at (Hz)", "/response/hertz", "1e3, 80 kHz"),
    amount("About the bias (V)", "/response/voltage", "0"),
  );
  return [
    about("/waveform", h("div", { class: "stack tight" }, waveform)),
    about("/response", response),
    fieldRow(amount("Circuit model up to (V)", "/circuit/up_to", "none")),
  ];
}
