// The page on which a job is put together and submitted.
import { remember } from "../address.js";
import { get, isLasting } from "../api.js";
import { showCurl } from "../curl.js";
import { fill, h, withCode } from "../dom.js";
import { currentUser } from "../user.js";
import { attempt, button, card, notice } from "../widgets.js";
import { LayoutPanel } from "./layout-panel.js";
import { openCopy, openExample, openFile } from "./open.js";
import { Preview } from "./preview.js";
import { RequestCard, reveal } from "./request-card.js";
import { Store } from "./storage.js";
import { submit } from "./submit.js";
import { exampleMenu, filePicker, undoButtons } from "./toolbar.js";
import { Verdict } from "./verdict.js";
/** @import { Draft } from "./draft.js" */
/** @import { Examples } from "./open.js" */
/** @import { Obstacle } from "./verdict.js" */

const HINT = "Drop a job, GDSII, OASIS, CIF, DXF, SVG or points here.";
const RETRY_ADVICE = "If the job did arrive, pressing Run again makes no second job.";

const tidyAddress = () => remember({ example: null, copy: null });

/**
 * Opens the example or the copy that the address names, once: a reload or Back must not replace the draft.
 * @param {Draft} draft
 * @param {URLSearchParams} query
 * @param {Examples} examples
 * @param {AbortSignal} signal
 */
async function followAddress(draft, query, examples, signal) {
  const [copy, example] = [query.get("copy"), query.get("example") ?? ""];
  if (history.state?.isOpened) return tidyAddress();
  if (copy) await openCopy(draft, copy, examples, signal);
  else if (Object.hasOwn(examples, example)) openExample(draft, example, examples);
  draft.endGesture();
  history.replaceState({ ...history.state, isOpened: true }, "");
  draft.addEventListener("edit", tidyAddress, { signal });
}

/** What the last step did besides the obvious. @param {Store} store @param {AbortSignal} signal */
function remarks(store, signal) {
  const { draft } = store;
  const element = h("div", { class: "stack tight", role: "status" });
  function update() {
    const text = draft.state.remarks?.join(" ");
    fill(
      element,
      text &&
        h(
          "p",
          { class: "notice info" },
          withCode(text),
          " ",
          button("Take it back", () => draft.undo(), "quiet"),
        ),
      !store.isSaved &&
        notice("warning", "A reload would lose this draft.", "It is too large for the browser to keep."),
    );
  }
  draft.addEventListener("edit", update, { signal });
  update();
  return element;
}

/** @param {Store} store @param {() => Obstacle | undefined} obstacle @param {Verdict} verdict @param {AbortSignal} signal */
function runButtons(store, obstacle, verdict, signal) {
  let isSending = false;
  /** @param {() => unknown} action */
  const unlessHeld = (action) => () => (obstacle()?.show ?? action)();
  const curl = button(
    "curl",
    unlessHeld(() => showCurl(store.draft.request)),
  );
  const run = button("Run", unlessHeld(send), "primary");
  run.title = "Ctrl+Enter";

  function update() {
    run.disabled = curl.disabled = isSending || Boolean(obstacle()?.isPassing);
  }
  async function send() {
    isSending = true;
    update();
    try {
      const { id } = await submit(store);
      if (!signal.aborted) location.assign(`#/jobs/${id}`);
    } catch (error) {
      const advice = !isLasting(error) && h("p", {}, RETRY_ADVICE);
      reveal(verdict.refuse(error, advice) ?? verdict.element);
      isSending = false;
      update();
    }
  }
  /** @param {KeyboardEvent} event */
  function onKey(event) {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !document.querySelector("dialog[open]"))
      run.click();
  }
  addEventListener("keydown", onKey, { signal });
  store.draft.addEventListener("edit", update, { signal });
  update();
  return [curl, run];
}

/** @param {URLSearchParams} query @param {AbortSignal} signal */
export async function editorView(query, signal) {
  const user = await currentUser();
  const [examples, { metrics }] = await Promise.all([
    fetch("dashboard/examples.json", { signal }).then((reply) => reply.json()),
    get("metrics", signal),
  ]);
  const store = Store.of(user, Object.values(examples)[0]);
  const { draft } = store;
  await followAddress(draft, query, examples, signal);
  document.title = "New job · Touchdown";

  const [layout, form] = [new LayoutPanel(store, signal), new RequestCard(store, metrics, signal)];
  const picture = new Preview(draft, signal);
  const obstacle = () => layout.obstacle() ?? form.obstacle();
  const verdict = new Verdict(draft, { form, picture, obstacle }, signal);
  // Until the file gives a plate, the picture is of the one before.
  const dim = () => picture.viewport.element.classList.toggle("outdated", Boolean(layout.obstacle()));
  draft.addEventListener("edit", dim, { signal });
  dim();

  /** @param {string} name */
  function showExample(name) {
    openExample(draft, name, examples);
    picture.viewport.fit();
  }
  const tools = [
    exampleMenu(draft, examples, showExample, signal),
    filePicker((file) => attempt(() => openFile(store, file, examples, signal)), signal),
    undoButtons(draft, signal),
    runButtons(store, obstacle, verdict, signal),
  ];
  const title = h("div", {}, h("h1", {}, "New job"), h("span", { class: "muted", title: HINT }, HINT));
  const messages = h("div", { class: "body stack tight" }, verdict.element, remarks(store, signal));
  return h(
    "div",
    { class: "stack" },
    h("header", { class: "page editor-bar" }, title, h("div", { class: "row" }, tools)),
    h(
      "div",
      { class: "editor" },
      h("div", { class: "stack" }, layout.element, form.element),
      card("Plate and skeleton", null, picture.viewport.element, picture.legend, messages, picture.section),
    ),
  );
}
