// The public API, called through `fetch` so that every request can carry the token.

export const TOKEN_KEY = "touchdown.token";
export const RETRY_MILLISECONDS = 2000;

/**
 * Fires:
 * - `unauthenticated` when the kept token is missing or refused, with whether a change to a job was refused
 * - `token` when the kept token has changed
 * - `jobs` when this page has seen or made a change to a job
 * - `deleted`, with a job's id, when this page has deleted it or found it gone
 */
export const news = new EventTarget();

export const token = () => localStorage.getItem(TOKEN_KEY) ?? "";

/** @param {string} text */
export const setToken = (text) => (text ? localStorage.setItem(TOKEN_KEY, text) : localStorage.removeItem(TOKEN_KEY));

export class Refusal extends Error {
  /** @param {number} status @param {Fault} fault */
  constructor(status, fault) {
    super(fault.detail);
    this.status = status;
    this.fault = fault;
  }
}

/** @param {unknown} error @returns {Fault} */
export const faultOf = (error) =>
  error instanceof Refusal ? error.fault : { title: "Something went wrong", detail: String(error) };

/**
 * Whether asking again would be refused again.
 * @param {unknown} error
 */
export const isLasting = (error) =>
  error instanceof Refusal && !error.fault.isOutage && error.status < 500 && error.status !== 429;

/**
 * A proxy may give 404 too, while the server is down.
 * @param {unknown} error
 */
export const isNotFound = (error) => error instanceof Refusal && error.status === 404 && !error.fault.isOutage;

/** @param {unknown} error */
export const isUnauthenticated = (error) => error instanceof Refusal && error.status === 401;

/** @returns {never} */
function unanswered() {
  throw new Refusal(0, { title: "The server does not answer", detail: "Check that it is running.", isOutage: true });
}

/** @param {string} path @param {RequestInit} options */
export async function call(path, options = {}, bearer = token()) {
  const headers = new Headers(options.headers);
  if (bearer) headers.set("Authorization", `Bearer ${bearer}`);
  const reply = await fetch(`v1/${path}`, { ...options, headers }).catch(unanswered);
  if (reply.ok) return reply;
  if (reply.status === 401 && bearer === token()) {
    const isChange = path.startsWith("jobs") && options.method !== undefined;
    news.dispatchEvent(new CustomEvent("unauthenticated", { detail: isChange }));
  }
  const fromProxy = { title: `Status ${reply.status}`, detail: "The reply did not come from the API.", isOutage: true };
  throw new Refusal(reply.status, await reply.json().catch(() => fromProxy));
}

/** @param {string} path @param {AbortSignal} [signal] */
export const get = async (path, signal) => (await call(path, { signal })).json().catch(unanswered);

/**
 * @param {string} path
 * @param {unknown} content a file, or a value to send as JSON
 * @param {AbortSignal} [signal]
 * @param {Record<string, string>} [headers]
 */
export async function post(path, content, signal, headers) {
  const body = content instanceof Blob ? content : JSON.stringify(content);
  return (await call(path, { method: "POST", body, signal, headers })).json();
}

/** @param {string} id */
export const jobPath = (id) => `jobs/${encodeURIComponent(id)}`;

/** @param {string} id */
export function announceDeleted(id) {
  news.dispatchEvent(new CustomEvent("deleted", { detail: id }));
  news.dispatchEvent(new Event("jobs"));
}

/** @param {string} path @param {AbortSignal} signal @returns {AsyncGenerator<{name: string, data: Job}>} */
export async function* events(path, signal) {
  const { body } = await call(path, { signal });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  const read = () => reader.read().catch(unanswered);
  for (let chunk = await read(); !chunk.done; chunk = await read()) {
    const blocks = (pending + chunk.value).split("\n\n");
    pending = blocks.pop() ?? "";
    for (const block of blocks) {
      const lines = block.split("\n");
      const [name, data] = ["event:", "data:"].map((key) =>
        lines.find((line) => line.startsWith(key))?.slice(key.length),
      );
      if (name && data) yield { name: name.trim(), data: JSON.parse(data) };
    }
  }
}

/** @param {string} path @param {string} name */
export async function download(path, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await call(path)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
