// Says whether the draft can run, and at what cost, as the server judges it.
import { faultOf, post } from "../api.js";
import { fill, h } from "../dom.js";
import { counted, duration, number, sentence, words } from "../format.js";
import { paced } from "../timing.js";
import { notice } from "../widgets.js";
import { labelOf } from "./fields.js";
/** @import { Draft } from "./draft.js" */
/** @import { Preview } from "./preview.js" */
/** @import { RequestCard } from "./request-card.js" */

/**
 * Something on the page that the request does not hold yet, so that it must not be run.
 * @typedef {{text: string, show: () => void, isPassing?: boolean}} Obstacle
 */

const CHECK_PAUSE_MILLISECONDS = 200;

/** @param {Estimate} estimate @param {Unchecked} request */
function cost({ runs, variants, cpu_seconds: seconds, megabytes }, request) {
  if (!(seconds > 0)) return "Nothing is asked but the skeleton.";
  const asked = [
    request.pull_in && "pull-in",
    request.modes && "modes",
    request.ramp && "a ramp",
    request.waveform && "a waveform",
    request.response && "small signals",
    request.circuit && "a circuit model",
    request.steer && "a search for holes",
    request.limiters?.hold_to && "stops",
    runs > 0 && counted(runs, "run"),
  ];
  const work = variants > 0 ? counted(variants, "variant") : new Intl.ListFormat("en-GB").format(asked.filter(Boolean));
  return `${sentence(work)}, roughly ${duration(seconds, 1)} of CPU and ${number(megabytes, 1)} MB.`;
}

/** @param {"warning" | "info"} kind @param {Note[]} notes */
const notices = (kind, notes = []) => notes.map((note) => notice(kind, `${words(note.code)}.`, note.message));

export class Verdict {
  #headline = h("div");
  #details = h("div", { class: "stack tight" });
  element = h("div", { class: "stack tight", "aria-live": "polite" }, this.#headline, this.#details);
  #check = paced(CHECK_PAUSE_MILLISECONDS, () => this.#ask());

  /**
   * @param {Draft} draft
   * @param {{form: RequestCard, picture: Preview, obstacle: () => Obstacle | undefined}} page
   * @param {AbortSignal} signal
   */
  constructor(draft, page, signal) {
    this.draft = draft;
    this.page = page;
    this.signal = signal;
    draft.addEventListener("edit", () => this.#update(), { signal });
    this.#update();
  }

  /** @param {unknown} error @param {Child} [advice] @returns {HTMLElement | undefined} the field at fault */
  refuse(error, advice) {
    const fault = faultOf(error);
    const field = this.#mark(fault);
    const title = (field && labelOf(field)) || fault.pointer || fault.title;
    this.#show(notice("error", `${title}.`, fault.detail), advice);
    return field;
  }

  /** @param {Fault} [fault] */
  #mark(fault) {
    this.page.picture.mark(fault?.place);
    return this.page.form.mark(fault);
  }

  /** @param {Child} headline @param {Child[]} details */
  #show(headline, ...details) {
    this.element.ariaBusy = null;
    fill(this.#headline, headline);
    fill(this.#details, details);
  }

  #update() {
    const obstacle = this.page.obstacle();
    if (obstacle) {
      this.#mark();
      const { text, isPassing } = obstacle;
      return this.#show(isPassing ? h("p", { class: "verdict" }, text) : notice("warning", "Cannot run yet.", text));
    }
    // The last warnings stay, dimmed, so that the picture does not jump at each key.
    this.element.ariaBusy = "true";
    fill(this.#headline, h("p", { class: "verdict" }, "Checking…"));
    void this.#check();
  }

  async #ask() {
    const { draft, page, signal } = this;
    const { body } = draft;
    const isStale = () => signal.aborted || body !== draft.body || page.obstacle();
    if (isStale()) return;
    try {
      const skeleton = await page.picture.fetchSkeleton();
      const estimate = await post("jobs?dry_run=true", new Blob([body]), signal);
      if (isStale()) return;
      this.#mark();
      const ready = h("p", { class: "verdict" }, h("strong", {}, "Ready. "), cost(estimate, draft.request));
      this.#show(ready, notices("warning", estimate.warnings), notices("info", skeleton.outline_notes));
    } catch (error) {
      if (!isStale()) this.refuse(error);
    }
  }
}
