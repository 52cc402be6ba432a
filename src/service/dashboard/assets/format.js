// Numbers, loads and times as text.

/** @param {number | null | undefined} value */
export function number(value, digits = 4) {
  if (value === null || value === undefined) return "–";
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return (isPlain ? String(rounded) : rounded.toExponential().replace("+", "")).replaceAll("-", "−");
}

/** @param {number} size */
const decade = (size) => Math.floor(Math.log10(Math.abs(size)));

/**
 * Both coordinates to the same decimal place, so that rounding noise reads as 0.
 * @param {Point} at
 * @param {number} size
 */
export function point(at, size) {
  const step = 10 ** (decade(size) - 3);
  return `(${at.map((value) => number(Math.round(value / step) * step, 9)).join(", ")})`;
}

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * Volts where there is a device, and otherwise ε.
 * @param {Load} load
 */
export const loadValue = (load) => load.voltage ?? load.epsilon;

/** @param {Load} at */
export const load = (at) => (typeof at.voltage === "number" ? `${number(at.voltage)} V` : `ε = ${number(at.epsilon)}`);

/** @type {[number, string][]} */
const TIME_UNITS = [
  [3600, "h"],
  [60, "min"],
  [1, "s"],
  [1e-3, "ms"],
  [1e-6, "µs"],
];

/** @param {number} seconds */
const timeUnit = (seconds) => TIME_UNITS.find(([size]) => seconds >= size) ?? /** @type {const} */ ([1e-9, "ns"]);

/** @param {number} seconds */
export function duration(seconds, digits = 2) {
  const [size, unit] = timeUnit(Number(seconds.toPrecision(digits)) || 1);
  return `${number(seconds / size, digits)} ${unit}`;
}

/** @param {number} hertz */
export const frequency = (hertz) => (hertz >= 1e6 ? `${number(hertz / 1e6)} MHz` : `${number(hertz / 1e3)} kHz`);

/** A part of a request, in full. @param {unknown} value */
export const valueText = (value) => (typeof value === "string" ? value : (JSON.stringify(value) ?? "–"));

/** @param {string} timestamp */
export const date = (timestamp) =>
  new Date(timestamp).toLocaleString(undefined, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });

/** @param {Unchecked} request */
export function lengthUnit(request) {
  const unit = String(request.device?.length_unit ?? "").replace("um", "µm");
  return /^\d/.test(unit) ? `× ${unit}` : unit;
}

/**
 * A code such as `thick_plate` as a heading.
 * @param {string} code
 */
export const words = (code) => code.charAt(0).toUpperCase() + code.slice(1).replaceAll("_", " ");

/**
 * The solver's messages start in lower case. A symbol such as u or ε stays as it is.
 * @param {string} text
 */
export const sentence = (text) => text.replace(/^[a-z](?=[a-z])|^a(?= )/, (letter) => letter.toUpperCase());
