// The main picture: the plate, its skeleton, and where each load lands.
import { fill, h } from "../dom.js";
import { colourBar } from "../draw/colour.js";
import { drawPlate, drawSkeleton, drawTarget, key, plateKeys } from "../draw/plate.js";
import { spansDecades } from "../draw/scale.js";
import { Viewport } from "../draw/viewport.js";
import { counted, load, point } from "../format.js";
import { traceGeometry } from "../editor/trace.js";
import { card, checkbox } from "../widgets.js";
/** @import { Pen } from "../draw/pen.js" */
/** @import { Panel, Sweep } from "./sweep.js" */

/** Past this many runs, marks shrink so as not to hide each other. */
const CROWD = 40;

/**
 * All rims go beneath all fills, so that a dense trail keeps its colours.
 * @param {Pen} pen
 * @param {Sweep} sweep
 * @param {Run[]} runs
 * @param {number} radius
 */
function drawTouchdowns(pen, sweep, runs, radius) {
  const marks = runs.flatMap((run) =>
    (run.touchdown_set?.points ?? []).map((at) => ({
      at,
      colour: sweep.colour(run),
      size: run.touchdown_set?.kind === "curve" ? radius / 2 : radius,
    })),
  );
  for (const { at, size } of marks) pen.disk(at, size + 1, { fill: "--ink" });
  for (const { at, size, colour } of marks) pen.disk(at, size, { fill: colour });
}

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {Panel} */
export function mapPanel(sweep, signal) {
  const viewport = new Viewport("Touchdown map", signal);
  const legend = h("div", { class: "legend" });
  const shown = { skeleton: true, predictions: true, limiters: true };
  // One that is a formula is drawn as a dot.
  const radius = Number(sweep.request.limiters?.radius) || 0;
  const sketch = { outline: traceGeometry(sweep.request.geometry), branches: [] };

  /** @param {Pen} pen */
  function paint(pen) {
    const { skeleton, limiters, hold, pull_in: pullIn } = sweep.result;
    const isCrowded = sweep.runs.length > CROWD;
    drawPlate(pen, skeleton ?? sketch);
    if (shown.skeleton) drawSkeleton(pen, skeleton ?? sketch);
    for (const site of shown.limiters ? (limiters ?? []) : []) {
      const ink = site.covers_touchdown ? { fill: "--limiter-fill" } : { dash: [4, 3] };
      pen.disk(site.point, Math.max(radius * pen.scale, 2), { stroke: "--limiter", width: 1.25, ...ink });
    }
    for (const centre of shown.limiters ? (hold?.centers ?? []) : [])
      pen.disk(centre, Math.max(radius * pen.scale, 2), { fill: "--limiter" });
    for (const run of shown.predictions ? sweep.runs : []) {
      for (const at of run.prediction?.points ?? [])
        pen.cross(at, isCrowded ? 2 : 4, { stroke: sweep.colour(run), width: isCrowded ? 0.75 : 1.5 });
    }
    for (const at of sweep.request.steer?.to ?? []) drawTarget(pen, at);
    if (pullIn) pen.diamond(pullIn.point, 10, { fill: "--pull-in" });
    drawTouchdowns(pen, sweep, sweep.runs, isCrowded ? 3 : 4.5);
    if (sweep.run) drawTouchdowns(pen, sweep, [sweep.run], 6.5);
  }

  function update() {
    const { runs, result, unit } = sweep;
    const plate = result.skeleton ?? sketch;
    const targets = runs.flatMap((run) =>
      (run.touchdown_set?.points ?? []).map((at) => ({
        at,
        label: `${load(run)} at ${point(at, sweep.size)} ${unit}`,
        pick: () => sweep.pick(run),
      })),
    );
    viewport.show({ bounds: plate.outline.flat(), unit, paint, targets });
    viewport.canvas.ariaLabel = `Touchdown map with ${counted(targets.length, "point")}`;
    fill(
      legend,
      runs.length > 0 && colourBar(sweep.loadName + (spansDecades(sweep.range) ? ", log scale" : ""), sweep.range),
      targets.length > 0 && key("touchdown", "Touchdown"),
      runs.some((run) => run.prediction?.points.length) && key("predicted", "Predicted"),
      result.pull_in && key("pull-in", "Deepest at pull-in"),
      !!(result.limiters?.length || result.hold?.centers.length) && key("limiter", "Limiter"),
      result.skeleton && key("skeleton", "Skeleton"),
      plateKeys(plate),
    );
  }

  /** @param {string} label @param {keyof typeof shown} layer */
  const toggle = (label, layer) =>
    checkbox(label, true, (checked) => {
      shown[layer] = checked;
      update();
    });
  const toggles = [
    toggle("Skeleton", "skeleton"),
    !sweep.request.vary && toggle("Predictions", "predictions"),
    sweep.request.limiters && toggle("Limiters", "limiters"),
  ];
  return {
    element: card(
      sweep.request.vary ? "The plate before it is varied" : "Where it lands",
      toggles,
      viewport.element,
      legend,
    ),
    update,
  };
}
