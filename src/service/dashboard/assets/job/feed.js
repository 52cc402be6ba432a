// Follows a job to its end and its deletion, through lost connections.
import { RETRY_MILLISECONDS, announceDeleted, call, events, get, isLasting, isNotFound, jobPath } from "../api.js";
import { paced, poll, sleep, untilVisible } from "../timing.js";

const RESULT_PAUSE = 700;

/**
 * `trouble` gets an error, and null once the server answers again. A deletion goes to `news`.
 * @param {string} id @param {AbortSignal} signal
 * @param {{job: (job: Job) => void, result: (result: Result) => void, trouble: (error: unknown) => void}} tell
 */
export async function follow(id, signal, tell) {
  /** @param {unknown} error */
  function report(error) {
    if (signal.aborted) return;
    if (isNotFound(error)) announceDeleted(id);
    else tell.trouble(error);
  }

  /** @type {string | null} */
  let heldTag = null;
  /** @type {() => Promise<void>} */
  const refresh = paced(RESULT_PAUSE, async () => {
    try {
      const reply = await call(`${jobPath(id)}/result`, { signal });
      const [tag, result] = [reply.headers.get("ETag"), await reply.json()];
      if (tag === null || tag !== heldTag) tell.result(result);
      heldTag = tag;
      tell.trouble(null);
    } catch (error) {
      report(error);
      if (!signal.aborted && !isLasting(error)) setTimeout(refresh, RETRY_MILLISECONDS);
    }
  });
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
