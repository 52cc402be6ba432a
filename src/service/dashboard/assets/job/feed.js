// Follows a job to its end, through lost connections.
import { Refusal, call, events, jobPath } from "../api.js";
import { paced, sleep, untilVisible } from "../timing.js";

const [RESULT_PAUSE, RETRY_PAUSE] = [700, 2000];
const DELETED = new Refusal(404, {
  title: "The job has been deleted",
  detail: "Its results are gone from the server.",
});

/** @param {unknown} error */
const isLasting = (error) => error instanceof Refusal && [401, 403, 404].includes(error.status);

/**
 * `trouble` gets an error, and null once the server answers again.
 * @param {string} id @param {AbortSignal} signal
 * @param {{job: (job: Job) => void, result: (result: Result) => void, trouble: (error: unknown) => void}} tell
 */
export async function follow(id, signal, tell) {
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
      if (signal.aborted) return;
      tell.trouble(error);
      if (!isLasting(error)) setTimeout(refresh, RETRY_PAUSE);
    }
  });

  while (!signal.aborted) {
    await untilVisible();
    // A browser allows six connections to a server, so hidden tabs give theirs up.
    const hidden = new AbortController();
    const listening = AbortSignal.any([signal, hidden.signal]);
    document.addEventListener("visibilitychange", () => hidden.abort(), { signal: listening });
    try {
      for await (const { name, data } of events(`${jobPath(id)}/events`, listening)) {
        if (name === "deleted") throw DELETED;
        tell.job(data);
        void refresh();
        if (name === "end") return;
      }
    } catch (error) {
      if (listening.aborted) continue;
      tell.trouble(error);
      if (isLasting(error)) return;
    } finally {
      hidden.abort();
    }
    await sleep(RETRY_PAUSE);
  }
}
