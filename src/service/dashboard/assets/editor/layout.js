// The draft's layout file: what the user has chosen of it, and whether the shapes follow those choices yet.
import { faultOf, post } from "../api.js";
import { takeShapes } from "./layout-shapes.js";
/** @import { Draft } from "./draft.js" */

/**
 * @typedef {object} Layout
 * @property {string} name
 * @property {string} [fileId] none while a job waits for its file
 * @property {Record<string, string>} choice parameters of `POST /v1/outlines`, other than layers
 * @property {[string, string][]} roles each layer, with the parameter that it goes in
 * @property {string[]} cells
 * @property {Outlines["plates"]} plates those that the layers made before one was picked, without their geometry
 * @property {string} [stopHeight]
 * @property {string} [example] the draft's fingerprint when the file came, if it was an untouched example
 * @property {string} [borrowedName] the job's name then, if it was an example's or another file's
 * @property {boolean} [isForJob] a job's file gave the choices, and its name and edges are meant for these shapes
 * @property {string} [guessedEdge] the kind of outer edge that the user has not chosen for these shapes
 * @property {Record<string, string[]>} [given] for each list of shapes, fingerprints of what the file last gave
 * @property {Answer} [answer]
 */
/**
 * @typedef {object} Answer
 * @property {string} query what was asked
 * @property {Fault} [fault]
 * @property {{format: string, unit: string | null, cell: string | null, notes: Note[], count: number, bounds: number[]}} [found]
 */

export const ROLES = [
  ["", "Not used"],
  ["layer", "Plate"],
  ["minus", "Subtract"],
  ["anchors", "Anchors"],
  ["anchors_minus", "Subtract from anchors"],
  ["electrode", "Electrode"],
  ["electrode_minus", "Subtract from electrode"],
  ["stops", "Stops"],
];
const NO_PLATE = { title: "No plate", detail: "These layers enclose nothing." };

/** @param {string} name @returns {Layout} */
export const newLayout = (name) => ({ name, choice: {}, roles: [], cells: [], plates: [] });

/** The choices of a job's `outline` field. @param {Record<string, unknown>} outline @returns {Layout} */
export function layoutOfJob(outline) {
  const layout = { ...newLayout(""), isForJob: true };
  for (const [name, value] of Object.entries(outline)) {
    const text = String(value ?? "");
    if (!ROLES.some(([role]) => role === name)) layout.choice[name] = text;
    else for (const layer of text.split(",").filter(Boolean)) layout.roles.push([layer.trim(), name]);
  }
  return layout;
}

/** @param {Layout} layout */
export function queryOf({ choice, roles }) {
  const query = new URLSearchParams(Object.entries(choice).filter(([, value]) => value));
  for (const [name, role] of roles) {
    if (role) query.set(role, query.has(role) ? `${query.get(role)},${name}` : name);
  }
  return String(query);
}

/** The server's answer to the present choices, if it has come. @param {Layout} layout */
export const answerTo = (layout) => (layout.answer?.query === queryOf(layout) ? layout.answer : undefined);

/** Those not yet known are not used. @param {Layout} layout @param {string[]} names */
function addLayers(layout, names) {
  const unused = names.map((name) => /** @type {[string, string]} */ ([name, ""]));
  layout.roles = [...new Map([...unused, ...layout.roles])];
}

/** @param {Draft} draft @param {Layout} layout @param {Outlines} outlines */
function accept(draft, layout, outlines) {
  const { format, unit, cell, cells, layers, notes, plates } = outlines;
  layout.cells = cells;
  if (!layout.choice.at) layout.plates = plates.map((plate) => ({ ...plate, geometry: undefined }));
  if (layout.roles.length === 0) layout.roles = layers.map((name) => [name, "layer"]);
  addLayers(layout, layers);
  const found = { format, unit, cell, notes, count: plates.length, bounds: plates[0]?.bounds };
  layout.answer = { query: queryOf(layout), found, fault: plates.length > 0 ? undefined : NO_PLATE };
  if (plates.length > 0) takeShapes(draft, layout, outlines);
}

/** @param {Layout} layout @param {Fault} fault */
function reject(layout, fault) {
  const { parameter, choices } = fault;
  if (choices && parameter === "cell") layout.cells = choices;
  if (choices && ROLES.some(([role]) => role === parameter)) addLayers(layout, choices);
  layout.answer = { query: queryOf(layout), fault };
}

/**
 * Asks the server what the present choices give, and completes the step that made them.
 * @param {Draft} draft
 * @param {File} file
 * @param {AbortSignal} signal aborted when the file or the choices change
 */
export async function readLayout(draft, file, signal) {
  if (!draft.state.layout) return;
  /** @type {{outlines?: Outlines, error?: unknown}} */
  const { outlines, error } = await post(`outlines?${queryOf(draft.state.layout)}`, file, signal).then(
    (reply) => ({ outlines: reply }),
    (refusal) => ({ error: refusal }),
  );
  const { layout } = draft.state;
  if (signal.aborted || !layout) return;
  if (outlines) accept(draft, layout, outlines);
  else reject(layout, faultOf(error));
  draft.amend();
}
