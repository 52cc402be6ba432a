// Pacing for work that repeats.

const POLL_MILLISECONDS = 2500;

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((resolve) => void setTimeout(resolve, milliseconds));

export async function untilVisible() {
  if (document.hidden)
    await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
}

/**
 * A trigger for `work`, which runs one at a time with a pause between. Triggers meanwhile give one further run.
 * @param {number} pause in milliseconds @param {() => Promise<void>} work
 */
export function paced(pause, work) {
  let [wanted, busy] = [false, false];
  return async () => {
    wanted = true;
    if (busy) return;
    busy = true;
    try {
      while (wanted) {
        wanted = false;
        await work();
        await sleep(pause);
      }
    } finally {
      busy = false;
    }
  };
}

/**
 * Calls `work` every few seconds while the page is in view, and when it comes back into view.
 * @param {() => unknown} work @param {AbortSignal} [signal]
 */
export function poll(work, signal) {
  if (signal?.aborted) return;
  const ifVisible = () => document.hidden || work();
  const timer = setInterval(ifVisible, POLL_MILLISECONDS);
  signal?.addEventListener("abort", () => clearInterval(timer));
  document.addEventListener("visibilitychange", ifVisible, { signal });
}
