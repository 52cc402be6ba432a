// Reads and names the values of a request.

/**
 * A number, or a text such as "2 um", as its number and unit. The number is NaN for anything else.
 * @param {unknown} value
 */
export function amountOf(value) {
  const [, digits, unit = ""] = String(value).match(/^\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*([^,]*)$/i) ?? [];
  return { number: typeof value === "object" ? NaN : Number(digits), unit };
}

/** @param {string} name */
export const pointerToken = (name) => name.replaceAll("~", "~0").replaceAll("/", "~1");
