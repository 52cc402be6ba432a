// Takes the draft's shapes from a layout file, whose cell and layers the user picks.
import { faultOf, post } from "../api.js";
import { fill, h } from "../dom.js";
import { counted, number, words } from "../format.js";
import { button, card, checkbox, errorNotice, labelled, notice, select } from "../widgets.js";
import { fieldRow } from "./fields.js";
import { realEdges } from "./form.js";
/** @import { Draft } from "./draft.js" */

const ROLES = [
  ["", "Not used"],
  ["layer", "Plate"],
  ["minus", "Subtract"],
  ["anchors", "Anchors"],
  ["electrode", "Electrode"],
];

export class LayoutFile {
  /** What each layer is for. @type {Map<string, string>} */ #roles = new Map();
  /** @type {string[]} */ #cells = [];
  /** @type {Outlines | undefined} */ #outlines;
  #choice = { cell: "", plate: 0, keepPolygons: false };
  #reading = new AbortController();
  #isApplied = false;

  /** @param {File} file @param {Draft} draft @param {HTMLElement} element where to show the choices */
  constructor(file, draft, element) {
    this.file = file;
    this.draft = draft;
    this.element = element;
  }

  close() {
    this.#reading.abort();
    fill(this.element);
  }

  /** @param {string} role */
  #layers(role) {
    return [...this.#roles]
      .filter(([, given]) => given === role)
      .map(([name]) => name)
      .join(",");
  }

  /** @param {string} layer @param {string} minus @param {AbortSignal} signal @returns {Promise<Outlines>} */
  #ask(layer, minus, signal) {
    const wanted = { cell: this.#choice.cell, layer, minus, keep_polygons: String(this.#choice.keepPolygons) };
    return post(
      `outlines?${new URLSearchParams(Object.entries(wanted).filter(([, value]) => value))}`,
      this.file,
      signal,
    );
  }

  async read() {
    this.#reading.abort();
    this.#reading = new AbortController();
    const { signal } = this.#reading;
    if (!this.element.hasChildNodes()) this.#show(h("p", { class: "muted" }, "Reading…"));
    try {
      const outlines = await this.#ask(this.#layers("layer"), this.#layers("minus"), signal);
      const [anchors, electrode] = await Promise.all(
        [this.#layers("anchors"), this.#layers("electrode")].map(async (layer) =>
          layer ? (await this.#ask(layer, "", signal)).plates.map((plate) => plate.geometry) : undefined,
        ),
      );
      [this.#outlines, this.#cells] = [outlines, outlines.cells];
      if (this.#roles.size === 0) this.#roles = new Map(outlines.layers.map((name) => [name, "layer"]));
      const plate = outlines.plates[this.#choice.plate] ?? outlines.plates[0];
      if (plate) this.#apply(plate.geometry, anchors, electrode);
      this.#show(
        plate
          ? outlines.notes.map((note) => notice("warning", `${words(note.code)}.`, note.message))
          : notice("error", "No plate.", "These layers enclose nothing."),
      );
    } catch (error) {
      if (signal.aborted) return;
      const { parameter, choices } = faultOf(error);
      if (choices && parameter === "cell") this.#cells = choices;
      if (choices && parameter === "layer")
        this.#roles = new Map(choices.map((name) => [name, this.#roles.get(name) ?? ""]));
      this.#show(
        choices ? notice("info", `Choose the plate's ${parameter}.`, "The file has several.") : errorNotice(error),
      );
    }
  }

  /** @param {Unchecked} geometry @param {Unchecked[]} [anchors] @param {Unchecked[]} [electrode] */
  #apply(geometry, anchors, electrode) {
    const { draft } = this;
    // The loads and edges of another plate would mean nothing for this one.
    if (!this.#isApplied) draft.replace({ name: this.file.name, geometry, pull_in: true });
    this.#isApplied = true;
    draft.unit = this.#outlines?.unit ?? undefined;
    if (anchors && !draft.get("/edges")) draft.reshape(realEdges(draft, "free"));
    draft.reshape({ "/geometry": geometry, "/edges/anchors": anchors, "/electrode": electrode });
  }

  /** @param {Child} remarks */
  #show(remarks) {
    /** @param {Partial<{cell: string, plate: number, keepPolygons: boolean}>} change */
    const choose = (change) => {
      Object.assign(this.#choice, change);
      if (change.cell) this.#roles.clear();
      void this.read();
    };
    const { plates = [], unit, cell } = this.#outlines ?? {};
    const cells = [["", "–"], ...this.#cells.map((name) => [name])];
    const plateOptions = plates.map((plate, index) => [
      String(index),
      `${index + 1}: area ${number(plate.area)}, ${counted(plate.hole_count, "hole")}`,
    ]);
    const layers = [...this.#roles].map(([name, role]) =>
      labelled(
        `Layer ${name}`,
        select(ROLES, role, (next) => {
          this.#roles.set(name, next);
          choose({});
        }),
      ),
    );
    const focused = [...this.element.querySelectorAll("select")].findIndex((menu) => menu === document.activeElement);
    fill(
      this.element,
      card(
        this.file.name,
        button("Done", () => this.close(), "quiet"),
        h(
          "div",
          { class: "body stack tight" },
          remarks,
          this.#cells.length > 1 &&
            labelled(
              "Cell",
              select(cells, this.#choice.cell || (cell ?? ""), (name) => choose({ cell: name })),
            ),
          layers.length > 1 && h("div", { class: "layers" }, layers),
          plates.length > 1 &&
            labelled(
              "Plate",
              select(plateOptions, String(this.#choice.plate), (index) => choose({ plate: Number(index) })),
            ),
          this.#outlines &&
            fieldRow(
              checkbox("Keep polygons as drawn", this.#choice.keepPolygons, (keepPolygons) => choose({ keepPolygons })),
              h("span", { class: "muted" }, unit ? `Unit: ${unit}` : "The file names no unit"),
            ),
        ),
      ),
    );
    this.element.querySelectorAll("select")[focused]?.focus();
  }
}
