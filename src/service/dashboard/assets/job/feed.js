// Follows a job to its end and its deletion, through lost connections.
import { RETRY_MILLISECONDS, announceDeleted, call, events, get, isLasting, isNotFound, jobPath } from "../api.js";
import { paced, poll, sleep, untilVisible } from "../timing.js";
/** @import { Sweep } from "./sweep.js" */

const RESULT_PAUSE = 700;

/**
 * `trouble` gets an error, and null once the server answers again. A deletion goes to `news`.
 * @param {Sweep} sweep @param {AbortSignal} signal
 * @param {{job: (job: Job) => void, trouble: (error: unknown) => void}} tell
 */
export async function follow(sweep, signal, tell) {
  const { id } = sweep.job;
  /** @param {unknown} error */
  function report(error) {
    if (signal.aborted) return;
    if (isNotFound(error)) announceDeleted(id);
    else tell.trouble(error);
  }

  /** @param {string} part */
  async function fetchPart(part) {
    const reply = await call(`${jobPath(id)}/${part}`, { signal });
    return { tag: reply.headers.get("ETag"), body: await reply.json() };
  }

  /** A metric in the URL may be mistyped. */
  function descriptionPart() {
    const { metric } = sweep.choice;
    return sweep.description?.metrics?.some(({ name }) => name === metric)
      ? `description?metric=${metric}`
      : "description";
  }

  let heldTags = "";
  /** @type {() => Promise<void>} */
  const refresh = paced(RESULT_PAUSE, async () => {
    try {
      // In this order, the result has all that the description says is there.
      const part = descriptionPart();
      const description = await fetchPart(part);
      const result = await fetchPart("result");
      const tags = `${description.tag} ${result.tag}`;
      if (result.tag === null || tags !== heldTags) sweep.receive(result.body, description.body);
      heldTags = tags;
      if (part !== descriptionPart()) void refresh();
      tell.trouble(null);
    } catch (error) {
      report(error);
      if (!signal.aborted && !isLasting(error)) setTimeout(refresh, RETRY_MILLISECONDS);
    }
  });
  sweep.addEventListener("metric", refresh);
  const checkExists = paced(0, () => get(jobPath(id), signal).then(() => tell.trouble(null), report));

  while (!signal.aborted) {
    await untilVisible();
    // A browser allows six connections to a server, so hidden tabs give theirs up.
    const hidden = new AbortController();
    const listening = AbortSignal.any([signal, hidden.signal]);
    document.addEventListener("visibilitychange", () => hidden.abort(), { signal: listening });
    try {
      for await (const { name, data } of events(`${jobPath(id)}/events`, listening)) {
        if (name === "deleted") return announceDeleted(id);
        tell.job(data);
        void refresh();
        // The events end with the job, which may yet be deleted.
        if (name === "end") return poll(checkExists, signal);
      }
    } catch (error) {
      if (listening.aborted) continue;
      report(error);
      if (isLasting(error)) return;
    } finally {
      hidden.abort();
    }
    await sleep(RETRY_MILLISECONDS);
  }
}
