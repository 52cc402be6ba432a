// The plate's shape, stress and contact in a steady state, and its modes.
import { faultOf, get, jobPath } from "../api.js";
import { fill, h } from "../dom.js";
import { colourBar } from "../draw/colour.js";
import { drawField } from "../draw/field.js";
import { flatten } from "../draw/lagrange.js";
import { drawEdges, drawPlate, key } from "../draw/plate.js";
import { extent } from "../draw/scale.js";
import { Viewport } from "../draw/viewport.js";
import { frequency, load, number } from "../format.js";
import { paced } from "../timing.js";
import { card, select, slider } from "../widgets.js";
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

/**
 * Every shape that the result has so far, with the route of its files.
 * @param {Result} result
 */
export function shapesOf({ pull_in: pullIn, ramp, modes = [] }) {
  const states = ramp?.states.map((state, index) => ({
    path: `ramp/states/${index}`,
    label: `${number(state.voltage)} V, state ${index} of the ramp`,
  }));
  const vibrations = modes.flatMap((bias, position) =>
    bias.hertz.map((hertz, index) => ({
      path: `modes/${position}/${index}`,
      label: `${number(bias.voltage)} V, mode ${index + 1}, ${frequency(hertz)}`,
    })),
  );
  return [
    ...(pullIn?.has_field ? [{ path: "pull_in", label: `pull-in, ${load(pullIn)}` }] : []),
    ...(states ?? []),
    ...vibrations,
  ];
}

/** @param {Sweep} sweep @param {AbortSignal} signal @returns {Panel} */
export function statesPanel(sweep, signal) {
  const viewport = new Viewport("Shape", signal);
  const [legend, message] = [h("div", { class: "legend" }), h("p", { class: "message" })];
  viewport.element.append(message);
  let quantity = "deflection";
  /** @type {{path: string, label: string, solution: Solution} | undefined} */
  let shown;

  function draw() {
    if (!shown) return;
    const [{ skeleton, pull_in: pullIn }, { solution }] = [sweep.result, shown];
    const greatestStress = pullIn?.peak_stress?.pascals_clear_of_corners ?? 0;
    const { label, values } = shown.path.startsWith("modes")
      ? { label: "Mode shape", values: solution.u }
      : valuesOf(solution, quantity, sweep.unit, greatestStress);
    const [flat, range] = [flatten({ ...solution, u: values }), extent(values).map((value) => +value.toFixed(9))];
    const touching = solution.points.filter((_, node) => solution.contact?.[node]);
    viewport.show({
      bounds: skeleton?.outline.flat() ?? solution.points,
      unit: sweep.unit,
      paint(pen) {
        if (skeleton) drawPlate(pen, skeleton);
        drawField(pen, flat, range);
        for (const at of touching) pen.disk(at, 1.5, { fill: "--limiter" });
        if (skeleton) drawEdges(pen, skeleton);
      },
    });
    viewport.canvas.ariaLabel = `${label} at ${shown.label}`;
    menu.hidden = !solution.stress;
    fill(legend, colourBar(label, range), touching.length > 0 && key("limiter", "Contact"));
  }

  const shapes = slider("Shape", (position) => sweep.choose({ shape: String(position) }));
  shapes.element.classList.add("wordy");
  const fetchShape = paced(0, async () => {
    const wanted = shapesOf(sweep.result)[sweep.shape];
    if (!wanted || wanted.path === shown?.path) return draw();
    try {
      shown = { ...wanted, solution: await get(`${jobPath(sweep.job.id)}/${wanted.path}/solution.json`, signal) };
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
  const element = card("Shapes", menu, shapes.element, viewport.element, legend);
  function update() {
    const all = shapesOf(sweep.result);
    element.hidden = all.length === 0;
    shapes.set(sweep.shape, all.length - 1, all[sweep.shape]?.label ?? "–");
    void fetchShape();
  }
  return { element, update };
}
