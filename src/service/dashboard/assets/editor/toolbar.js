// The editor's controls that act on the whole draft.
import { h } from "../dom.js";
import { button, select } from "../widgets.js";
/** @import { Draft } from "./draft.js" */
/** @import { Examples } from "./open.js" */

/** @param {Draft} draft @param {AbortSignal} signal */
export function undoButtons(draft, signal) {
  const [undo, redo] = [button("Undo", () => draft.undo()), button("Redo", () => draft.redo())];
  [undo.title, redo.title] = ["Ctrl+Z", "Ctrl+Shift+Z"];
  function update() {
    undo.disabled = draft.timeline.past.length === 0;
    redo.disabled = draft.timeline.future.length === 0;
  }
  /** Also within a field, since the browser's own undo knows nothing of the draft. @param {KeyboardEvent} event */
  function onKey(event) {
    const key = event.key?.toLowerCase();
    const isShortcut = (event.ctrlKey || event.metaKey) && !event.altKey && ["z", "y"].includes(key);
    if (!isShortcut || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) draft.redo();
    else draft.undo();
  }
  addEventListener("keydown", onKey, { signal });
  draft.addEventListener("edit", update, { signal });
  update();
  return [undo, redo];
}

/** @param {Draft} draft @param {Examples} examples @param {(name: string) => void} open @param {AbortSignal} signal */
export function exampleMenu(draft, examples, open, signal) {
  const options = Object.entries(examples).map(([file, { name }]) => [file, name]);
  const menu = select([["", "Examples…"], ...options], "", (name) => name && open(name));
  menu.ariaLabel = "Example";
  // On a closed menu these keys would pick an example, and so replace the draft. They open the list instead.
  menu.addEventListener("keydown", (event) => {
    const picks = /^(Arrow.*|Page.*|Home|End|\S)$/.test(event.key) && !(event.ctrlKey || event.metaKey || event.altKey);
    if (!picks || !("showPicker" in menu)) return;
    event.preventDefault();
    menu.showPicker();
  });
  function update() {
    menu.value = Object.keys(examples).find((name) => JSON.stringify(examples[name]) === draft.body) ?? "";
  }
  draft.addEventListener("edit", update, { signal });
  update();
  return menu;
}

/** @param {File} file */
const isJob = (file) => /\.json$/i.test(file.name);

/** A button that picks a file. One may also be dropped anywhere. @param {(file: File) => Promise<void>} open @param {AbortSignal} signal */
export function filePicker(open, signal) {
  /** @param {{target: HTMLInputElement}} event */
  async function onchange({ target }) {
    const file = target.files?.[0];
    if (file) await open(file);
    target.value = "";
  }
  /** @param {DragEvent} event */
  async function onDrag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", event.type === "dragover");
    if (event.type !== "drop") return;
    // A job goes first, so that its mask finds it waiting.
    const files = [...event.dataTransfer.files];
    for (const file of [...files.filter(isJob), ...files.filter((other) => !isJob(other))]) await open(file);
  }
  for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"]))
    addEventListener(name, onDrag, { signal });
  const input = h("input", { type: "file", hidden: true, onchange });
  return [input, button("Open a layout file", () => input.click())];
}
