// What the editor keeps for each user of this tab: in memory from page to page, and in the tab's storage for a reload.
import { Draft } from "./draft.js";
/** @import { Timeline } from "./draft.js" */

// A tab's storage holds about five million characters.
const [HISTORY_CHARACTERS, FILE_BYTES] = [500_000, 1_000_000];

/** @type {Map<string | null, Store>} */
const stores = new Map();

/** `crypto.randomUUID` is missing on a server without TLS. */
export const randomId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** The last states that fit the storage. @param {string[]} states */
function nearest(states) {
  let characters = 0;
  return states.slice(states.findLastIndex((state) => (characters += state.length) > HISTORY_CHARACTERS) + 1);
}

/** @param {File} file @returns {Promise<string>} */
const base64Of = (file) =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.addEventListener("load", () => resolve(String(reader.result).split("base64,")[1] ?? ""));
    reader.readAsDataURL(file);
  });

export class Store {
  /** @type {Draft} */ draft;
  /** False while the draft is too large to outlive a reload. */ isSaved = true;
  /** Layout files by id, so that undo can return to one. @type {Map<string, File>} */ #files = new Map();
  #user;

  /** @param {string | null} user @param {Unchecked} request the draft of a user who has none */
  static of(user, request) {
    const store = stores.get(user) ?? new Store(user, request);
    stores.set(user, store);
    return store;
  }

  /** @param {string | null} user @param {Unchecked} request */
  constructor(user, request) {
    this.#user = user;
    /** @type {Timeline} */
    const timeline = this.read("draft") ?? { past: [], present: JSON.stringify({ request, aside: {} }), future: [] };
    this.draft = new Draft(timeline);
    this.draft.addEventListener("edit", () => this.#save());
    const kept = this.read("file");
    if (!kept) return;
    const bytes = Uint8Array.from(atob(kept.base64), (character) => character.charCodeAt(0));
    this.#files.set(kept.id, new File([bytes], kept.name));
  }

  /** @param {string} name */
  #key(name) {
    return `touchdown.${name}.${JSON.stringify(this.#user)}`;
  }

  /** @param {string} name @returns {Unchecked} */
  read(name) {
    return JSON.parse(sessionStorage.getItem(this.#key(name)) ?? "null");
  }

  /** Returns whether there was room. @param {string} name @param {unknown} value */
  write(name, value) {
    // An older value must not come back in its place.
    sessionStorage.removeItem(this.#key(name));
    try {
      sessionStorage.setItem(this.#key(name), JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }

  #save() {
    const { past, present, future } = this.draft.timeline;
    this.isSaved = this.write("draft", { past: nearest(past), present, future: nearest(future) });
    if (this.isSaved) return;
    this.write("file", null);
    this.isSaved = this.write("draft", { past: [], present, future: [] });
  }

  /** Only the last file outlives a reload, and only a small one. @param {File} file @returns {Promise<string>} its id */
  async keepFile(file) {
    const id = randomId();
    this.#files.set(id, file);
    if (file.size <= FILE_BYTES) this.write("file", { id, name: file.name, base64: await base64Of(file) });
    return id;
  }

  /** @param {string | undefined} id */
  file(id) {
    return this.#files.get(id ?? "");
  }
}
