// The newest jobs, in the side bar.
import { h } from "./dom.js";
import { date } from "./format.js";
import { jobName, progressBar } from "./job/status.js";
import { watchJobs } from "./live-list.js";

/** @param {Job} job */
function detail(job) {
  if (job.status === "running") return progressBar(job);
  return job.status === "succeeded" ? date(job.created_at) : job.status;
}

/** @param {Job} job */
function link(job) {
  const isOpen = location.hash.split("?")[0].includes(job.id);
  return h(
    "a",
    { href: `#/jobs/${job.id}`, "data-job": job.id, "aria-current": isOpen && "page" },
    h("i", { class: `dot ${job.status}`, role: "img", "aria-label": job.status }),
    h("span", {}, jobName(job)),
    h("small", {}, detail(job)),
  );
}

export function recentJobs() {
  const element = h("nav", { class: "recent", "aria-label": "Recent jobs" });
  watchJobs(
    element,
    () => "limit=25",
    ({ jobs }) => [h("h2", {}, "Recent"), jobs.length > 0 ? jobs.map(link) : h("p", {}, "No jobs yet")],
  );
  return element;
}
