// The one thing that the editor holds. Every part of the page shows it, and changes it in steps that can be undone.
/** @import { Layout } from "./layout.js" */

/**
 * All that undo brings back. It is plain JSON.
 * @typedef {object} State
 * @property {Unchecked} request what a field cannot read stands here as the text that was typed
 * @property {Record<string, Unchecked>} aside what a switch has taken out of the request, for the way back
 * @property {string} [source] the request as it was typed as JSON, which may not parse yet
 * @property {Layout} [layout] the file that the shapes are being taken from
 * @property {string} [fileUnit] the length unit, if a layout file named it
 * @property {string} [fileName] the job's name, if a layout file gave it
 * @property {string[]} [remarks] what the last step did besides the obvious
 */
/** States as JSON. The last of `past` and of `future` is next to the present. @typedef {{past: string[], present: string, future: string[]}} Timeline */

const MOST_STEPS = 200;
/** Typing or dragging that pauses for longer starts another step. */
const PAUSE_MILLISECONDS = 1500;
const OPTIONAL_OBJECTS = [
  "/solver",
  "/limiters",
  "/modes",
  "/edges",
  "/edges/support",
  "/device/dielectric",
  "/parameters",
  "/circuit",
  "/steer/holes",
  "/outline",
];

/** @param {string} token */
const unescaped = (token) => token.replaceAll("~1", "/").replaceAll("~0", "~");

/** A short name for a text: its length and its FNV-1a hash. @param {string} text */
export function fingerprint(text) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return `${text.length}-${hash >>> 0}`;
}

/** @param {State} state */
const withoutRemarks = (state) => JSON.stringify({ ...state, remarks: undefined });

/** @param {string} pointer @param {string} ancestor */
export const isWithin = (pointer, ancestor) => pointer === ancestor || pointer.startsWith(`${ancestor}/`);

/** @param {Unchecked} value */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {string} text @returns {{request?: Unchecked, error?: string}} */
export function parseRequest(text) {
  try {
    const request = JSON.parse(text);
    return isObject(request) ? { request } : { error: "A request is a JSON object." };
  } catch (error) {
    return { error: /** @type {SyntaxError} */ (error).message };
  }
}

/**
 * Fields are named by the JSON pointers that the server's errors use. `put`, `say` and writes to `state` prepare a
 * step, and `reshape` ends it. Fires `edit` at each change, and before it `reshape` unless the page shows it already.
 */
export class Draft extends EventTarget {
  /** @type {State} */ state;
  /** @type {Timeline} */ timeline;
  /** @type {string[]} */ #remarks = [];
  /** @type {{name: string, at: number} | undefined} */ #gesture;

  /** @param {Timeline} timeline */
  constructor(timeline) {
    super();
    this.timeline = timeline;
    this.state = JSON.parse(timeline.present);
  }

  get request() {
    return this.state.request;
  }

  /** What Run sends. */
  get body() {
    return this.state.source ?? JSON.stringify(this.request);
  }

  get syntaxError() {
    return this.state.source === undefined ? undefined : parseRequest(this.state.source).error;
  }

  /** @param {string} pointer @returns {Unchecked} */
  get(pointer) {
    const tokens = pointer.split("/").slice(1);
    return tokens.reduce((parent, token) => parent?.[unescaped(token)], this.request) ?? undefined;
  }

  /**
   * Undefined removes the field, and any object that it leaves empty.
   * @param {string} pointer
   * @param {unknown} value
   */
  put(pointer, value) {
    const cut = pointer.lastIndexOf("/");
    const [above, name] = [pointer.slice(0, cut), unescaped(pointer.slice(cut + 1))];
    if (typeof this.get(above) !== "object") {
      if (value === undefined) return;
      this.put(above, /^\d$/.test(name) ? [0, 0] : {});
    }
    const parent = this.get(above);
    if (value !== undefined || Array.isArray(parent)) parent[name] = value ?? null;
    else delete parent[name];
    if (OPTIONAL_OBJECTS.includes(above) && Object.keys(parent).length === 0) this.put(above, undefined);
    if (this.syntaxError) this.say("The unfinished JSON has given way to this change.");
    this.state.source = undefined;
  }

  /**
   * Gives a field another form. What it held is set aside, and comes back with its form.
   * @param {string} pointer
   * @param {string} from
   * @param {string} to
   * @param {unknown} fresh for a form that it has not had
   */
  switchForm(pointer, from, to, fresh) {
    const forms = (this.state.aside[pointer] ??= {});
    forms[from] = this.get(pointer);
    this.put(pointer, forms[to] ?? fresh);
    delete forms[to];
  }

  /** Tells the user of a guess, or of something that this step removes. @param {string} remark */
  say(remark) {
    this.#remarks.push(remark);
  }

  /** Prepares to start over from another request. @param {Unchecked} request */
  replace(request) {
    this.state = { request: structuredClone(request), aside: {} };
  }

  /** A change that was typed into its field. @param {string} pointer @param {unknown} value */
  set(pointer, value) {
    this.put(pointer, value);
    this.commit(pointer);
  }

  /** A change that was typed as JSON. @param {string} text */
  setSource(text) {
    this.state.request = parseRequest(text).request ?? this.request;
    this.state.source = text;
    this.commit("source");
  }

  /** Ends a step that the page shows already. @param {string} gesture repeats of it join one step */
  commit(gesture) {
    this.#record(gesture);
    this.#announce("edit");
  }

  /** Ends a step, after which the page is built anew. @param {Record<string, unknown>} changes @param {string} [gesture] */
  reshape(changes = {}, gesture) {
    for (const [pointer, value] of Object.entries(changes)) this.put(pointer, value);
    this.#record(gesture);
    this.#announce("reshape", "edit");
  }

  /** Adds to the last step what the server's answer to it brings. */
  amend() {
    this.state.remarks = [...(this.state.remarks ?? []), ...this.#remarks.splice(0)];
    this.timeline.present = JSON.stringify(this.state);
    this.#announce("reshape", "edit");
  }

  endGesture() {
    this.#gesture = undefined;
  }

  undo() {
    this.#travel(this.timeline.past, this.timeline.future);
  }

  redo() {
    this.#travel(this.timeline.future, this.timeline.past);
  }

  /** @param {string[]} ahead @param {string[]} behind */
  #travel(ahead, behind) {
    const next = ahead.pop();
    if (!next) return;
    behind.push(this.timeline.present);
    this.timeline.present = next;
    this.state = JSON.parse(next);
    this.endGesture();
    this.#announce("reshape", "edit");
  }

  /** @param {string} [gesture] */
  #record(gesture) {
    const { past, present } = this.timeline;
    const remarks = this.#remarks.splice(0);
    if (withoutRemarks(this.state) === withoutRemarks(JSON.parse(present))) return;

    const last = this.#gesture;
    const continues = last && last.name === gesture && Date.now() - last.at < PAUSE_MILLISECONDS;
    this.#gesture = gesture ? { name: gesture, at: Date.now() } : undefined;
    this.state.remarks = remarks;
    this.timeline = {
      past: continues ? past : [...past, present].slice(-MOST_STEPS),
      present: JSON.stringify(this.state),
      future: [],
    };
  }

  /** @param {string[]} names */
  #announce(...names) {
    for (const name of names) this.dispatchEvent(new Event(name));
  }
}
