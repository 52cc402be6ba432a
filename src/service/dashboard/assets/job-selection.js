// The jobs that are ticked for a comparison. They outlast a change of page or filter, Back and a reload.
import { announceDeleted, get, isNotFound, jobPath, news } from "./api.js";
import { fill, h } from "./dom.js";
import { jobName } from "./job/status.js";
import { paced, poll } from "./timing.js";
import { button } from "./widgets.js";

const STORAGE_KEY = "touchdown.ticked";
const MOST_NAMED = 2;

/** Each job's name by its id, in the order of ticking. @type {Map<string, string>} */
const ticked = new Map(JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]"));
const changes = new EventTarget();

function save() {
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...ticked]));
  changes.dispatchEvent(new Event("change"));
}

function untickAll() {
  ticked.clear();
  save();
}

news.addEventListener("token", untickAll);
news.addEventListener("deleted", (event) => {
  if (ticked.delete(/** @type {CustomEvent<string>} */ (event).detail)) save();
});

/** @param {Job} job */
export function tickBox(job) {
  function onchange() {
    if (!ticked.delete(job.id)) ticked.set(job.id, jobName(job));
    save();
  }
  const label = `Compare ${jobName(job)}`;
  return h("input", { type: "checkbox", value: job.id, checked: ticked.has(job.id), "aria-label": label, onchange });
}

/** A ticked job may be on another page, so they are named. */
function tickedText() {
  if (ticked.size > MOST_NAMED) return `${ticked.size} jobs are ticked. Leave two.`;
  return `Ticked: ${[...ticked.values()].join(" and ")}`;
}

/**
 * The ticks in a list, and the controls that act on them.
 * @param {HTMLElement} list
 * @param {AbortSignal} signal
 */
export function jobSelection(list, signal) {
  const summary = h("div", { class: "ticked" });
  const compare = button("Compare two", async () => {
    await untickDeleted([...ticked.keys()]);
    if (ticked.size === 2 && !signal.aborted) location.assign(`#/compare/${[...ticked.keys()].join("/")}`);
  });
  const boxes = () => [...list.querySelectorAll("input")];

  function update() {
    compare.disabled = ticked.size !== 2;
    for (const box of boxes()) box.checked = ticked.has(box.value);
    fill(summary, ticked.size > 0 && [h("span", {}, tickedText()), button("Untick all", untickAll, "quiet")]);
  }

  /** @param {string[]} ids */
  async function untickDeleted(ids) {
    for (const id of ids) await get(jobPath(id), signal).catch((error) => isNotFound(error) && announceDeleted(id));
  }

  /** A ticked job that the list lacks is either on another page or deleted. */
  const checkUnlisted = paced(0, () => {
    const listed = new Set(boxes().map((box) => box.value));
    return untickDeleted([...ticked.keys()].filter((id) => !listed.has(id)));
  });

  new MutationObserver(checkUnlisted).observe(list, { childList: true });
  poll(checkUnlisted, signal);
  changes.addEventListener("change", update, { signal });
  update();
  return { summary, compare };
}
