// The draft as a picture, with handles to drag.
import { post } from "../api.js";
import { fill, h } from "../dom.js";
import { crossSection } from "../draw/cross-section.js";
import { drawPlate, drawSkeleton, drawTarget, key, plateKeys } from "../draw/plate.js";
import { Viewport } from "../draw/viewport.js";
import { lengthUnit } from "../format.js";
import { HOLES, regionPointers, regionsIn, SHAPES_LISTED } from "./regions.js";
import { steerTargets, toggleTarget } from "./steer.js";
import { sizeOf } from "../draw/scale.js";
import { isPoint, kindOf, listOf, traceGeometry } from "./trace.js";
/** @import { Pen } from "../draw/pen.js" */
/** @import { Draft } from "./draft.js" */

const VERTICES_WITH_HANDLES = 40;

/**
 * The points that can be dragged: centres, and the vertices of small polygons.
 * @param {Draft} draft
 */
function handles(draft) {
  // A drag would overwrite the unfinished text, and a handle would not follow an edit of the mask.
  if (draft.syntaxError || draft.get("/outline")) return [];
  const shapes = [HOLES, "/edges/anchors", "/electrode"]
    .map((list) => regionPointers(draft, list))
    .flatMap((list) => (list.length > SHAPES_LISTED ? [] : list))
    .map((shape) => (draft.get(`${shape}/array`) ? `${shape}/array/shape` : shape));
  const pointers = ["/geometry/outer", ...shapes].flatMap((shape) => {
    const [kind, vertices] = [kindOf(draft.get(shape)), listOf(draft.get(`${shape}/polygon`))];
    if (["rectangle", "circle", "ellipse", "polar"].includes(kind))
      return shape === "/geometry/outer" ? [] : [`${shape}/${kind}/center`];
    return vertices.length > VERTICES_WITH_HANDLES ? [] : vertices.map((_, index) => `${shape}/polygon/${index}`);
  });
  return pointers
    .map((pointer) => ({
      at: draft.get(pointer) ?? [0, 0],
      /** @param {Point} to @param {number} pixelSize */
      move(to, pixelSize) {
        const step = 10 ** Math.ceil(Math.log10(pixelSize));
        const snapped = to.map((value) => Number((Math.round(value / step) * step).toPrecision(12)));
        draft.reshape({ [pointer]: snapped }, pointer);
      },
    }))
    .filter((handle) => isPoint(handle.at));
}

export class Preview {
  legend = h("div", { class: "legend" });
  section = h("div");
  /** @type {{shapes: string, skeleton: Skeleton} | undefined} */ #known;
  /** @type {Point | undefined} */ #faultPlace;

  /** @param {Draft} draft @param {AbortSignal} signal */
  constructor(draft, signal) {
    this.draft = draft;
    this.signal = signal;
    this.viewport = new Viewport("The plate", signal);
    this.viewport.canvas.addEventListener("pointerup", () => draft.endGesture());
    draft.addEventListener("edit", () => this.#draw(), { signal });
    this.#draw();
  }

  #shapes() {
    const drawn = ["/geometry", "/edges", "/electrode", "/electrodes", "/stops", "/device", "/parameters", "/outline"];
    return JSON.stringify(drawn.map((pointer) => this.draft.get(pointer)));
  }

  /** The server's exact picture, in place of the quick one. Rejects if it refuses the request. */
  async fetchSkeleton() {
    const shapes = this.#shapes();
    if (this.#known?.shapes !== shapes) {
      // The plate must be seen before its targets can be clicked.
      const { request, body } = this.draft;
      const drawn = request.steer && !this.draft.syntaxError ? JSON.stringify({ ...request, steer: undefined }) : body;
      this.#known = { shapes, skeleton: await post("skeleton", new Blob([drawn]), this.signal) };
      this.#draw();
    }
    return this.#known.skeleton;
  }

  /** @param {Point} [place] of a fault */
  mark(place) {
    this.#faultPlace = place;
    this.#draw();
  }

  #draw() {
    const { draft, viewport } = this;
    const skeleton = this.#known?.shapes === this.#shapes() ? this.#known.skeleton : undefined;
    // Only the server knows where a stretch or an offset takes them.
    const [anchors, electrode] = ["/edges/anchors", "/electrode"].map((list) =>
      draft.get("/outline") ? [] : regionsIn(draft, list).flatMap(traceGeometry),
    );
    const plate = skeleton ?? { outline: traceGeometry(draft.get("/geometry")), branches: [], electrode };
    const [targets, fault] = [handles(draft), this.#faultPlace];
    const landings = steerTargets(draft);
    /** @param {Pen} pen */
    function paint(pen) {
      drawPlate(pen, plate);
      pen.loops(anchors, { fill: "--anchor", stroke: "--muted" });
      drawSkeleton(pen, plate);
      for (const { at } of targets) pen.disk(at, 4, { fill: "--surface", stroke: "--accent", width: 1.75 });
      for (const at of landings) drawTarget(pen, at);
      if (!fault) return;
      pen.disk(fault, 13, { stroke: "--bad", width: 2 });
      pen.cross(fault, 4, { stroke: "--bad", width: 2 });
    }
    const bounds = [...plate.outline, ...anchors, ...electrode].flat();
    /** To a thousandth or so of the plate. @param {Point} at */
    function click(at) {
      const step = 10 ** Math.floor(Math.log10(sizeOf(bounds)) - 2.5);
      const [x, y] = at.map((value) => Number((Math.round(value / step) * step).toPrecision(12)));
      if (draft.get("/steer")) toggleTarget(draft, [x, y]);
    }
    const removable = landings.map((at) => ({ at, label: "Remove this target", pick: () => toggleTarget(draft, at) }));
    viewport.show({ bounds, unit: lengthUnit(draft.request), paint, targets: [...removable, ...targets], click });
    // The last sketch stays, dimmed, so that the page does not jump at each key.
    fill(this.section, crossSection(this.#known?.skeleton.section));
    this.section.classList.toggle("outdated", !skeleton);
    viewport.canvas.ariaLabel = skeleton ? "The plate and its skeleton" : "The plate";
    fill(
      this.legend,
      key("skeleton", "Skeleton"),
      plateKeys(plate),
      anchors.length > 0 && key("anchor", "Anchor"),
      targets.length > 0 && key("handle", "Drag to move"),
    );
  }
}
