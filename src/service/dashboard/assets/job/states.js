// The plate's shape, stress and contact in a steady state, and its modes.
import { recall, remember } from "../address.js";
import { jobPath } from "../api.js";
import { fill, h } from "../dom.js";
import { drawField } from "../draw/field.js";
import { drawEdges, drawPlate, key } from "../draw/plate.js";
import { deflectionOf, quantity } from "../draw/quantity.js";
import { Viewport } from "../draw/viewport.js";
import { card, select, slider } from "../widgets.js";
import { shapesOf } from "./shapes.js";
import { solutionLoader } from "./solution.js";
/** @import { Panel, Sweep } from "./sweep.js" */

const QUANTITIES = [
  ["deflection", "Deflection"],
  ["stress", "Surface stress"],
];

/** @param {Sweep} sweep @param {{path: string, stress?: number, solution: Solution}} shape @param {string} name of the quantity */
function quantityOf(sweep, { path, stress: greatest = Infinity, solution }, name) {
  if (path.startsWith("modes")) return quantity(solution, "Mode shape", solution.u);
  if (name !== "stress" || !solution.stress) return deflectionOf(solution, sweep.unit);
  // The colours end below the peaks at sharp corners, which would leave none for the rest.
  const megapascals = solution.stress.map((pascals) => Math.min(pascals, greatest) / 1e6);
  return quantity(solution, "von Mises (MPa)", megapascals);
}

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {Panel} */
export function statesPanel(sweep, signal) {
  const viewport = new Viewport("Shape", signal);
  const legend = h("div", { class: "legend" });
  /** @type {{path: string, label: string, solution: Solution} | undefined} */
  let shown;

  const quantityKey = `${sweep.prefix}quantity`;
  const menu = select(QUANTITIES, recall(quantityKey) ?? "deflection", (name) => {
    remember({ [quantityKey]: name });
    draw();
  });
  menu.ariaLabel = "Quantity";

  function draw() {
    const { skeleton } = sweep.result;
    const { points = [], contact, stress } = shown?.solution ?? {};
    const painted = shown && quantityOf(sweep, shown, menu.value);
    const touching = points.filter((_, node) => contact?.[node]);
    viewport.show({
      bounds: skeleton?.outline.flat() ?? points,
      unit: sweep.unit,
      paint(pen) {
        if (skeleton) drawPlate(pen, skeleton);
        if (painted) drawField(pen, painted);
        for (const at of touching) pen.disk(at, 1.5, { fill: "--limiter" });
        if (skeleton) drawEdges(pen, skeleton);
      },
    });
    if (painted) viewport.canvas.ariaLabel = `${painted.label} at ${shown?.label}`;
    menu.hidden = !stress;
    fill(legend, painted?.legend, touching.length > 0 && key("limiter", "Contact"));
  }

  const loader = solutionLoader(viewport, signal, () => {
    shown = undefined;
    draw();
  });
  const shapes = slider("Shape", (position) => sweep.choose({ shape: shapesOf(sweep.result)[position].path }));
  shapes.element.classList.add("wordy");
  const element = card("Shapes", menu, shapes.element, viewport.element, legend);

  function update() {
    const all = shapesOf(sweep.result);
    element.hidden = all.length === 0;
    const chosen = sweep.shape;
    const position = all.findIndex(({ path }) => path === chosen?.path);
    shapes.set(Math.max(position, 0), all.length - 1, chosen?.label ?? "–");
    if (!chosen) return loader.clear(sweep.absence("There is no such shape."));
    loader.load(`${jobPath(sweep.job.id)}/${chosen.path}/solution.json`, (solution) => {
      shown = { ...chosen, solution };
      draw();
    });
    // The outline may have come since the field.
    draw();
  }
  return { element, update };
}
