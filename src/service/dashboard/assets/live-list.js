// A list of jobs that follows the server.
import { get, isUnauthenticated, news } from "./api.js";
import { fill, h } from "./dom.js";
import { paced, poll } from "./timing.js";
import { errorNotice } from "./widgets.js";

const REFRESH_PAUSE = 200;

/** @param {Element | null} control */
const controlKey = (control) => `${control?.closest("[data-job]")?.getAttribute("data-job")} ${control?.textContent}`;

/**
 * Focuses the same control of the same job after a redraw.
 * @param {HTMLElement} element
 * @param {() => void} redraw
 */
function keepingFocus(element, redraw) {
  const focused = element.contains(document.activeElement) && controlKey(document.activeElement);
  redraw();
  const control =
    focused && [...element.querySelectorAll("a, button, input")].find((each) => controlKey(each) === focused);
  if (control instanceof HTMLElement) control.focus({ preventScroll: true });
}

/** @param {unknown} error */
const failure = (error) =>
  isUnauthenticated(error) ? h("p", { class: "body muted" }, "Sign in to see the jobs.") : errorNotice(error);

/**
 * Keeps `element` up to date, and returns a trigger to do so at once.
 * @param {HTMLElement} element
 * @param {() => string} query
 * @param {(list: JobList) => Child} render
 * @param {AbortSignal} [signal]
 */
export function watchJobs(element, query, render, signal) {
  let shown = "";
  const refresh = paced(REFRESH_PAUSE, async () => {
    const asked = query();
    try {
      const list = await get(`jobs?${asked}`, signal);
      if (asked !== query()) return;
      const state = JSON.stringify([list, location.hash.split("?")[0], asked]);
      if (state !== shown) keepingFocus(element, () => fill(element, render(list)));
      shown = state;
    } catch (error) {
      shown = "";
      fill(element, failure(error));
    }
  });
  poll(refresh, signal);
  news.addEventListener("jobs", refresh, { signal });
  void refresh();
  return refresh;
}
