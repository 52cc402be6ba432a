// Shows the draft's layout file, and has it read again whenever the choices change.
import { fill, h } from "../dom.js";
import { lengthUnit, words } from "../format.js";
import { button, card, notice } from "../widgets.js";
import { outerKind } from "./edges.js";
import { LayerMap } from "./layer-map.js";
import { choosePlate, layoutControls } from "./layout-controls.js";
import { answerTo, queryOf, readLayout } from "./layout.js";
import { refill } from "./refill.js";
/** @import { Layout } from "./layout.js" */
/** @import { Store } from "./storage.js" */
/** @import { Obstacle } from "./verdict.js" */

export class LayoutPanel {
  element = h("div");
  #remarks = h("div", { class: "stack tight" });
  #controls = h("div", { class: "stack tight" });
  #done = button("Done", () => this.#close(), "quiet");
  /** @type {{id: string, map?: LayerMap, closing: AbortController} | undefined} */ #shown;
  /** @type {{question: string, controller: AbortController} | undefined} */ #reading;

  /** @param {Store} store @param {AbortSignal} signal */
  constructor(store, signal) {
    this.store = store;
    this.draft = store.draft;
    this.signal = signal;
    this.draft.addEventListener("reshape", () => this.#showControls(), { signal });
    this.draft.addEventListener("edit", () => this.#update(), { signal });
    this.#showControls();
    this.#update();
  }

  /** Why the draft's shapes are not those that the panel stands for. @returns {Obstacle | undefined} */
  obstacle() {
    const { layout } = this.draft.state;
    if (!layout) return undefined;
    const answer = answerTo(layout);
    const show = () => this.#reveal();
    if (answer && !answer.fault) return undefined;
    if (!this.store.file(layout.fileId)) return { text: `Open ${layout.name || "the job's layout file"}.`, show };
    if (!answer?.fault) return { text: `Reading ${layout.name}…`, isPassing: true, show };
    const advice = isAChoice(answer.fault) ? "It waits for a choice." : "Mend its error, or close it.";
    return { text: `${layout.name} has given no plate. ${advice}`, show };
  }

  #reveal() {
    this.element.scrollIntoView({ block: "center" });
    (this.#controls.querySelector("select") ?? this.#done).focus({ preventScroll: true });
  }

  #close() {
    if (this.obstacle()) this.draft.say("The file is closed. The shapes are still those from before.");
    this.draft.state.layout = undefined;
    this.draft.reshape();
  }

  #update() {
    const { layout } = this.draft.state;
    const file = this.store.file(layout?.fileId);
    const question = layout && file && !answerTo(layout) ? `${layout.fileId}?${queryOf(layout)}` : "";
    if (question !== this.#reading?.question) {
      this.#reading?.controller.abort();
      const controller = new AbortController();
      this.#reading = { question, controller };
      if (file && question) void readLayout(this.draft, file, AbortSignal.any([controller.signal, this.signal]));
    }
    if (!layout) return;
    this.#done.textContent = this.obstacle() ? "Close the file" : "Done";
    fill(this.#remarks, file ? this.#remarksOn(layout) : fileWanted(layout));
  }

  #showControls() {
    const { layout } = this.draft.state;
    const id = layout ? (layout.fileId ?? "none yet") : "";
    if (id !== this.#shown?.id) this.#showFile(id, layout);
    const map = this.#shown?.map;
    if (!layout || !map) return fill(this.#controls);
    const { bounds, unit } = layout.answer?.found ?? {};
    map.mark(new Map(layout.roles), bounds, unit);
    void map.showCell(layout.choice.cell ?? "");
    refill(this.#controls, layoutControls(this.draft, layout));
  }

  /** @param {string} id @param {Layout | undefined} layout */
  #showFile(id, layout) {
    this.#shown?.closing.abort();
    const [file, closing] = [this.store.file(id), new AbortController()];
    const pick = (/** @type {Point} */ at) => choosePlate(this.draft, at.join(","));
    const map = file && new LayerMap(file, pick, AbortSignal.any([closing.signal, this.signal]));
    this.#shown = { id, map, closing };
    const body = h("div", { class: "body stack tight" }, this.#remarks, this.#controls);
    fill(this.element, layout && card(layout.name || "Layout file", this.#done, map?.viewport.element, body));
  }

  /** @param {Layout} layout @returns {Child} */
  #remarksOn(layout) {
    // The last answer stands until the next has come, so that the controls below do not jump.
    const { answer } = layout;
    if (!answer) return h("p", { class: "muted" }, "Reading…");
    const { fault, found } = answer;
    const notes = found?.notes.map((note) => notice("warning", `${words(note.code)}.`, note.message));
    if (fault && isAChoice(fault))
      return notice("info", `Choose the plate's ${fault.parameter}.`, "The file has several.");
    if (fault) return [notice("error", `${fault.title}.`, fault.detail), notes, this.#retry(layout)];

    const unit = lengthUnit(this.draft.request);
    const isAllClamped = outerKind(this.draft) === "clamped" && !this.draft.get("/edges/anchors");
    return [
      (found?.count ?? 0) > 1 && notice("info", "The largest plate is in use.", "Click another to pick it."),
      !found?.unit &&
        unit &&
        notice(
          "warning",
          "The file names no unit.",
          `Its numbers are taken as ${unit}. If that is wrong, give its unit below.`,
        ),
      isAllClamped &&
        notice("warning", "The whole outer edge is clamped.", "Pick the anchors' layer, or set the edges below."),
      notes,
    ];
  }

  /** @param {Layout} layout */
  #retry(layout) {
    const again = () => {
      layout.answer = undefined;
      this.draft.amend();
    };
    return h("div", {}, button("Read it again", again));
  }
}

/** @param {Fault} fault */
const isAChoice = ({ choices, parameter = "" }) => Boolean(choices) && ["cell", "layer"].includes(parameter);

/** @param {Layout} layout */
function fileWanted({ name }) {
  if (!name) return notice("info", "This job takes its shapes from a layout file.", "Drop that file here.");
  return notice("info", "The file was not kept through the reload.", `Open ${name} again to change its layers.`);
}
