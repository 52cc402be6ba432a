// Keeps a viewport's picture true to the field that is chosen, through slow and lost connections.
import { RETRY_MILLISECONDS, faultOf, get, isLasting } from "../api.js";
import { h } from "../dom.js";
import { paced } from "../timing.js";
/** @import { Viewport } from "../draw/viewport.js" */

/**
 * @param {Viewport} viewport
 * @param {AbortSignal} signal
 * @param {() => void} erase takes the last field out of the picture
 */
export function solutionLoader(viewport, signal, erase) {
  const message = h("p", { class: "message" });
  viewport.element.append(message);
  const blankLabel = viewport.canvas.ariaLabel;
  /** @type {{path: string, draw: (solution: Solution) => void} | undefined} */
  let wanted;
  /** @type {string | undefined} */
  let drawnPath;

  /** Dims the picture while it is of an earlier choice. */
  function markIfStale() {
    viewport.element.ariaBusy = String(drawnPath !== undefined && drawnPath !== wanted?.path);
  }

  /** @param {string} reason */
  function blank(reason) {
    drawnPath = undefined;
    message.textContent = reason;
    viewport.canvas.ariaLabel = blankLabel;
    markIfStale();
    erase();
  }

  // One fetch at a time, so that a drag along a slider skips the fields that it has already passed.
  /** @type {() => Promise<void>} */
  const fetchWanted = paced(0, async () => {
    if (!wanted || wanted.path === drawnPath) return;
    const { path, draw } = wanted;
    try {
      const solution = await get(path, signal);
      if (!wanted) return;
      draw(solution);
      drawnPath = path;
      message.textContent = "";
      markIfStale();
    } catch (error) {
      if (signal.aborted || path !== wanted?.path) return;
      blank(`${faultOf(error).title}. ${faultOf(error).detail}`);
      if (!isLasting(error)) setTimeout(fetchWanted, RETRY_MILLISECONDS);
    }
  });

  return {
    /** @param {string} path @param {(solution: Solution) => void} draw is called once that solution has come */
    load(path, draw) {
      wanted = { path, draw };
      markIfStale();
      void fetchWanted();
    },
    /** @param {string} reason why there is no field */
    clear(reason) {
      wanted = undefined;
      blank(reason);
    },
  };
}
