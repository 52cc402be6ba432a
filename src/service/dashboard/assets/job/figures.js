// A description's figures, after every reason to doubt them.
import { fill, h, withCode } from "../dom.js";
import { notice } from "../widgets.js";
/** @import { Panel, Sweep } from "./sweep.js" */

/** Why a figure is not computed, in short. A notice gives its section's reason in full. */
const ABSENCES = { not_reached: "not reached yet", cancelled: "the job was cancelled", failed: "the solver failed" };

/** @param {Figure} figure */
export const remarkOn = ({ state, remark }) => withCode(Object(ABSENCES)[state] ?? remark);

/** @param {Notice} each */
export const noticeOf = ({ severity, title, message }) =>
  notice(severity === "warning" ? "warning" : "info", `${title}.`, message);

/** @param {Figure} figure */
const figureCard = (figure) =>
  h(
    "div",
    { class: `card figure ${figure.state === "computed" ? "" : "absent"}` },
    h("span", {}, figure.label),
    h("b", {}, figure.text),
    h("small", {}, remarkOn(figure)),
  );

/** The page's heading has the job's own error, and its progress. @param {Description} description */
function reasons({ reason, sections }) {
  const incomplete = sections.filter((section) => section.state !== "not_reached" && section.reason !== reason);
  return incomplete.map(
    (section) =>
      section.reason && notice(section.state === "failed" ? "error" : "info", `${section.title}.`, section.reason),
  );
}

/** @param {Sweep} sweep @returns {Panel} */
export function figuresPanel(sweep) {
  const element = h("div", { class: "stack" });
  /** @type {Description | undefined} */
  let shown;
  function update() {
    if (!sweep.description || sweep.description === shown) return;
    shown = sweep.description;
    const cards = shown.sections.flatMap((section) => section.figures).map(figureCard);
    fill(element, reasons(shown), shown.notices.map(noticeOf), h("div", { class: "figures" }, cards));
  }
  return { element, update };
}
