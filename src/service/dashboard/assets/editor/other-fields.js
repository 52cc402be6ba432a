// Finds what the request has and the form does not show, so that nothing is sent unseen.
import { pointerToken } from "./values.js";
import { fieldRow, fieldsOf } from "./fields.js";
/** @import { Draft } from "./draft.js" */

/** @param {unknown} value @param {string} pointer @param {string[]} shown @returns {string[]} */
function unshown(value, pointer, shown) {
  if (value === null || value === undefined) return [];
  const hasPartsShown = shown.some((other) => other.startsWith(`${pointer}/`));
  if (!hasPartsShown) return shown.includes(pointer) ? [] : [pointer];
  if (typeof value !== "object") return [pointer];
  return Object.entries(value).flatMap(([name, part]) => unshown(part, `${pointer}/${pointerToken(name)}`, shown));
}

/** A field for each, named by its pointer. @param {Draft} draft @param {HTMLElement[]} sections the rest of the form */
export function otherFields(draft, sections) {
  const marked = /** @type {HTMLElement[]} */ (
    sections.flatMap((part) => [...part.querySelectorAll("[data-pointer]")])
  );
  const shown = marked.map((element) => element.dataset.pointer ?? "");
  return unshown(draft.request, "", shown).map((pointer) => fieldRow(fieldsOf(draft).json(pointer, pointer)));
}
