// How a job's state is shown, and what can be done to a job.
import { announceDeleted, call, isNotFound, jobPath, news } from "../api.js";
import { h } from "../dom.js";
import { counted } from "../format.js";
import { mayChange } from "../user.js";
import { attempt, button, openDialog } from "../widgets.js";

/** @param {Job} job */
export const isActive = (job) => job.status === "queued" || job.status === "running";

/** @param {Job} job */
export const jobName = (job) => job.name || `Job ${job.id.slice(-6)}`;

/** @param {Job} job */
export const statusBadge = (job) =>
  h("span", { class: `badge ${job.status}` }, h("i", { class: `dot ${job.status}` }), job.status);

/** @param {Job} job */
export const progressBar = (job) => h("progress", { value: job.progress, max: 1, "aria-label": "Progress" });

/** @param {Job} job */
export const runCount = ({ run_counts: { total, finished, failed } }, noun = "solve") =>
  (finished < total ? `${finished} of ` : "") + counted(total, noun) + (failed > 0 ? `, ${failed} failed` : "");

/** @param {Job} job */
async function cancel(job) {
  await call(`${jobPath(job.id)}/cancel`, { method: "POST" });
  news.dispatchEvent(new Event("jobs"));
}

/** @param {Job} job */
async function remove(job) {
  try {
    await call(jobPath(job.id), { method: "DELETE" });
  } catch (error) {
    // It was deleted from elsewhere first.
    if (!isNotFound(error)) throw error;
  }
  if (location.hash.split("?")[0].includes(job.id)) location.assign("#/jobs");
  announceDeleted(job.id);
}

/** @param {Job} job */
function confirmDeletion(job) {
  function confirm() {
    dialog.close();
    void attempt(() => remove(job));
  }
  const dialog = openDialog(
    "Delete this job?",
    h(
      "div",
      { class: "body stack" },
      h("p", {}, h("strong", {}, jobName(job)), " and its results will be removed for good."),
      h(
        "div",
        { class: "row" },
        button("Delete job", confirm, "danger"),
        button("Keep", () => dialog.close()),
      ),
    ),
  );
}

/** @param {Job} job */
export const jobActions = (job, kind = "") => [
  mayChange(job) && isActive(job) && button("Cancel", () => attempt(() => cancel(job)), kind),
  h("a", { class: `button ${kind}`, href: `#/new?copy=${job.id}` }, "Edit a copy"),
  mayChange(job) && button("Delete", () => confirmDeletion(job), kind),
];
