// The page's frame, and the view that each URL stands for.
import { accountLine, askAgainIfRefused } from "./account.js";
import { isUnauthenticated, news } from "./api.js";
import { fill, h } from "./dom.js";
import { editorView } from "./editor/view.js";
import { compareView } from "./job/compare.js";
import { jobView } from "./job/view.js";
import { jobsView } from "./job-list.js";
import { recentJobs } from "./recent-jobs.js";
import { restoreScroll, saveScroll } from "./scroll.js";
import { askForToken } from "./token.js";
import { currentUser } from "./user.js";
import { button, emptyState, errorNotice } from "./widgets.js";

const main = h("main", { tabindex: -1 });
const links = [h("a", { href: "#/new" }, "New job"), h("a", { href: "#/jobs" }, "Jobs")];
let leaving = new AbortController();

/** @param {string} path @param {URLSearchParams} query @param {AbortSignal} signal @returns {Promise<Child>} */
async function view(path, query, signal) {
  const [, page = "new", first, second] = path.split("/");
  if (page === "new" || page === "") return editorView(query, signal);
  // What is offered for a job depends on who asks.
  await currentUser();
  signal.throwIfAborted();
  if (page === "jobs") return first ? (await jobView(first, signal)).element : jobsView(query, signal);
  if (page === "compare" && first && second) return compareView(first, second, signal);
  return emptyState("There is no such page", h("a", { href: "#/jobs" }, "See the jobs"));
}

/** @param {unknown} error */
function failedView(error) {
  if (isUnauthenticated(error))
    return emptyState(
      "Sign in to see this page",
      button("Sign in", () => askForToken(true), "primary"),
    );
  return emptyState("This page cannot be shown", errorNotice(error), button("Try again", route));
}

/** @param {boolean} isCompared */
const deletedView = (isCompared) =>
  emptyState(
    isCompared ? "One of these jobs has been deleted" : "This job has been deleted",
    h("p", {}, "Its results are gone from the server."),
    h("a", { href: "#/jobs" }, "See the jobs"),
  );

/** Ends the last view, and shows the next. @param {(signal: AbortSignal) => Promise<Child>} build */
async function show(build) {
  saveScroll();
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  document.title = "Touchdown";
  const content = await build(signal).catch(failedView);
  if (signal.aborted) return;
  fill(main, content);
  restoreScroll(signal);
  if (!document.querySelector("dialog[open]")) main.focus({ preventScroll: true });
}

function route() {
  const [path, query] = location.hash.split("?");
  for (const link of links) link.ariaCurrent = link.hash === (path || "#/new") ? "page" : null;
  askAgainIfRefused();
  news.dispatchEvent(new Event("jobs"));
  void show((signal) => view(path, new URLSearchParams(query), signal));
}

news.addEventListener("deleted", (event) => {
  const [, page, ...ids] = location.hash.split("?")[0].split("/");
  if (!ids.includes(/** @type {CustomEvent<string>} */ (event).detail)) return;
  // They offer what is no longer there.
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  void show(async () => deletedView(page === "compare"));
});

news.addEventListener("token", route);
addEventListener("hashchange", route);

document.body.append(
  h(
    "aside",
    {},
    h(
      "a",
      { class: "brand", href: "#/new" },
      h("img", { src: "dashboard/icon.svg", alt: "" }),
      h("span", {}, "Touchdown"),
    ),
    h("nav", { "aria-label": "Pages" }, links),
    recentJobs(),
    accountLine(),
    h(
      "footer",
      {},
      h("a", { href: "docs/" }, "API"),
      button("Token", () => askForToken(), "quiet"),
    ),
  ),
  main,
);
route();
