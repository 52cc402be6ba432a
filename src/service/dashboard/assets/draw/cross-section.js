// The server's sketch of a device's cross-section.
import { h } from "../dom.js";

/** In the font's size. */
const LINE = 1.5;

/** @param {Skeleton["section"]} slabs */
export function crossSection(slabs = []) {
  if (slabs.length === 0) return undefined;
  const blocks = slabs.map(({ kind, label, from: [left, bottom], to: [right, top] }) => {
    const block = h("div", { class: kind }, label);
    const across = { left: `${100 * left}%`, width: `${100 * (right - left)}%` };
    Object.assign(block.style, across, { bottom: `${LINE * bottom}em`, height: `${LINE * (top - bottom)}em` });
    return block;
  });
  const sketch = h("div", { class: "slabs", role: "group", "aria-label": "Cross-section, not to scale" }, blocks);
  sketch.style.height = `${LINE * Math.max(...slabs.map((slab) => slab.to[1]))}em`;
  return sketch;
}
