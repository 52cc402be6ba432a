// The public API, called through `fetch` so that every request can carry the token.

const TOKEN_KEY = "touchdown.token";

/**
 * Fires `unauthenticated` when the kept token is missing or refused, `signed-out` when the user has it forgotten, and
 * `jobs` when this page has seen or made a change to a job.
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

/** @param {string} path @param {RequestInit} options */
export async function call(path, options = {}, bearer = token()) {
  const headers = new Headers(options.headers);
  if (bearer) headers.set("Authorization", `Bearer ${bearer}`);
  const reply = await fetch(`v1/${path}`, { ...options, headers }).catch(() => {
    throw new Refusal(0, { title: "The server does not answer", detail: "Check that it is running." });
  });
  if (reply.ok) return reply;
  if (reply.status === 401 && bearer === token()) news.dispatchEvent(new Event("unauthenticated"));
  const fromProxy = { title: `Status ${reply.status}`, detail: "The reply did not come from the API." };
  throw new Refusal(reply.status, await reply.json().catch(() => fromProxy));
}

/** @param {string} path @param {AbortSignal} [signal] */
export const get = async (path, signal) => (await call(path, { signal })).json();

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

/** @param {string} path @param {AbortSignal} signal @returns {AsyncGenerator<{name: string, data: Job}>} */
export async function* events(path, signal) {
  const { body } = await call(path, { signal });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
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
