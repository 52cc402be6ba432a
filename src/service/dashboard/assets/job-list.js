// The page of all jobs.
import { remember } from "./address.js";
import { h } from "./dom.js";
import { date } from "./format.js";
import { jobActions, jobName, progressBar, runCount, statusBadge } from "./job/status.js";
import { jobSelection, tickBox } from "./job-selection.js";
import { watchJobs } from "./live-list.js";
import { button, card, cells, emptyState, select, table } from "./widgets.js";

const STATUSES = [["", "Any status"], ["queued"], ["running"], ["succeeded"], ["failed"], ["cancelled"]];

/** @param {Record<string, string | undefined>} values those that are empty are left out */
function queryOf(values) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(values)) if (value) query.set(name, value);
  return String(query);
}

/** @param {Job} job */
function row(job) {
  const name = h("a", { class: "name", href: `#/jobs/${job.id}`, title: jobName(job) }, jobName(job));
  return h(
    "tr",
    { "data-job": job.id },
    cells([
      tickBox(job),
      [name, job.owner && h("small", {}, job.owner)],
      statusBadge(job),
      [runCount(job), job.status === "running" && progressBar(job)],
      date(job.created_at),
      h("div", { class: "row end" }, jobActions(job, "quiet")),
    ]),
  );
}

/** @param {URLSearchParams} query @param {AbortSignal} signal */
export function jobsView(query, signal) {
  document.title = "Jobs · Touchdown";
  const filter = { name: query.get("name") ?? "", status: query.get("status") ?? "" };
  // The API pages only towards older jobs, so the way back is the cursor of each page so far.
  let cursors = query.get("cursor")?.split(",") ?? [];

  /** Shows another list in this entry of the history. @param {Partial<typeof filter>} change @param {string[]} trail */
  function replace(change, trail = []) {
    Object.assign(filter, change);
    cursors = trail;
    remember({ name: filter.name || null, status: filter.status || null, cursor: cursors.join() || null });
    void refresh();
  }

  /** Each page is an entry of the history, so that Back returns to it. @param {string} label @param {string[]} trail */
  function pageButton(label, trail) {
    const address = queryOf({ ...filter, cursor: trail.join() });
    return button(label, () => location.assign(address ? `#/jobs?${address}` : "#/jobs"));
  }

  function nothingListed() {
    if (cursors.length > 0) {
      replace({}, cursors.slice(0, -1));
      return null;
    }
    if (filter.name || filter.status)
      return emptyState("No job matches", h("a", { class: "button", href: "#/jobs" }, "Show all jobs"));
    return emptyState("No jobs yet", h("a", { class: "button primary", href: "#/new" }, "Start from an example"));
  }

  /** @param {JobList} list */
  function render({ jobs, next_cursor: older }) {
    if (jobs.length === 0) return nothingListed();
    const pages = [
      cursors.length > 0 && pageButton("Newest", []),
      cursors.length > 1 && pageButton("Newer", cursors.slice(0, -1)),
      older && pageButton("Older", [...cursors, older]),
    ];
    return [
      table(["", "Name", "Status", "Solves", "Submitted", ""], jobs.map(row)),
      pages.some(Boolean) && h("div", { class: "body row" }, pages),
    ];
  }

  const list = h("div", { class: "jobs" });
  const refresh = watchJobs(list, () => queryOf({ ...filter, cursor: cursors.at(-1) }), render, signal);
  const { summary, compare } = jobSelection(list, signal);
  const search = h("input", {
    type: "search",
    placeholder: "Filter by name",
    "aria-label": "Filter by name",
    value: filter.name,
    oninput: (event) => replace({ name: event.target.value }),
  });
  const status = select(STATUSES, filter.status, (value) => replace({ status: value }));
  status.ariaLabel = "Filter by status";
  return h(
    "div",
    { class: "stack" },
    h("header", { class: "page list" }, h("h1", {}, "Jobs"), summary, compare),
    card("Newest first", [search, status], list),
  );
}
