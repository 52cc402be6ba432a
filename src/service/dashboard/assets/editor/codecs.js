// How the text of each kind of field becomes a value of the request, and back.
import { meaningsOfList, meaningsOfNumber } from "./commas.js";

/**
 * A text that cannot be read is its own value, so that it is kept.
 * @typedef {object} Reading
 * @property {unknown} value
 * @property {boolean} [isRepaired] the value is not quite what was typed, and the user is told
 * @property {string} [doubt] why it cannot be read, where the server would not say it as well
 * @property {string[]} [choices] texts to put in its place
 */
/** @typedef {(text: string, lengthUnit: unknown) => Reading} Reader */
/** @typedef {{read: Reader, write: (value: Unchecked) => string, isLong?: boolean}} Codec */

const NUMBER_AND_UNIT = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?\s*(.*)$/is;
/** @type {Map<string, number>} */
const METRES = new Map(Object.entries({ m: 1, cm: 1e-2, mm: 1e-3, um: 1e-6, nm: 1e-9, in: 0.0254, mil: 2.54e-5 }));

/** The number is NaN if the text starts with none. @param {string} text */
function split(text) {
  const [, digits, unit] = text.replaceAll("−", "-").match(NUMBER_AND_UNIT) ?? [];
  return { number: Number.isFinite(Number(digits)) ? Number(digits) : NaN, unit };
}

/** Of a length or a unit of length, such as "0.5 mm" or "µm". NaN for anything else. @param {string} text */
function metres(text) {
  const { number, unit } = split(text.trim());
  const size = METRES.get(unit.replace(/^[µμ]m$|^microns?$/, "um")) ?? NaN;
  return Number.isNaN(number) ? size : number * size;
}

/** @param {(text: string) => string[]} meaningsOf @param {Reader} read @returns {Reader} */
const mindingCommas = (meaningsOf, read) => (text, lengthUnit) => {
  const choices = meaningsOf(text);
  if (choices.length > 1)
    return { value: text, doubt: `“${text}” can be read in several ways. Which do you mean?`, choices };
  const reading = read(choices[0], lengthUnit);
  if (reading.doubt) return { ...reading, value: text };
  return choices[0] === text ? reading : { ...reading, isRepaired: true };
};

/** @param {Reader} read @returns {Reader} */
const orNone = (read) => (text, lengthUnit) =>
  /^"?none"?$/i.test(text) ? { value: undefined } : read(text, lengthUnit);

/** A bare number, or a text whose unit the server reads. @type {Reader} */
function readAmount(text) {
  const { number, unit } = split(text);
  return { value: unit || Number.isNaN(number) ? text : number };
}

/** @type {Reader} */
function readNumber(text) {
  const { number, unit } = split(text);
  if (Number.isNaN(number)) return { value: text, doubt: `“${text}” is not a number.` };
  return unit
    ? { value: text, doubt: `“${text}” is not a plain number. This field takes no unit.` }
    : { value: number };
}

/** A length in the plane, which the request has as a number of its length unit. @type {Reader} */
function readLength(text, lengthUnit) {
  const { number, unit } = split(text);
  if (Number.isNaN(number) || !unit) return readNumber(text, lengthUnit);
  if (lengthUnit === undefined)
    return { value: text, doubt: "Without a device, lengths have no unit. Give a plain number." };
  const converted = metres(text) / metres(String(lengthUnit));
  if (Number.isFinite(converted)) return { value: Number(converted.toPrecision(12)), isRepaired: true };
  return { value: text, doubt: `“${text}” cannot be turned into the length unit, ${lengthUnit}. Give a plain number.` };
}

/** @type {Reader} */
function readList(text) {
  // A space before a unit, or within a formula, parts nothing.
  const separator = text.includes("=") ? /\s*[,;][\s,;]*/ : /\s*[,;][\s,;]*|\s+(?=[-+−.\d])/;
  const items = text.split(separator).filter(Boolean);
  // A space may have been meant to mark thousands.
  return { value: items.map((item) => readAmount(item, undefined).value), isRepaired: /\d \d{3}\b/.test(text) };
}

/** @type {Reader} */
function readJson(text) {
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    // A bare word, such as air, needs no quotes.
    if (!/^[[{]/.test(text)) return { value: text };
    return { value: text, doubt: `This is not JSON yet. ${/** @type {SyntaxError} */ (error).message}` };
  }
}

/** On one line, with a space after each comma that is not within a string. @param {unknown} value */
const written = (value) =>
  typeof value === "string"
    ? value
    : JSON.stringify(value).replaceAll(/"(?:[^"\\]|\\.)*"|,/g, (token) => (token === "," ? ", " : token));

/** @type {Reader} */
const readText = (text) => ({ value: text });

/** @satisfies {Record<string, Codec>} */
export const CODECS = {
  text: { read: readText, write: written },
  number: { read: mindingCommas(meaningsOfNumber, readNumber), write: written },
  length: { read: mindingCommas(meaningsOfNumber, readLength), write: written },
  /** Its unit is optional, as a voltage's is. */
  amount: { read: mindingCommas(meaningsOfNumber, readAmount), write: written },
  /** It must carry its unit. */
  quantity: { read: orNone(mindingCommas(meaningsOfNumber, readText)), write: written },
  list: {
    read: mindingCommas(meaningsOfList, readList),
    write: (/** @type {unknown} */ value) => [value].flat().map(written).join(", "),
  },
  json: { read: orNone(readJson), write: written, isLong: true },
};
