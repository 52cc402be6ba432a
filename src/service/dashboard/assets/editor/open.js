// Starts the draft from an example, a copy of a job, or a file. Each is one step, which undo takes back.
import { get, jobPath } from "../api.js";
import { fingerprint, isObject, parseRequest } from "./draft.js";
import { layoutOfJob, newLayout } from "./layout.js";
import { regionsIn } from "./regions.js";
/** @import { Draft } from "./draft.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Store } from "./storage.js" */

/** @typedef {Record<string, Unchecked>} Examples */

/** Whether nothing in the draft is the user's own. @param {Draft} draft @param {Examples} examples */
const isAnExample = (draft, examples) =>
  Object.values(examples).some((example) => JSON.stringify(example) === draft.body);

/** @param {Draft} draft @param {Unchecked} request @param {string} title @param {Examples} examples */
function startOver(draft, request, title, examples) {
  if (!isAnExample(draft, examples)) draft.say(`Your draft has given way to ${title}.`);
  draft.replace(request);
}

/** @param {Draft} draft @param {string} name @param {Examples} examples */
export function openExample(draft, name, examples) {
  startOver(draft, examples[name], `the example “${examples[name].name}”`, examples);
  draft.reshape({}, "example");
}

/** @param {Draft} draft @param {string} id @param {Examples} examples @param {AbortSignal} signal */
export async function openCopy(draft, id, examples, signal) {
  const request = await get(`${jobPath(id)}/request`, signal);
  if (JSON.stringify(request) === draft.body) return;
  startOver(draft, request, "a copy of the job", examples);
  draft.reshape();
}

/** The text of a file that holds a JSON object, or starts as one. No layout does. @param {File} file */
async function jsonIn(file) {
  const start = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[String(start)] ?? "utf-8";
  const decode = async (/** @type {Blob} */ blob, as = encoding) =>
    new TextDecoder(as).decode(await blob.arrayBuffer());
  if (!(await decode(file.slice(0, 1024))).trimStart().startsWith("{")) return undefined;
  const text = await decode(file);
  // As the server does, this takes what is not Unicode for Windows-1252.
  return text.includes("\uFFFD") ? decode(file, "windows-1252") : text;
}

/** A job without shapes takes them from a layout file: the open one, or the next. @param {Draft} draft @param {Layout} [open] */
function awaitLayout(draft, open) {
  const { plate, stretch, offset, ...outline } = isObject(draft.get("/outline")) ? draft.get("/outline") : {};
  if (plate) draft.say("`outline.plate` is not used here. Pick the plate in the file's panel.");
  const stops = regionsIn(draft, "/stops");
  const placed = stops.filter((stop) => stop?.region);
  const stopHeight = stops.find((stop) => !stop?.region)?.height;
  draft.put("/stops", placed.length > 0 ? placed : undefined);
  // These two act on the shapes once they are read, so they stay in the job.
  draft.put("/outline", undefined);
  if (stretch) draft.put("/outline/stretch", stretch);
  if (offset) draft.put("/outline/offset", offset);
  draft.state.layout = { ...layoutOfJob(outline), stopHeight, name: open?.name ?? "", fileId: open?.fileId };
}

/** @param {Store} store @param {string} name @param {string} text @param {Examples} examples */
function openJob(store, name, text, examples) {
  const { draft } = store;
  const [{ request }, { layout }] = [parseRequest(text), draft.state];
  startOver(draft, request ?? {}, name, examples);
  if (!request) draft.state.source = text;
  else if (!request.geometry) awaitLayout(draft, store.file(layout?.fileId) && layout);
  draft.reshape();
}

/** @param {Store} store @param {File} file @param {Examples} examples */
async function openLayout(store, file, examples) {
  const fileId = await store.keepFile(file);
  const { draft } = store;
  const { layout } = draft.state;
  const isAwaited = layout && !store.file(layout.fileId) && ["", file.name].includes(layout.name);
  const name = draft.get("/name");
  const isBorrowed = name === draft.state.fileName || Object.values(examples).some((example) => example.name === name);
  const fresh = {
    ...newLayout(file.name),
    borrowedName: isBorrowed ? name : undefined,
    example: isAnExample(draft, examples) ? fingerprint(draft.body) : undefined,
  };
  draft.state.layout = { ...(isAwaited ? layout : fresh), name: file.name, fileId, answer: undefined };
  draft.reshape();
}

/** A job, a job as the API shows it, or else a layout. @param {Store} store @param {File} file @param {Examples} examples @param {AbortSignal} signal */
export async function openFile(store, file, examples, signal) {
  const text = await jsonIn(file);
  if (text === undefined) return openLayout(store, file, examples);
  const { id, status } = parseRequest(text).request ?? {};
  return id && status ? openCopy(store.draft, id, examples, signal) : openJob(store, file.name, text, examples);
}
