// The form for shapes: the outer edge, and the lists of holes, anchors and electrodes.
import { h } from "../dom.js";
import { extent, sizeOf } from "../draw/scale.js";
import { counted, words } from "../format.js";
import { button, select } from "../widgets.js";
import { about, fieldRow, fieldsOf } from "./fields.js";
import { putRegions, regionPointers, regionsIn, SHAPES_LISTED } from "./regions.js";
import { clearestPlace } from "./room.js";
import { kindOf, traceGeometry, traceShape } from "./trace.js";
/** @import { Draft } from "./draft.js" */

/** @param {number} value */
const round = (value) => Number(value.toPrecision(3));

/** A shape of each kind that reaches about `r` from its centre. @type {Record<string, (center: Point, r: number) => unknown>} */
const STARTERS = {
  rectangle: (center, r) => ({ center, width: 2 * r, height: round(1.6 * r) }),
  circle: (center, r) => ({ center, radius: r }),
  ellipse: (center, r) => ({ center, semi_axes: [r, round(0.6 * r)] }),
  polygon: ([x, y], r) => [
    [x - r, y - r],
    [x + r, y - r],
    [x + r, y],
    [x, y + r],
    [x - r, y + r],
  ],
  polar: (center, r) => ({ center, mean: r, cos: { 3: round(r / 5) } }),
  path: ([x, y], r) => ({
    start: [x + r, y],
    segments: [{ arc: { through: [x, y + r], to: [x - r, y] } }, { line: { to: [x, y - r] } }],
  }),
};

/** @param {number[]} at @param {number} size @returns {Point} */
function snapped(at, size) {
  const step = 10 ** (Math.floor(Math.log10(size)) - 2);
  const [x, y] = at.map((value) => Number((Math.round(value / step) * step).toPrecision(12)));
  return [x, y];
}

/**
 * A shape in the middle of `model`, and `share` of its size.
 * @param {string} kind
 * @param {Point[]} model
 * @param {number} share
 */
function starter(kind, model, share) {
  const size = sizeOf(model);
  if (!(size > 0)) return { [kind]: STARTERS[kind]([0, 0], share) };
  const middle = [0, 1].map((axis) => extent(model.map((at) => at[axis]))).map(([low, high]) => (low + high) / 2);
  return { [kind]: STARTERS[kind](snapped(middle, size), round((share * size) / 2)) };
}

/** Clear of the other holes. @param {Draft} draft @param {boolean} isArray */
function newHole(draft, isArray) {
  const { at, clearance } = clearestPlace(traceGeometry(draft.get("/geometry")));
  const reach = clearance || 1;
  const [center, pitch] = [snapped(at, reach), Number((reach / 2).toPrecision(1))];
  const circle = { center, radius: round(pitch / (isArray ? 5 : 2)) };
  return isArray ? { array: { shape: { circle }, count: [3, 3], pitch: [pitch, pitch] } } : { circle };
}

/** @param {Draft} draft @param {string} pointer @param {string} kind @returns {Child} */
function shapeFields(draft, pointer, kind) {
  const { json, length, number } = fieldsOf(draft);
  const at = `${pointer}/${kind}`;
  const centre = [length("x", `${at}/center/0`, "0"), length("y", `${at}/center/1`, "0")];
  switch (kind) {
    case "rectangle":
      return fieldRow(length("Width", `${at}/width`), length("Height", `${at}/height`), centre);
    case "circle":
      return fieldRow(length("Radius", `${at}/radius`), centre);
    case "ellipse":
      return fieldRow(
        length("a", `${at}/semi_axes/0`),
        length("b", `${at}/semi_axes/1`),
        number("Turn (°)", `${at}/rotation_degrees`, "0"),
        centre,
      );
    case "polar":
      return [
        fieldRow(length("Mean radius", `${at}/mean`), centre),
        fieldRow(json("Sines by order", `${at}/sin`, '{"2": 0.1}'), json("Cosines by order", `${at}/cos`)),
      ];
    case "array":
      return [
        shapeFields(draft, `${at}/shape`, kindOf(draft.get(`${at}/shape`))),
        fieldRow(
          number("Columns", `${at}/count/0`),
          number("Rows", `${at}/count/1`),
          length("Pitch in x", `${at}/pitch/0`),
          length("Pitch in y", `${at}/pitch/1`),
        ),
      ];
    case "polygon":
      return fieldRow(json("Vertices", at));
    default:
      return fieldRow(json("As JSON", pointer));
  }
}

/** @param {Draft} draft @param {string} title @param {string} pointer @param {() => void} [remove] */
export function shapeForm(draft, title, pointer, remove) {
  const isArray = kindOf(draft.get(pointer)) === "array";
  const single = isArray ? `${pointer}/array/shape` : pointer;
  const kind = kindOf(draft.get(single));
  const options = [
    ...(Object.hasOwn(STARTERS, kind) ? [] : [[kind, "Region"]]),
    ...Object.keys(STARTERS).map((name) => [name, words(name)]),
  ];
  const menu = select(options, kind, (next) => {
    draft.switchForm(single, kind, next, starter(next, traceGeometry(draft.get(single))[0] ?? [], 1));
    draft.reshape();
  });
  menu.ariaLabel = `Shape of ${title}`;
  return about(
    pointer,
    h(
      "div",
      { class: "shape", role: "group", "aria-label": title },
      h(
        "div",
        { class: "row" },
        h("b", {}, isArray ? `${title}, an array` : title),
        menu,
        remove && button("Remove", remove, "quiet"),
      ),
      shapeFields(draft, pointer, isArray ? "array" : kind),
    ),
  );
}

/** @param {Draft} draft */
export const starterRegion = (draft) => starter("rectangle", traceShape(draft.get("/geometry/outer")).flat(), 0.4);

/**
 * Numbered from 0, as in the server's messages.
 * @param {Draft} draft
 * @param {"hole" | "anchor" | "electrode"} noun
 * @param {string} pointer
 */
export function shapeList(draft, noun, pointer) {
  const shapes = regionsIn(draft, pointer);
  /** @param {number} index @param {unknown[]} added in place of the shape there */
  function splice(index, ...added) {
    putRegions(draft, pointer, regionsIn(draft, pointer).toSpliced(index, 1, ...added));
    draft.reshape();
  }
  const add = () => splice(shapes.length, noun === "hole" ? newHole(draft, false) : starterRegion(draft));
  const addArray = () => splice(shapes.length, newHole(draft, true));
  return about(
    pointer,
    h(
      "div",
      { class: "stack tight" },
      shapes.length > SHAPES_LISTED
        ? h("p", { class: "muted" }, `${counted(shapes.length, noun)}. Edit them as JSON.`)
        : regionPointers(draft, pointer).map((at, index) =>
            shapeForm(draft, `${words(noun)} ${index}`, at, () => splice(index)),
          ),
      h(
        "div",
        {},
        button(`+ Add ${noun}`, add, "quiet"),
        noun === "hole" && button("+ Add array of holes", addArray, "quiet"),
      ),
    ),
  );
}
