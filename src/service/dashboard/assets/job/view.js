// A job's page, which fills as the runs arrive.
import { get, jobPath, news } from "../api.js";
import { showCurl } from "../curl.js";
import { fill, h } from "../dom.js";
import { date, duration } from "../format.js";
import { paced } from "../timing.js";
import { button, errorNotice, notice } from "../widgets.js";
import { chartsPanel } from "./charts.js";
import { showDownloads, summaryLink } from "./downloads.js";
import { follow } from "./feed.js";
import { fieldPanel } from "./field.js";
import { figuresPanel } from "./figures.js";
import { mapPanel } from "./map.js";
import { runPanel } from "./run.js";
import { statesPanel } from "./states.js";
import { steerPanel } from "./steer.js";
import { isActive, jobActions, jobName, runCount, statusBadge } from "./status.js";
import { Sweep } from "./sweep.js";
import { tablesPanel } from "./tables.js";
import { metricPanel } from "./variants.js";
/** @import { Panel } from "./sweep.js" */

/** Browsers refuse frequent changes to the URL. */
const ADDRESS_PAUSE = 350;
const CHARTS_BESIDE_MAP = 2;

/** @param {Sweep} sweep */
function byline({ job, request }) {
  const took =
    job.started_at &&
    job.finished_at &&
    `took ${duration((Date.parse(job.finished_at) - Date.parse(job.started_at)) / 1000)}`;
  const share = job.status === "running" && `${Math.floor(100 * job.progress)}%`;
  return [
    share,
    job.run_counts.total > 0 && runCount(job, request.vary ? "variant" : "run"),
    date(job.created_at),
    took,
    job.owner,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @param {Sweep} sweep */
function heading(sweep) {
  const [badge, details, actions, failure] = [
    h("span"),
    h("span", { class: "muted" }),
    h("div", { class: "row" }),
    h("div"),
  ];
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const title = h("div", {}, h("h1", {}, jobName(sweep.job)), h("div", { class: "row" }, badge, details));
  let status = "";
  function update() {
    const { job } = sweep;
    details.textContent = byline(sweep);
    Object.assign(bar, { value: job.progress, hidden: !isActive(job) });
    // Buttons are rebuilt only with the status, or they would vanish under a click.
    if (job.status + job.waiting_for === status) return;
    status = job.status + job.waiting_for;
    fill(badge, statusBadge(job));
    fill(
      actions,
      summaryLink(job),
      button("Download", () => showDownloads(sweep)),
      button("curl", () => showCurl(sweep.request)),
      jobActions(job),
    );
    fill(
      failure,
      job.error && notice("error", "The job failed.", job.error),
      job.waiting_for && notice("warning", "No worker can do this job yet.", `It waits for ${job.waiting_for}`),
    );
    news.dispatchEvent(new Event("jobs"));
  }
  update();
  return {
    element: h("div", { class: "stack" }, h("header", { class: "page" }, title, actions), bar, failure),
    update,
  };
}

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {{panels: Panel[], rows: Child[]}} */
function singleLayout(sweep, signal) {
  const panels = [
    figuresPanel(sweep),
    mapPanel(sweep, signal),
    chartsPanel(sweep, signal, { kind: "curves", to: CHARTS_BESIDE_MAP }),
    fieldPanel(sweep, signal),
    runPanel(sweep, signal),
    chartsPanel(sweep, signal, { kind: "plots", from: CHARTS_BESIDE_MAP }),
    statesPanel(sweep, signal),
    tablesPanel(sweep),
  ];
  const [figures, map, curves, field, run, ...rest] = panels.map((panel) => panel.element);
  const ofRuns = sweep.job.run_counts.total > 0 && h("div", { class: "pair" }, field, run);
  if (!sweep.request.steer) return { panels, rows: [figures, h("div", { class: "pair" }, map, curves), ofRuns, rest] };
  const steered = steerPanel(sweep, signal);
  const beforeAndAfter = h("div", { class: "pair" }, map, steered.element);
  return { panels: [...panels, steered], rows: [figures, beforeAndAfter, curves, ofRuns, rest] };
}

/** @param {Sweep} sweep @param {AbortSignal} signal */
function variedLayout(sweep, signal) {
  const panels = [
    figuresPanel(sweep),
    metricPanel(sweep),
    chartsPanel(sweep, signal, { kind: "plots" }),
    tablesPanel(sweep),
    mapPanel(sweep, signal),
  ];
  return { panels, rows: panels.map((panel) => panel.element) };
}

/**
 * @param {string} id
 * @param {AbortSignal} signal
 * @param {string} prefix of its names in the URL, when beside another job
 */
export async function jobView(id, signal, prefix = "") {
  const [job, request] = await Promise.all([get(jobPath(id), signal), get(`${jobPath(id)}/request`, signal)]);
  document.title = `${prefix ? "Comparison" : jobName(job)} · Touchdown`;
  const sweep = new Sweep(job, request, prefix);
  const [head, trouble] = [heading(sweep), h("div")];
  const { panels, rows } = (request.vary ? variedLayout : singleLayout)(sweep, signal);
  const update = () => panels.forEach((panel) => panel.update());
  const keepInAddress = paced(ADDRESS_PAUSE, async () => {
    if (!signal.aborted && location.hash.includes(id)) sweep.keepInAddress();
  });
  sweep.addEventListener("change", update);
  sweep.addEventListener("change", keepInAddress);
  update();
  void follow(sweep, signal, {
    job(latest) {
      sweep.job = latest;
      head.update();
    },
    trouble: (error) => fill(trouble, error !== null && errorNotice(error)),
  });
  const element = h(
    "article",
    { class: "job stack" },
    h("div", { class: "stack" }, head.element, trouble, rows[0]),
    rows.slice(1),
  );
  return { element, sweep };
}
