// The controls that pick a layout file's cell, layers and plate.
import { h } from "../dom.js";
import { counted, number, point } from "../format.js";
import { checkbox, labelled, select } from "../widgets.js";
import { fieldRow } from "./fields.js";
import { putStopHeight } from "./layout-shapes.js";
import { ROLES } from "./layout.js";
/** @import { Draft } from "./draft.js" */
/** @import { Layout } from "./layout.js" */

const FILLS = [
  ["", "A shape within another is a hole"],
  ["as_drawn", "As drawn"],
];

/** @param {Draft} draft @param {Record<string, string>} change @param {string} [gesture] */
export function choose(draft, change, gesture) {
  Object.assign(draft.state.layout?.choice ?? {}, change);
  draft.reshape({}, gesture);
}

/** @param {Draft} draft @param {string} at */
export const choosePlate = (draft, at) => choose(draft, { at, window: "" });

/** @param {Draft} draft @param {Layout} layout */
function cellMenu(draft, layout) {
  const cells = [["", "–"], ...layout.cells.map((name) => [name])];
  const menu = select(cells, layout.choice.cell || (layout.answer?.found?.cell ?? ""), (cell) => {
    layout.roles = [];
    choose(draft, { cell, at: "", window: "" });
  });
  return layout.cells.length > 1 && labelled("Cell", menu);
}

/** @param {Draft} draft @param {Layout} layout */
function layerMenus(draft, layout) {
  const roles = new Map(layout.roles);
  const menus = layout.roles.map(([name, role]) => {
    const menu = select(ROLES, role, (next) => {
      layout.roles = [...roles.set(name, next)];
      choose(draft, role === "layer" ? { at: "" } : {});
    });
    return labelled(`Layer ${name}`, menu);
  });
  return menus.length > 1 && h("div", { class: "layers" }, menus);
}

/** @param {Draft} draft @param {Layout} layout */
function stopHeightField(draft, layout) {
  /** @param {{target: HTMLInputElement}} event */
  function oninput({ target }) {
    putStopHeight(draft, layout, target.value);
    draft.reshape({}, "stop height");
  }
  const input = h("input", { value: layout.stopHeight, placeholder: "such as 0.5 um", oninput });
  return layout.roles.some(([, role]) => role === "stops") && labelled("Height of the stops", input);
}

/** Does for the keyboard what a click does. @param {Draft} draft @param {Layout} layout */
function plateMenu(draft, { plates, answer, choice }) {
  const options = plates.map(({ area, hole_count, point: at }) => [
    at.join(","),
    `At ${point(at, Math.sqrt(area))}: area ${number(area)}, ${counted(hole_count, "hole")}`,
  ]);
  const inUse = plates.find((plate) => String(plate.bounds) === String(answer?.found?.bounds));
  const menu = select(inUse ? options : [["", "–"], ...options], inUse?.point.join(",") ?? "", (at) =>
    choosePlate(draft, at),
  );
  return (options.length > 1 || Boolean(choice.at || choice.window)) && labelled("Plate", menu);
}

/** @param {Draft} draft @param {Layout} layout */
function readingControls(draft, { choice, answer, roles }) {
  /** @param {string} label @param {string} name @param {string} placeholder */
  function text(label, name, placeholder) {
    const oninput = (/** @type {{target: HTMLInputElement}} */ { target }) =>
      choose(draft, { [name]: target.value }, name);
    return labelled(label, h("input", { value: choice[name], placeholder, oninput }));
  }
  const { format = "", unit } = answer?.found ?? {};
  const fills = select(FILLS, choice.fill ?? "", (fill) => choose(draft, { fill }));
  const keepPolygons = (/** @type {boolean} */ keep) => choose(draft, { keep_polygons: keep ? "true" : "" });
  const hasElectrode = roles.some(([, role]) => role === "electrode");
  return [
    (hasElectrode || choice.electrode_at) && text("Only the electrode at x, y", "electrode_at", "All on its layer"),
    (["dxf", "svg"].includes(format) || choice.fill) && labelled("Fill", fills),
    fieldRow(text("The file's unit", "unit", unit ?? "Not named"), text("Close gaps up to", "join", "Two grid steps")),
    checkbox("Keep polygons as drawn", choice.keep_polygons === "true", keepPolygons),
  ];
}

/** @param {Draft} draft @param {Layout} layout */
export const layoutControls = (draft, layout) => [
  cellMenu(draft, layout),
  layerMenus(draft, layout),
  stopHeightField(draft, layout),
  plateMenu(draft, layout),
  readingControls(draft, layout),
];
