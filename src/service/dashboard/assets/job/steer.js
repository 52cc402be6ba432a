// The steered plate and where it lands, to stand beside the plate as it was drawn.
import { drawPlate, drawTarget, key } from "../draw/plate.js";
import { Viewport } from "../draw/viewport.js";
import { fill, h } from "../dom.js";
import { traceGeometry } from "../editor/trace.js";
import { card } from "../widgets.js";
/** @import { Pen } from "../draw/pen.js" */
/** @import { Panel, Sweep } from "./sweep.js" */

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {Panel} */
export function steerPanel(sweep, signal) {
  const viewport = new Viewport("Steered plate", signal);
  const legend = h("div", { class: "legend" });

  function update() {
    const { steer, skeleton } = sweep.result;
    const outline = traceGeometry(steer?.geometry);
    /** @param {Pen} pen */
    function paint(pen) {
      drawPlate(pen, { outline, branches: [], electrode: skeleton?.electrode });
      for (const at of sweep.request.steer.to) drawTarget(pen, at);
      for (const run of steer?.runs ?? []) {
        for (const at of run.points) pen.disk(at, 4.5, { fill: sweep.colour(run), stroke: "--ink" });
      }
    }
    viewport.show({ bounds: outline.flat(), unit: sweep.unit, paint });
    const standing = steer?.is_final ? "The best layout" : "The best layout so far";
    viewport.canvas.ariaLabel = steer ? standing : "Steered plate";
    const keys = [key("touchdown", "Touchdown"), key("limiter", "Target")];
    fill(legend, steer ? [h("span", {}, standing), keys] : sweep.absence("No layout could be solved."));
  }
  return { element: card("Where it lands when steered", null, viewport.element, legend), update };
}
