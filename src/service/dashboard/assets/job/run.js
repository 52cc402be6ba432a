// The description of the chosen run.
import { RETRY_MILLISECONDS, faultOf, get, isLasting, jobPath } from "../api.js";
import { fill, h } from "../dom.js";
import { paced } from "../timing.js";
import { card, notice } from "../widgets.js";
import { noticeOf, remarkOn } from "./figures.js";
import { tablePage } from "./tables.js";
/** @import { Panel, Sweep } from "./sweep.js" */

/** @param {Description} description */
function contents({ notices, sections: [{ title, reason, figures, tables }] }) {
  const facts = figures.map((figure) => [
    h("dt", {}, figure.label),
    h("dd", {}, figure.text, figure.remark && " · ", h("span", { class: "muted" }, remarkOn(figure))),
  ]);
  const doubts = [reason && notice("error", "Failed.", reason), notices.map(noticeOf)];
  return [
    h("div", { class: "body stack" }, h("h3", {}, title), doubts, !reason && h("dl", {}, facts)),
    tables.map((each) => each.row_count > 0 && [h("h3", { class: "body" }, each.title), tablePage(each)]),
  ];
}

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {Panel} */
export function runPanel(sweep, signal) {
  const body = h("div");
  const say = (/** @type {string} */ text) => fill(body, h("p", { class: "body muted" }, text));
  /** @type {number | undefined} */
  let wanted;

  /** @type {() => Promise<void>} */
  const load = paced(0, async () => {
    const index = wanted;
    try {
      const description = await get(`${jobPath(sweep.job.id)}/runs/${index}/description`, signal);
      if (index !== wanted) return;
      fill(body, contents(description));
      sweep.receiveRun(description);
    } catch (error) {
      if (signal.aborted) return;
      say(`${faultOf(error).title}.`);
      if (!isLasting(error)) setTimeout(load, RETRY_MILLISECONDS);
    }
  });

  function update() {
    const index = sweep.run?.index;
    if (index === undefined) return say(sweep.absence("No run has finished."));
    if (index === wanted) return;
    wanted = index;
    void load();
  }
  return { element: card("Chosen run", null, body), update };
}
