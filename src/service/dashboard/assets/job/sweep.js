// What the panels of a job's page share: the result so far, its description, and what is chosen.
import { recall, remember } from "../address.js";
import { colour } from "../draw/colour.js";
import { extent, fraction, sizeOf, spansDecades } from "../draw/scale.js";
import { lengthUnit, loadValue } from "../format.js";
import { shapesOf } from "./shapes.js";

/** @typedef {{element: HTMLElement, update: () => void}} Panel */
/** @typedef {Record<"run" | "snapshot" | "shape" | "variant" | "metric", string | null>} Choice */

/** Fires `change`, and `metric` when another is chosen. */
export class Sweep extends EventTarget {
  /** @type {Result} */ result = { runs: [] };
  /** @type {Description | undefined} */ description;
  /** In order of load. @type {Run[]} */ runs = [];
  range = [0, 0];
  size = 1;
  /** @type {Map<number, Run>} */ #runsByIndex = new Map();
  /** @type {Chart[]} */ #chartsOfRun = [];
  /**
   * What is shown until the user chooses. It stays, whatever arrives later.
   * @type {{run?: number, shape?: string, variant?: number}}
   */
  #first = {};

  /** @param {Job} job @param {Unchecked} request @param {string} prefix of this job's names in the URL */
  constructor(job, request, prefix) {
    super();
    this.job = job;
    this.request = request;
    this.prefix = prefix;
    this.unit = lengthUnit(request);
    this.loadName = request.device ? "Voltage (V)" : "ε";
    /** @type {Choice} */
    this.choice = {
      run: recall(`${prefix}run`),
      snapshot: recall(`${prefix}snapshot`),
      shape: recall(`${prefix}shape`),
      variant: recall(`${prefix}variant`),
      metric: recall(`${prefix}metric`),
    };
  }

  /** @param {Result} result @param {Description} description */
  receive(result, description) {
    Object.assign(this, { result, description });
    this.runs = result.runs.toSorted((a, b) => loadValue(a) - loadValue(b));
    this.#runsByIndex = new Map(result.runs.map((run) => [run.index, run]));
    this.range = extent(this.runs.map(loadValue));
    if (result.skeleton) this.size = sizeOf(result.skeleton.outline.flat());
    this.#first.run ??= (result.runs.find((run) => run.outcome === "touchdown") ?? result.runs[0])?.index;
    this.#first.shape ??= shapesOf(result)[0]?.path;
    this.#first.variant ??= result.variants?.[0]?.index;
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Description} description of the chosen run */
  receiveRun(description) {
    this.#chartsOfRun = description.sections.flatMap((section) => section.charts);
    this.dispatchEvent(new Event("change"));
  }

  /** @param {Partial<Choice>} choice */
  choose(choice) {
    const { metric } = this.choice;
    Object.assign(this.choice, choice);
    if (this.choice.metric !== metric) this.dispatchEvent(new Event("metric"));
    this.dispatchEvent(new Event("change"));
  }

  keepInAddress() {
    remember(Object.fromEntries(Object.entries(this.choice).map(([name, value]) => [this.prefix + name, value])));
  }

  /** @param {Run} run */
  pick(run) {
    this.choose({ run: String(run.index) });
  }

  /** The chosen run's take the place of another run's. */
  get charts() {
    const ofJob = this.description?.sections.flatMap((section) => section.charts) ?? [];
    return [...new Map([...ofJob, ...this.#chartsOfRun].map((chart) => [chart.name, chart])).values()];
  }

  get tables() {
    return this.description?.sections.flatMap((section) => section.tables) ?? [];
  }

  /** @returns {Run | undefined} */
  get run() {
    return this.#runsByIndex.get(Number(this.choice.run ?? NaN)) ?? this.#runsByIndex.get(this.#first.run ?? NaN);
  }

  /** @returns {Variant | undefined} */
  get variant() {
    const { variants = [], found } = this.result;
    const withIndex = (/** @type {number | undefined} */ wanted) => variants.find(({ index }) => index === wanted);
    return withIndex(Number(this.choice.variant ?? found?.index)) ?? withIndex(this.#first.variant);
  }

  /** Its place in the chosen run's list, or null for the stop. */
  get snapshot() {
    const index = Number(this.choice.snapshot ?? NaN);
    return this.run?.snapshots[index] === undefined ? null : index;
  }

  /** Among those that belong to no run. A link may give its place instead of its path. */
  get shape() {
    const [all, wanted] = [shapesOf(this.result), this.choice.shape ?? this.#first.shape];
    return all.find(({ path }, place) => wanted === path || wanted === String(place));
  }

  /**
   * The chosen field's path below the job's.
   * @param {string} file
   */
  runFile(file) {
    return `runs/${this.run?.index}/${file}${this.snapshot === null ? "" : `?snapshot=${this.snapshot}`}`;
  }

  /** @param {Load} load */
  colour(load) {
    return colour(fraction(loadValue(load), this.range, spansDecades(this.range)));
  }

  /** @param {number | null | undefined} index */
  colourOfRun(index) {
    const run = this.#runsByIndex.get(index ?? NaN);
    return run && this.colour(run);
  }

  /**
   * What to say in place of something that is missing. It goes by the description, since the job's status comes
   * before its result.
   * @param {string} atTheEnd
   */
  absence(atTheEnd) {
    if (!this.description) return "Loading…";
    if (this.description.state === "not_reached") return "Waiting for the solver…";
    return this.description.state === "cancelled" ? `${atTheEnd} ${this.description.reason}` : atTheEnd;
  }
}
