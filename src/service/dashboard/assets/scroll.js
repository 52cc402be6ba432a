// How far each entry of the history was scrolled. The browser would restore that too soon, before a view has its data.

const STORAGE_KEY = "touchdown.scroll";
const MOST_ENTRIES = 50;

/** @type {Map<string, number>} */
const offsets = new Map(JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]"));
/** The entry whose view is on the screen. @type {string | undefined} */
let shownEntry;

history.scrollRestoration = "manual";
addEventListener("pagehide", saveScroll);

function currentEntry() {
  if (!history.state?.entry) history.replaceState({ ...history.state, entry: String(Math.random()) }, "");
  return history.state.entry;
}

/** Call before the view is replaced. */
export function saveScroll() {
  if (!shownEntry) return;
  offsets.delete(shownEntry);
  offsets.set(shownEntry, scrollY);
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...offsets].slice(-MOST_ENTRIES)));
  shownEntry = undefined;
}

/**
 * Scrolls to where this entry was left, once the view has grown that long, unless the user acts first.
 * @param {AbortSignal} signal
 */
export function restoreScroll(signal) {
  const entry = currentEntry();
  const offset = offsets.get(entry) ?? 0;
  shownEntry = entry;
  const growth = new ResizeObserver(() => {
    scrollTo(0, offset);
    if (Math.abs(scrollY - offset) < 1) growth.disconnect();
  });
  scrollTo(0, offset);
  if (offset === 0) return;
  growth.observe(document.body);
  const stop = () => growth.disconnect();
  for (const action of ["wheel", "pointerdown", "keydown"]) addEventListener(action, stop, { signal, passive: true });
  signal.addEventListener("abort", stop);
}
