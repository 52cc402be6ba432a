// A description's tables. A row that is a run or a variant can be chosen.
import { fill, h, withCode } from "../dom.js";
import { button, card, table } from "../widgets.js";
import { variantActions } from "./variants.js";
/** @import { Panel, Sweep } from "./sweep.js" */

const ROWS_A_PAGE = 250;
/** By a column's label. @type {Record<string, string>} */
const CELL_CLASSES = { Warnings: "doubt", Error: "failed" };
/** @type {Record<string, number>} */
const ROW_STEPS = { ArrowUp: -1, ArrowDown: 1, Enter: 0, " ": 0 };

/** @param {Table} described */
const shownColumns = ({ columns }) => columns.filter((column) => column.label);

/**
 * @param {Table} described
 * @param {(place: number, cells: HTMLElement[]) => HTMLElement} rowOf
 */
export function tablePage(described, first = 0, rowOf = (_, cells) => h("tr", {}, cells)) {
  const columns = shownColumns(described);
  const rows = Array.from({ length: Math.min(described.row_count - first, ROWS_A_PAGE) }, (_, row) => {
    const cells = columns.map(({ label = "", texts = [] }) =>
      h("td", { class: CELL_CLASSES[label] }, withCode(texts[first + row])),
    );
    return rowOf(first + row, cells);
  });
  const list = table(
    columns.map(({ label = "" }) => label),
    rows,
  );
  list.classList.add("long");
  return list;
}

/** @param {Sweep} sweep @param {Table} initial */
function tableCard(sweep, initial) {
  const kind = initial.row_kind;
  const [actions, pages, body] = [h("div", { class: "row" }), h("div", { class: "row" }), h("div")];
  const element = card(initial.title, [actions, pages], body);
  element.classList.add(kind ? `${kind}s` : "table");
  let [described, first] = [initial, 0];
  /** @type {number | undefined} */
  let chosen;

  /** @param {number} place */
  function pick(place) {
    const index = described.indices?.[place];
    if (kind && index !== undefined) sweep.choose({ [kind]: String(index) });
  }

  /** @param {number} place @param {HTMLElement[]} cells */
  function pickableRow(place, cells) {
    if (kind === "run") {
      const swatch = h("i", { class: "dot" });
      swatch.style.background = sweep.colourOfRun(described.indices?.[place]) ?? "";
      cells[0].prepend(swatch);
    }
    /** @param {KeyboardEvent} event */
    function onkeydown(event) {
      if (!(event.key in ROW_STEPS)) return;
      event.preventDefault();
      pick(place + ROW_STEPS[event.key]);
    }
    return h("tr", { class: "pickable", onclick: () => pick(place), onkeydown }, cells);
  }

  /** @param {number} start */
  function turnTo(start) {
    const scrolled = start === first ? (body.firstElementChild?.scrollTop ?? 0) : 0;
    first = start;
    fill(body, tablePage(described, first, kind && pickableRow));
    body.firstElementChild?.scrollTo(0, scrolled);
    const turn = (/** @type {number} */ to) => () => (kind ? pick(to) : turnTo(to));
    fill(
      pages,
      first > 0 && button("Earlier rows", turn(first - ROWS_A_PAGE)),
      first + ROWS_A_PAGE < described.row_count && button("Later rows", turn(first + ROWS_A_PAGE)),
    );
  }

  /** Only the chosen row is a stop for the Tab key. @param {number} place @param {boolean} takesFocus */
  function mark(place, takesFocus) {
    for (const row of body.querySelectorAll("tr.pickable")) {
      const own = /** @type {HTMLTableRowElement} */ (row);
      const isChosen = first + own.sectionRowIndex === place;
      own.classList.toggle("chosen", isChosen);
      Object.assign(own, { tabIndex: isChosen ? 0 : -1, ariaCurrent: String(isChosen) });
      if (isChosen && takesFocus) own.focus();
    }
  }

  /** @param {Table} latest */
  function show(latest) {
    const hadFocus = body.contains(document.activeElement);
    const index = kind && sweep[kind]?.index;
    const place = kind ? Math.max(latest.indices?.indexOf(index ?? -1) ?? 0, 0) : first;
    const start = place - (place % ROWS_A_PAGE);
    const isStale = latest !== described || start !== first || !body.hasChildNodes();
    described = latest;
    if (isStale) turnTo(start);
    mark(place, hadFocus);
    // Buttons are rebuilt only with the choice, or they would vanish under a click.
    if (kind === "variant" && index !== chosen) fill(actions, variantActions(sweep));
    chosen = index;
  }
  return { element, show };
}

/** @param {Sweep} sweep @returns {Panel} */
export function tablesPanel(sweep) {
  const element = h("div", { class: "tables" });
  /** @type {Map<string, ReturnType<typeof tableCard>>} */
  const cards = new Map();
  function update() {
    const tables = sweep.tables.filter((each) => shownColumns(each).length > 0);
    tables.forEach((described, place) => {
      const own = cards.get(described.name) ?? tableCard(sweep, described);
      cards.set(described.name, own);
      if (!own.element.parentNode) element.insertBefore(own.element, element.children[place] ?? null);
      own.show(described);
    });
    element.hidden = tables.length === 0;
  }
  return { element, update };
}
