// A description's charts, each on a card.
import { fill, h } from "../dom.js";
import { axisTitle, chartView } from "../draw/chart.js";
import { colour, colourBar } from "../draw/colour.js";
import { colouredKey } from "../draw/plate.js";
import { extent, fraction } from "../draw/scale.js";
import { card } from "../widgets.js";
/** @import { Paint } from "../draw/chart.js" */
/** @import { Panel, Sweep } from "./sweep.js" */

/** The ends of the colour map are lost on the dark theme and on white. */
const [DARKEST, LIGHTEST] = [0.28, 0.85];
const MOST_KEYS = 12;

/** @typedef {{chart: Chart, paint: Paint, legend: Child}} Drawing */

/** @param {Chart} described @param {Sweep} sweep @returns {Drawing} */
function drawingOf(described, sweep) {
  const { lines, tiles, index_kind: kind } = described;
  const shade = (/** @type {number} */ line) =>
    lines.length > 1 ? colour(DARKEST + (LIGHTEST - DARKEST) * fraction(line, [0, lines.length - 1])) : undefined;
  const range = extent(tiles.map((tile) => tile.value ?? 0));
  const chosen = kind && sweep[kind]?.index;
  const keys = lines.map(({ label }, line) => lines.length > 1 && colouredKey(shade(line) ?? "", label));
  return {
    chart: described,
    paint: {
      line: shade,
      dot: (dot) => (kind === "run" ? sweep.colourOfRun(dot.index) : shade(dot.line)),
      tile: (tile) => colour(fraction(tile.value ?? 0, range)),
      isChosen: (dot) => dot.index === chosen,
      pick: kind && ((index) => sweep.choose({ [kind]: String(index) })),
    },
    legend: [lines.length <= MOST_KEYS && keys, described.colour && colourBar(axisTitle(described.colour), range)],
  };
}

/** @param {AbortSignal} signal */
function chartCard(signal) {
  const [plot, remark, legend] = [chartView(signal), h("span", { class: "muted" }), h("div", { class: "legend" })];
  const element = card("", remark, plot.element, legend);
  /** @param {Drawing} drawing */
  function show(drawing) {
    fill(element.querySelector("h2") ?? element, drawing.chart.title);
    fill(remark, drawing.chart.remark);
    fill(legend, drawing.legend);
    legend.hidden = !legend.hasChildNodes();
    plot.show(drawing.chart, drawing.paint);
  }
  return { element, show };
}

/**
 * Shows a changing list of charts in `element`.
 * @param {HTMLElement} element
 * @param {AbortSignal} signal
 */
export function chartList(element, signal) {
  /** @type {ReturnType<typeof chartCard>[]} */
  const cards = [];
  return (/** @type {Drawing[]} */ drawings) => {
    while (cards.length < drawings.length) cards.push(chartCard(signal));
    if (element.childElementCount !== drawings.length) {
      fill(
        element,
        drawings.map((_, place) => cards[place].element),
      );
    }
    element.hidden = drawings.length === 0;
    drawings.forEach((drawing, place) => cards[place].show(drawing));
  };
}

/**
 * The job's charts from one place in their list to another.
 * @param {Sweep} sweep
 * @param {AbortSignal} signal
 * @param {{kind: string, from?: number, to?: number}} part `kind` is the class that lays them out
 * @returns {Panel}
 */
export function chartsPanel(sweep, signal, { kind, from, to }) {
  const element = h("div", { class: kind });
  const show = chartList(element, signal);
  return { element, update: () => show(sweep.charts.slice(from, to).map((each) => drawingOf(each, sweep))) };
}
