// A canvas that shows a plate to scale, with a grid, and lets the user pan, zoom, pick and drag.
import { h } from "../dom.js";
import { number, point } from "../format.js";
import { button } from "../widgets.js";
import { Pen } from "./pen.js";
import { extent, sizeOf, ticks } from "./scale.js";

/** @typedef {{at: Point, label?: string, pick?: () => void, move?: (to: Point, pixelSize: number) => void}} Target */
/**
 * @typedef {object} Scene
 * @property {Point[]} bounds
 * @property {string} unit
 * @property {(pen: Pen, view: number[]) => void} paint `view` is left, bottom, right and top
 * @property {Target[]} [targets]
 * @property {(at: Point) => void} [click] on no target
 */

// In pixels.
const [MARGIN, REACH, GRID_SPACING, CLICK_TRAVEL] = [46, 12, 80, 4];
const [ZOOM_STEP, MAX_ZOOM] = [1.5, 1000];

export class Viewport {
  /** @type {Scene | undefined} */ #scene;
  /** @type {Pen | undefined} */ #pen;
  /** @type {{target?: Target, from: Point} | undefined} */ #drag;
  /** @type {Point} */ #pan = [0, 0];
  #zoom = 1;
  #frame = 0;
  #readout = h("span", { class: "readout" });

  /** @param {string} label @param {AbortSignal} signal */
  constructor(label, signal) {
    this.canvas = h("canvas", {
      role: "img",
      "aria-label": label,
      onpointerdown: (event) => this.#press(event),
      onpointermove: (event) => this.#move(event),
      onpointerup: (event) => this.#click(event),
      onpointerleave: () => this.#readout.replaceChildren(),
      onlostpointercapture: () => this.#release(),
    });
    this.canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    const tools = [
      button("+", () => this.#magnify(ZOOM_STEP)),
      button("−", () => this.#magnify(1 / ZOOM_STEP)),
      button("Fit", () => this.fit()),
    ];
    [tools[0].ariaLabel, tools[1].ariaLabel] = ["Zoom in", "Zoom out"];
    this.element = h("div", { class: "viewport" }, this.canvas, this.#readout, h("div", { class: "zoom" }, tools));
    const observer = new ResizeObserver(() => this.#redraw());
    observer.observe(this.element);
    signal.addEventListener("abort", () => observer.disconnect());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#redraw(), { signal });
  }

  /** @param {Scene} scene */
  show(scene) {
    this.#scene = scene;
    this.#redraw();
  }

  fit() {
    [this.#zoom, this.#pan] = [1, [0, 0]];
    this.#redraw();
  }

  /** @param {number} wanted @param {Point} about in pixels from the centre */
  #magnify(wanted, about = [0, 0]) {
    const factor = Math.min(Math.max(this.#zoom * wanted, 1 / ZOOM_STEP), MAX_ZOOM) / this.#zoom;
    this.#zoom *= factor;
    this.#pan = [about[0] + (this.#pan[0] - about[0]) * factor, about[1] + (this.#pan[1] - about[1]) * factor];
    this.#redraw();
  }

  /**
   * A plain wheel is left to scroll the page. A pinch arrives with `ctrlKey`.
   * @param {WheelEvent} event
   */
  #wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const { clientWidth, clientHeight } = this.canvas;
    this.#magnify(ZOOM_STEP ** (-Math.sign(event.deltaY) / 3), [
      event.offsetX - clientWidth / 2,
      event.offsetY - clientHeight / 2,
    ]);
  }

  /** @param {PointerEvent} event */
  #targetAt({ offsetX, offsetY }) {
    let [nearest, least] = [/** @type {Target | undefined} */ (undefined), REACH];
    for (const target of this.#scene?.targets ?? []) {
      const [x, y] = this.#pen?.pixel(target.at) ?? [NaN, NaN];
      const distance = Math.hypot(x - offsetX, y - offsetY);
      if (distance < least) [nearest, least] = [target, distance];
    }
    return nearest;
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (event.button !== 0) return;
    this.#drag = { target: this.#targetAt(event), from: [event.offsetX, event.offsetY] };
    this.canvas.setPointerCapture(event.pointerId);
    this.#drag.target?.pick?.();
  }

  /** @param {PointerEvent} event */
  #click({ offsetX, offsetY }) {
    if (!this.#drag || this.#drag.target || !this.#pen) return;
    const [x, y] = this.#drag.from;
    if (Math.hypot(offsetX - x, offsetY - y) < CLICK_TRAVEL) this.#scene?.click?.(this.#pen.place([offsetX, offsetY]));
  }

  #release() {
    this.#drag = undefined;
    this.#redraw();
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (!this.#pen || !this.#scene) return;
    const at = this.#pen.place([event.offsetX, event.offsetY]);
    const target = this.#drag ? this.#drag.target : this.#targetAt(event);
    this.canvas.style.cursor = target ? (target.move ? "move" : "pointer") : "";
    const size = sizeOf(this.#scene.bounds);
    this.#readout.textContent = target?.label ?? (size > 0 ? `${point(at, size)} ${this.#scene.unit}` : "");
    if (!this.#drag) return;
    if (target) target.move?.(at, 1 / this.#pen.scale);
    else this.#pan = [this.#pan[0] + event.movementX, this.#pan[1] + event.movementY];
    this.#redraw();
  }

  #redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  /** @param {CanvasRenderingContext2D} context @param {Point[]} bounds */
  #fittedPen(context, bounds) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const [[left, right], [bottom, top]] = [0, 1].map((axis) => extent(bounds.map((at) => at[axis])));
    const scale = this.#zoom * Math.min((width - 2 * MARGIN) / (right - left), (height - 2 * MARGIN) / (top - bottom));
    const [x, y] = [width / 2 + this.#pan[0], height / 2 + this.#pan[1]];
    return new Pen(context, [x - (scale * (left + right)) / 2, y + (scale * (bottom + top)) / 2], scale);
  }

  #draw() {
    const { canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    const context = canvas.getContext("2d");
    if (!context || !this.#scene || Math.min(width, height) <= 2 * MARGIN) return;
    [canvas.width, canvas.height] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    context.scale(devicePixelRatio, devicePixelRatio);
    // The view holds still under a dragged handle, even if the plate grows.
    const pen = this.#drag?.target && this.#pen ? this.#pen : this.#fittedPen(context, this.#scene.bounds);
    if (!(pen.scale > 0 && pen.scale < Infinity)) return;
    this.#pen = pen;
    const [[left, top], [right, bottom]] = [pen.place([0, 0]), pen.place([width, height])];
    const [xs, ys] = [ticks([left, right], width / GRID_SPACING), ticks([bottom, top], height / GRID_SPACING)];
    pen.lines(
      xs.map((x) => [
        [x, bottom],
        [x, top],
      ]),
      { stroke: "--grid" },
    );
    pen.lines(
      ys.map((y) => [
        [left, y],
        [right, y],
      ]),
      { stroke: "--grid" },
    );
    this.#scene.paint(pen, [left, bottom, right, top]);
    for (const x of xs) {
      const [column] = pen.pixel([x, 0]);
      if (column > MARGIN && column < width - MARGIN) pen.label(number(x, 8), [column, height - 10], "center");
    }
    for (const y of ys) {
      const [, row] = pen.pixel([0, y]);
      if (row > REACH && row < height - 2 * REACH) pen.label(number(y, 8), [6, row], "left");
    }
    pen.label(this.#scene.unit, [width - 6, height - 10], "right");
  }
}
