// What only a varied design has: the choice of a metric, and what can be done with a variant.
import { download, get, jobPath, post } from "../api.js";
import { fill, h } from "../dom.js";
import { attempt, button, labelled, select } from "../widgets.js";
/** @import { Panel, Sweep } from "./sweep.js" */

/** Leaves room in a job's name for what is added to it. */
const NAME_LETTERS = 150;

/** For the chosen variant. @param {Sweep} sweep */
export function variantActions({ job, variant }) {
  if (!variant) return [];
  const path = `${jobPath(job.id)}/variants/${variant.index}`;
  const name = `${[...(job.name ?? "Job")].slice(0, NAME_LETTERS).join("")}, variant ${variant.index}`;
  const opener = button(`Open variant ${variant.index} as a job`, async () => {
    opener.disabled = true;
    await attempt(async () => {
      const request = await get(`${path}/request`);
      location.assign(`#/jobs/${(await post("jobs", { ...request, name })).id}`);
    });
    // On success it stays off, since this page lingers until the next has loaded.
    opener.disabled = !location.hash.includes(job.id);
  });
  /** @param {string} part */
  const save = (part) => attempt(() => download(`${path}/${part}`, `variant${variant.index}-${part}.json`));
  return [
    !variant.error && opener,
    ["result", "request"].map((part) => button(`Its ${part} (JSON)`, () => save(part), "quiet")),
  ];
}

/** @param {Sweep} sweep @returns {Panel} */
export function metricPanel(sweep) {
  const element = h("div", { class: "row" });
  function update() {
    const metrics = sweep.description?.metrics ?? [];
    element.hidden = metrics.length < 2;
    // A menu is rebuilt only with its options, or it would close under the pointer.
    if (element.querySelectorAll("option").length !== metrics.length) {
      const options = metrics.map(({ name, label }) => [name, label]);
      const menu = select(options, "", (metric) => sweep.choose({ metric }));
      fill(element, labelled("Metric", menu));
    }
    const chosen = metrics.find(({ name }) => name === sweep.choice.metric) ?? metrics[0];
    const menu = element.querySelector("select");
    if (menu && menu.value !== chosen.name) menu.value = chosen.name;
  }
  return { element, update };
}
