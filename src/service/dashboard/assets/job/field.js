// The chosen run's field, with sliders over the load and the time.
import { jobPath } from "../api.js";
import { fill, h } from "../dom.js";
import { drawField, drawMesh } from "../draw/field.js";
import { drawEdges, drawPlate, key } from "../draw/plate.js";
import { deflectionOf } from "../draw/quantity.js";
import { Viewport } from "../draw/viewport.js";
import { duration, load, number } from "../format.js";
import { card, checkbox, slider } from "../widgets.js";
import { solutionLoader } from "./solution.js";
/** @import { Pen } from "../draw/pen.js" */
/** @import { Quantity } from "../draw/quantity.js" */
/** @import { Panel, Sweep } from "./sweep.js" */

/**
 * A device has seconds only if it has a mass or a damping, so its other times say that they are scaled.
 * @param {Sweep} sweep
 * @param {number} scaled
 * @param {number | null | undefined} seconds
 */
function moment(sweep, scaled, seconds) {
  if (typeof seconds === "number") return `t = ${duration(seconds, 4)}`;
  return `${sweep.request.device ? "scaled " : ""}t = ${number(scaled)}`;
}

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {Panel} */
export function fieldPanel(sweep, signal) {
  const viewport = new Viewport("Deflection", signal);
  const legend = h("div", { class: "legend" });
  const layers = { mesh: false, firefront: true, troughs: true };
  /** @type {{deflection: Quantity, nodes: Point[], firefront: Polyline[], troughs: Point[]} | undefined} */
  let shown;
  const loads = slider("Load", (position) => sweep.pick(sweep.runs[position]));
  const times = slider("Time", (position) =>
    sweep.choose({ snapshot: position < (sweep.run?.snapshots.length ?? 0) ? String(position) : null }),
  );

  /** @param {Pen} pen */
  function paint(pen) {
    const { skeleton } = sweep.result;
    if (skeleton) drawPlate(pen, skeleton);
    if (!shown) return;
    drawField(pen, shown.deflection);
    if (skeleton) drawEdges(pen, skeleton);
    if (layers.mesh) drawMesh(pen, shown.deflection.field);
    if (layers.firefront) pen.lines(shown.firefront, { stroke: "--firefront", width: 1.75, dash: [6, 4] });
    for (const at of layers.troughs ? shown.troughs : []) pen.disk(at, 3.5, { fill: "#fff", stroke: "#000" });
  }

  function draw() {
    const bounds = sweep.result.skeleton?.outline.flat() ?? shown?.nodes ?? [];
    viewport.show({ bounds, unit: sweep.unit, paint });
    fill(
      legend,
      shown && [
        shown.deflection.legend,
        shown.troughs.length > 0 && key("trough", "Trough"),
        shown.firefront.length > 0 && key("firefront", "Predicted firefront"),
      ],
    );
  }

  const loader = solutionLoader(viewport, signal, () => {
    shown = undefined;
    draw();
  });

  function loadField() {
    const { job, run, snapshot } = sweep;
    if (!run) return loader.clear(sweep.absence("No run has finished."));
    if (run.outcome === "failed") return loader.clear("This run failed, so it has no field.");
    loader.load(`${jobPath(job.id)}/${sweep.runFile("solution.json")}`, (solution) => {
      shown = {
        deflection: deflectionOf(solution, sweep.unit),
        nodes: solution.points,
        firefront: solution.firefront ?? [],
        troughs: snapshot === null ? run.troughs.map((trough) => trough.point) : [],
      };
      const when = moment(sweep, solution.time, solution.time_seconds);
      viewport.canvas.ariaLabel = `Deflection at ${load(run)}, ${when}`;
      draw();
    });
  }

  function update() {
    const { run, runs, snapshot } = sweep;
    const kept = run?.snapshots ?? [];
    const when = snapshot === null ? "At the end" : moment(sweep, kept[snapshot], run?.snapshots_seconds?.[snapshot]);
    loads.set(run ? runs.indexOf(run) : 0, runs.length - 1, run ? load(run) : "–");
    times.set(snapshot ?? kept.length, kept.length, when);
    times.element.hidden = !sweep.request.snapshots?.length;
    times.element.classList.toggle("wordy", Boolean(sweep.request.device) && !run?.snapshots_seconds);
    loadField();
    draw();
  }

  /** @param {string} label @param {keyof typeof layers} layer */
  const toggle = (label, layer) =>
    checkbox(label, layers[layer], (checked) => {
      layers[layer] = checked;
      draw();
    });
  const toggles = [toggle("Mesh", "mesh"), toggle("Firefront", "firefront"), toggle("Troughs", "troughs")];
  return { element: card("Deflection", toggles, loads.element, times.element, viewport.element, legend), update };
}
