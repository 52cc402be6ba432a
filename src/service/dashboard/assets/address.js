// The state of a view, kept in the query of the URL's fragment.

const query = () => new URLSearchParams(location.hash.split("?")[1]);

/** @param {string} name */
export const recall = (name) => query().get(name);

/**
 * Adds no entry to the history.
 * @param {Record<string, string | number | null>} values null removes one
 */
export function remember(values) {
  const next = query();
  for (const [name, value] of Object.entries(values)) {
    if (value === null) next.delete(name);
    else next.set(name, String(value));
  }
  const hash = (location.hash.split("?")[0] || "#/new") + (next.size > 0 ? `?${next}` : "");
  if (hash !== location.hash) history.replaceState(history.state, "", hash);
}
