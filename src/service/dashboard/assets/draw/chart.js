// A description's chart in SVG, drawn at the size of its element.
import { fill, h, svg } from "../dom.js";
import { number } from "../format.js";
import { extent, fraction, ticks } from "./scale.js";

/**
 * Without a colour, a thing has the theme's.
 * @typedef {object} Paint
 * @property {(line: number) => string | undefined} line
 * @property {(dot: Dot) => string | undefined} dot
 * @property {(tile: Tile) => string} [tile]
 * @property {(dot: Dot) => boolean} [isChosen]
 * @property {(index: number) => void} [pick]
 */
/** @typedef {{x: (value: number) => number, y: (value: number) => number}} Pixels */

const MARGIN = { left: 68, right: 16, top: 20, bottom: 38 };
const MARK_LABEL_WIDTH = 44;
/** The least room for a tick's label, in pixels. */
const TICK_ROOM = { x: 70, y: 36 };
const CATEGORY_LETTERS = 9;
/** Past this many, dots shrink so as not to hide each other. */
const CROWD = 60;

/** @param {Axis} axis */
export const axisTitle = ({ label, unit }) => (unit ? `${label} (${unit})` : label);

/** @param {number[]} values @param {Axis} axis */
function padded(values, axis) {
  const [low, high] = extent(values);
  if (axis.is_log) return [low / 1.2, high * 1.2];
  const room = (high - low || Math.abs(high) || 1) / (axis.categories ? 6 : 16);
  return [low - room, high + room];
}

/** @param {string} name */
const short = (name) => (name.length > CATEGORY_LETTERS ? `${name.slice(0, CATEGORY_LETTERS - 1)}…` : name);

/** @param {Axis} axis @param {number[]} range @param {number} count @returns {[number, string][]} */
function labelledTicks({ categories, is_log: isLog }, range, count) {
  if (!categories) return ticks(range, count, isLog).map((value) => [value, number(value, 6)]);
  const stride = Math.ceil(categories.length / Math.max(count, 2));
  const isShown = (/** @type {number} */ place) => place % stride === 0 && place >= range[0] && place <= range[1];
  return categories.flatMap((name, place) => (isShown(place) ? [[place, short(name)]] : []));
}

/** @param {Chart} chart */
function rangesOf({ x, y, lines, dots, tiles, marks }) {
  const points = [
    ...lines.flatMap((line) => line.points),
    ...dots.map((dot) => dot.at),
    ...tiles.flatMap((tile) => [tile.from, tile.to]),
  ];
  const across = [...points.map((at) => at[0]), ...marks.flatMap((mark) => mark.x ?? [])];
  const up = [...points.map((at) => at[1]), ...marks.flatMap((mark) => mark.y ?? [])];
  return { x: padded(across, x), y: padded(up, y) };
}

/** @param {Mark[]} marks @param {Pixels} pixels @param {typeof MARGIN} box */
function drawMarks(marks, { x, y }, { left, right, top, bottom }) {
  const upright = marks.flatMap(({ x: at, label }) => (at === null ? [] : [{ at: x(at), label }]));
  const level = marks.flatMap(({ y: at, label }) => (at === null ? [] : [{ at: y(at), label }]));
  upright.sort((a, b) => a.at - b.at);
  return [
    upright.map(({ at, label }, index) => [
      svg("path", { class: "mark", d: `M${at} ${top}V${bottom}` }, svg("title", {}, label)),
      (index === 0 || at - upright[index - 1].at > MARK_LABEL_WIDTH) &&
        svg("text", { class: "mark", x: at, y: top - 5 }, label),
    ]),
    level.map(({ at, label }) => [
      svg("path", { class: "mark", d: `M${left} ${at}H${right}` }),
      svg("text", { class: "mark", x: right, y: at - 4, "text-anchor": "end" }, label),
    ]),
  ];
}

/** @param {Chart} chart @param {Paint} paint @param {Pixels} pixels */
function drawData({ lines, dots, tiles }, paint, { x, y }) {
  const { isChosen = () => false, pick } = paint;
  const picker = (/** @type {Dot | Tile} */ { index }) => (pick && index !== null ? () => pick(index) : undefined);
  /** @param {Tile} tile */
  function drawTile(tile) {
    const d = `M${x(tile.from[0])} ${y(tile.from[1])}H${x(tile.to[0])}V${y(tile.to[1])}H${x(tile.from[0])}z`;
    return svg(
      "path",
      { class: "box", d, fill: paint.tile?.(tile), onclick: picker(tile) },
      svg("title", {}, tile.text),
    );
  }
  /** @param {Dot} dot */
  function drawDot(dot) {
    const radius = dots.length > CROWD ? 2.5 : 4;
    const look = isChosen(dot) ? { r: 6, class: "chosen" } : { r: radius };
    const place = { cx: x(dot.at[0]), cy: y(dot.at[1]) };
    const colour = paint.dot(dot) ?? "currentColor";
    return svg("circle", { ...place, ...look, fill: colour, onclick: picker(dot) }, svg("title", {}, dot.text));
  }
  return [
    tiles.map(drawTile),
    lines.map(({ points }, line) =>
      svg("polyline", { stroke: paint.line(line), points: points.map((at) => `${x(at[0])},${y(at[1])}`).join(" ") }),
    ),
    dots.toSorted((a, b) => Number(isChosen(a)) - Number(isChosen(b))).map(drawDot),
  ];
}

/** @param {Chart} chart @param {Paint} paint @param {number} width @param {number} height */
function render(chart, paint, width, height) {
  const box = { ...MARGIN, right: width - MARGIN.right, bottom: height - MARGIN.bottom };
  const { left, right, top, bottom } = box;
  const ranges = rangesOf(chart);
  const x = (/** @type {number} */ value) => left + (right - left) * fraction(value, ranges.x, chart.x.is_log);
  const y = (/** @type {number} */ value) => bottom - (bottom - top) * fraction(value, ranges.y, chart.y.is_log);
  return svg(
    "svg",
    { width, height, role: "img", "aria-label": `${axisTitle(chart.y)} against ${axisTitle(chart.x)}` },
    labelledTicks(chart.y, ranges.y, Math.min((bottom - top) / TICK_ROOM.y, 6)).map(([value, label]) => [
      svg("path", { class: "grid", d: `M${left} ${y(value)}H${right}` }),
      svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, label),
    ]),
    labelledTicks(chart.x, ranges.x, (right - left) / TICK_ROOM.x).map(([value, label]) => [
      svg("path", { class: "axis", d: `M${x(value)} ${bottom}v4` }),
      svg("text", { x: x(value), y: bottom + 16 }, label),
    ]),
    svg("path", { class: "axis", d: `M${left} ${bottom}H${right}` }),
    svg("text", { x: (left + right) / 2, y: height - 6 }, axisTitle(chart.x)),
    svg("text", { transform: `translate(13 ${(top + bottom) / 2}) rotate(-90)` }, axisTitle(chart.y)),
    drawData(chart, paint, { x, y }),
    drawMarks(chart.marks, { x, y }, box),
  );
}

/** @param {AbortSignal} signal */
export function chartView(signal) {
  const element = h("div", { class: "chart" });
  /** @type {[Chart, Paint] | undefined} */
  let shown;
  const draw = () =>
    fill(element, shown && element.clientWidth > 0 && render(...shown, element.clientWidth, element.clientHeight));
  const observer = new ResizeObserver(draw);
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
  return {
    element,
    /** @param {Chart} described @param {Paint} paint */
    show(described, paint) {
      shown = [described, paint];
      draw();
    },
  };
}
