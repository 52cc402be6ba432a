// Puts a layout file's shapes into the draft, and leaves the rest of it alone.
import { counted } from "../format.js";
import { fingerprint, isObject } from "./draft.js";
import { outerKind, putOuterKind } from "./edges.js";
import { HOLES, putRegions, regionsIn } from "./regions.js";
/** @import { Draft } from "./draft.js" */
/** @import { Layout } from "./layout.js" */

const NOUNS = { [HOLES]: "hole", "/edges/anchors": "anchor", "/electrode": "electrode", "/stops": "stop" };
const EXAMPLE_LOADS = ["/voltage", "/epsilon", "/ramp", "/modes", "/limiters", "/transitions", "/snapshots"];
/** For a file that names no unit, after one that did. */
const USUAL_UNIT = "um";

/** A stop is known by its region, whatever its height. @param {Unchecked} item */
const markOf = (item) => fingerprint(JSON.stringify(item?.region ?? item ?? null));

/**
 * Follows what has changed in the file's part of a list. What the user has added, edited or removed stays so.
 * @param {Unchecked[]} present
 * @param {string[]} given the marks of what the file gave before
 * @param {Unchecked[]} fresh
 */
function merged(present, given, fresh) {
  const [before, now] = [new Set(given), new Set(fresh.map(markOf))];
  const kept = present.filter((item) => !before.has(markOf(item)) || now.has(markOf(item)));
  return [...kept, ...fresh.filter((item) => !before.has(markOf(item)))];
}

/** A name or loads that the user did not give were for the last plate. @param {Draft} draft @param {Layout} layout */
function dropBorrowed(draft, layout) {
  if (layout.example === fingerprint(draft.body)) {
    const loads = EXAMPLE_LOADS.filter((pointer) => draft.get(pointer));
    for (const pointer of loads) draft.put(pointer, undefined);
    draft.put("/pull_in", true);
    if (loads.length > 0) draft.say("The example's loads were for another plate, so only pull-in is asked.");
  }
  if ([undefined, layout.borrowedName].includes(draft.get("/name"))) {
    draft.put("/name", layout.name);
    draft.state.fileName = layout.name;
  }
}

/** The shapes of the last plate would mean nothing on this one. @param {Draft} draft @param {Layout} layout */
function clearShapes(draft, layout) {
  const lists = Object.entries(NOUNS).filter(([list]) => regionsIn(draft, list).length > 0);
  const removed = ["the outline", ...lists.map(([list, noun]) => counted(regionsIn(draft, list).length, noun))];
  draft.say(`The shapes of ${layout.name} replace ${new Intl.ListFormat("en-GB").format(removed)}.`);
  for (const [list] of lists) putRegions(draft, list, []);
  for (const pointer of ["/geometry/outer", "/edges/outer"]) delete draft.state.aside[pointer];
  delete draft.state.aside["/edges"]?.real?.anchors;
  layout.guessedEdge = outerKind(draft);
}

/** A plate with anchors is free elsewhere, unless the user says otherwise. @param {Draft} draft @param {Layout} layout @param {boolean} hasAnchors */
function guessEdge(draft, layout, hasAnchors) {
  const kind = outerKind(draft);
  if (kind !== layout.guessedEdge) return;
  const unanchored = ["sides", "free"].includes(kind) ? "clamped" : kind;
  layout.guessedEdge = hasAnchors ? "free" : unanchored;
  if (layout.guessedEdge === kind) return;
  putOuterKind(draft, layout.guessedEdge);
  draft.say(`The outer edge is now ${layout.guessedEdge}.`);
}

/** @param {Draft} draft @param {string | null} unit */
function takeUnit(draft, unit) {
  const { state } = draft;
  const device = draft.get("/device") ?? state.aside["/device"]?.device;
  const held = device?.length_unit;
  const isUsersOwn = held !== undefined && held !== state.fileUnit;
  const next = unit ?? (isUsersOwn ? held : USUAL_UNIT);
  state.fileUnit = unit ?? undefined;
  if (!isObject(device) || next === held) return;
  if (draft.get("/device")) draft.put("/device/length_unit", next);
  else device.length_unit = next;
  if (held) draft.say(`The length unit is now ${next}, not ${held}. An edge bias or a limiter radius is in it too.`);
}

/** @param {Draft} draft @param {Layout} layout @param {Outlines} outlines */
export function takeShapes(draft, layout, { plates: [{ geometry }], anchors, electrode, stops, unit }) {
  if (!layout.given) dropBorrowed(draft, layout);
  if (!layout.given && !layout.isForJob) clearShapes(draft, layout);
  const given = (layout.given ??= {});
  /** Whether the file gives something else than last time. @param {string} part @param {Unchecked[]} items */
  function renew(part, items) {
    const marks = items.map(markOf);
    const isNew = String(marks) !== String(given[part]);
    given[part] = marks;
    return isNew;
  }

  if (renew("outline", [geometry.outer])) draft.put("/geometry/outer", geometry.outer);
  if (renew("unit", [unit])) takeUnit(draft, unit);
  guessEdge(draft, layout, Boolean(anchors));
  const lists = {
    [HOLES]: geometry.holes,
    "/edges/anchors": anchors,
    "/electrode": electrode,
    "/stops": stops?.map((region) => ({ region, height: layout.stopHeight })),
  };
  for (const [list, items] of Object.entries(lists)) {
    const [before, fresh] = [given[list] ?? [], items ?? []];
    if (renew(list, fresh)) putRegions(draft, list, merged(regionsIn(draft, list), before, fresh));
  }
}

/** Of the stops that the file gave. @param {Draft} draft @param {Layout} layout @param {string} height */
export function putStopHeight(draft, layout, height) {
  layout.stopHeight = height || undefined;
  const given = new Set(layout.given?.["/stops"]);
  for (const [index, stop] of regionsIn(draft, "/stops").entries()) {
    if (given.has(markOf(stop))) draft.put(`/stops/${index}/height`, layout.stopHeight);
  }
}
