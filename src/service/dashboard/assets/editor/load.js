// The form for the load: volts or ε, as a list or a range.
import { sizeOf } from "../draw/scale.js";
import { labelled, select } from "../widgets.js";
import { SILICON } from "./device.js";
import { isObject } from "./draft.js";
import { outerKind, putOuterKind } from "./edges.js";
import { about, fieldRow, fieldsOf } from "./fields.js";
import { traceShape } from "./trace.js";
import { variedPointers } from "./varied.js";
/** @import { Draft } from "./draft.js" */

const KINDS = [
  ["epsilon", "ε, without units"],
  ["voltage", "Volts on a device"],
  ["scaled", "ε on a device"],
];
const SWEEPS = [
  ["list", "A list"],
  ["range", "A range"],
];
export const SPACINGS = [
  ["", "Linear"],
  ["log", "Log"],
];
const NEED_A_DEVICE = [
  "/device",
  "/ramp",
  "/modes",
  "/waveform",
  "/response",
  "/circuit",
  "/electrodes",
  "/edges/support",
  "/stops",
  "/duration",
  "/limiters/height",
  "/limiters/hold_to",
];
const OF_A_SHAPE = /^\/(geometry|electrode|edges\/anchors)\//;
/** For a plate 2 across, most edges touch down at this ε. It scales with the square of the size. */
const FIRST_EPSILON = 0.1;

/** @param {Draft} draft */
function loadKind(draft) {
  if (!draft.get("/device")) return "epsilon";
  return draft.get("/epsilon") === undefined && !draft.state.aside.isScaled ? "voltage" : "scaled";
}

/** Whether `vary` names only shapes, and so means the same under any load. @param {Draft} draft */
function variesOnlyShapes(draft) {
  const { patches, limits, target } = draft.get("/vary") ?? {};
  return !patches && !limits && !target && variedPointers(draft).every((pointer) => OF_A_SHAPE.test(pointer));
}

/** @param {Draft} draft */
function setDeviceAside(draft) {
  const ratio = draft.get("/device/poisson_ratio") ?? draft.get("/device/layers/0/poisson_ratio");
  for (const pointer of [...NEED_A_DEVICE, "/snapshots"]) draft.switchForm(pointer, "device", "plain", undefined);
  if (outerKind(draft) !== "navier") draft.put("/edges/poisson_ratio", ratio ?? SILICON.poisson_ratio);
  draft.say("The device and the questions that need it are set aside. They come back with “Volts on a device”.");
}

/** @param {Draft} draft */
function bringDevice(draft) {
  const ratio = draft.get("/edges/poisson_ratio") ?? SILICON.poisson_ratio;
  for (const pointer of [...NEED_A_DEVICE, "/snapshots"]) {
    draft.switchForm(pointer, "plain", "device", draft.get(pointer));
  }
  draft.put("/edges/poisson_ratio", undefined);
  if (!draft.get("/device")) {
    draft.put("/device", {
      ...SILICON,
      length_unit: draft.state.fileUnit ?? SILICON.length_unit,
      poisson_ratio: ratio,
    });
    draft.say("The device starts as a silicon plate. Give it your own numbers.");
    // No real device has the paper's edges.
    if (outerKind(draft) === "navier") putOuterKind(draft, "clamped");
  }
}

/** @param {Draft} draft @param {string} from @param {string} to */
function switchLoad(draft, from, to) {
  const hadRuns = draft.get("/voltage") !== undefined;
  if (to === "epsilon") setDeviceAside(draft);
  if (from === "epsilon") bringDevice(draft);
  const [was, is] = [from, to].map((kind) => (kind === "voltage" ? "volts" : "ε"));
  if (was !== is) for (const pointer of ["/voltage", "/epsilon"]) draft.switchForm(pointer, was, is, undefined);

  const shared = variesOnlyShapes(draft) ? draft.get("/vary") : undefined;
  if (!shared && draft.get("/vary")) draft.say("Vary is set aside, and comes back with the load that it was for.");
  if (!shared) draft.switchForm("/vary", `under ${from}`, `under ${to}`, undefined);

  if (hadRuns && is === "ε" && draft.get("/epsilon") === undefined) {
    const halfSize = sizeOf(traceShape(draft.get("/geometry/outer")).flat()) / 2 || 1;
    draft.put("/epsilon", Number((FIRST_EPSILON * halfSize ** 2).toPrecision(1)));
    draft.say("The value of ε is a first guess for a plate of this size.");
  }
  // With no value of ε yet, the request alone cannot tell.
  draft.state.aside.isScaled = to === "scaled" || undefined;
  draft.reshape();
}

/** @param {Draft} draft @param {string} pointer @param {string} to */
function switchSweep(draft, pointer, to) {
  const loads = draft.get(pointer);
  if (to === "list") {
    const ends = [loads.from, loads.to].filter((end) => end !== undefined);
    draft.switchForm(pointer, "range", "list", ends.length > 0 ? ends : undefined);
  } else {
    const list = [loads ?? []].flat();
    draft.switchForm(pointer, "list", "range", { from: list[0], to: list.at(-1), count: 12 });
  }
  draft.reshape();
}

/** @param {Draft} draft */
export function loadForm(draft) {
  const { amount, choice, list, number } = fieldsOf(draft);
  const kind = loadKind(draft);
  const [pointer, label] = kind === "voltage" ? ["/voltage", "Steps of voltage (V)"] : ["/epsilon", "Values of ε"];
  const isRange = isObject(draft.get(pointer));
  const kindMenu = select(KINDS, kind, (next) => switchLoad(draft, kind, next));
  const sweepMenu = select(SWEEPS, isRange ? "range" : "list", (next) => switchSweep(draft, pointer, next));
  const range = () => [
    amount("From", `${pointer}/from`),
    amount("To", `${pointer}/to`),
    number("Runs", `${pointer}/count`),
    choice("Spacing", `${pointer}/spacing`, SPACINGS),
  ];
  return [
    fieldRow(labelled("Given as", kindMenu), labelled("Sweep", sweepMenu)),
    isRange ? about(pointer, fieldRow(range())) : fieldRow(list(label, pointer, "Such as 1, 2.5, 4")),
  ];
}
