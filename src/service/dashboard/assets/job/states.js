// The plate's shape and stress in a steady state.
import { faultOf, get, jobPath } from "../api.js";
import { fill, h } from "../dom.js";
import { colourBar } from "../draw/colour.js";
import { drawField } from "../draw/field.js";
import { flatten } from "../draw/lagrange.js";
import { drawEdges, drawPlate } from "../draw/plate.js";
import { extent } from "../draw/scale.js";
import { Viewport } from "../draw/viewport.js";
import { load } from "../format.js";
import { paced } from "../timing.js";
import { card, select } from "../widgets.js";
/** @import { Panel, Sweep } from "./sweep.js" */

/**
 * The colours end below the peaks at sharp corners, which would leave none for the rest.
 * @param {Solution} solution
 * @param {string} quantity
 * @param {string} unit
 * @param {number} greatestStress
 */
function valuesOf({ u, deflection, stress }, quantity, unit, greatestStress) {
  if (quantity === "stress" && stress)
    return { label: "von Mises (MPa)", values: stress.map((pascals) => Math.min(pascals, greatestStress) / 1e6) };
  return deflection
    ? { label: `w (${unit})`, values: deflection.map((depth) => -depth) }
    : { label: "u (gaps)", values: u };
}

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {Panel} */
export function statesPanel(sweep, signal) {
  const viewport = new Viewport("Shape at pull-in", signal);
  const [legend, message] = [h("div", { class: "legend" }), h("p", { class: "message" })];
  viewport.element.append(message);
  let quantity = "deflection";
  /** @type {Solution | undefined} */
  let solution;

  function draw() {
    const { skeleton, pull_in: pullIn } = sweep.result;
    if (!solution || !pullIn) return;
    const { label, values } = valuesOf(
      solution,
      quantity,
      sweep.unit,
      pullIn.peak_stress?.pascals_clear_of_corners ?? 0,
    );
    const [flat, range] = [flatten({ ...solution, u: values }), extent(values).map((value) => +value.toFixed(9))];
    viewport.show({
      bounds: skeleton?.outline.flat() ?? solution.points,
      unit: sweep.unit,
      paint(pen) {
        if (skeleton) drawPlate(pen, skeleton);
        drawField(pen, flat, range);
        if (skeleton) drawEdges(pen, skeleton);
      },
    });
    viewport.canvas.ariaLabel = `${label} at ${load(pullIn)}`;
    fill(legend, colourBar(label, range));
  }

  const update = paced(0, async () => {
    element.hidden = !sweep.result.pull_in?.has_field;
    if (element.hidden) return;
    try {
      solution ??= await get(`${jobPath(sweep.job.id)}/pull_in/solution.json`, signal);
      message.textContent = "";
    } catch (error) {
      message.textContent = faultOf(error).detail;
    }
    draw();
  });

  const quantities = [
    ["deflection", "Deflection"],
    ["stress", "Surface stress"],
  ];
  const menu = select(quantities, quantity, (chosen) => {
    quantity = chosen;
    draw();
  });
  menu.ariaLabel = "Quantity";
  const element = card("Shape at pull-in", sweep.request.device && menu, viewport.element, legend);
  element.hidden = true;
  return { element, update: () => void update() };
}
