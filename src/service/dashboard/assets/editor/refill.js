// Builds part of the page anew without disturbing the user.
import { fill } from "../dom.js";

/** @param {Element} element */
const controlsIn = (element) =>
  /** @type {HTMLElement[]} */ ([...element.querySelectorAll("input, select, textarea, button")]);

/** Tells a control from most others. @param {Element} control */
function nameOf(control) {
  const label = control.ariaLabel ?? control.closest("label")?.querySelector("span")?.textContent;
  return `${control.closest("[data-pointer]")?.getAttribute("data-pointer")} ${label ?? control.textContent}`;
}

/** @param {Element} section */
const titleOf = (section) => section.firstChild?.textContent?.split(" ")[0];

/** @param {HTMLElement} section */
const opensItself = (section) => "opens" in section.dataset;

/**
 * Keeps the focus, the caret, and the sections that the user has opened or closed.
 * @param {HTMLElement} element
 * @param {Child[]} children
 */
export function refill(element, ...children) {
  const focused = document.activeElement;
  const place = controlsIn(element).findIndex((control) => control === focused);
  const name = focused && nameOf(focused);
  const toggled = [...element.querySelectorAll("details")].filter((section) => section.open !== opensItself(section));
  const wasOpen = new Map(toggled.map((section) => [titleOf(section), section.open]));

  fill(element, children);

  for (const section of element.querySelectorAll("details"))
    section.open = wasOpen.get(titleOf(section)) ?? section.open;
  if (place < 0) return;
  const controls = controlsIn(element);
  const heir = controls.find((control) => nameOf(control) === name) ?? controls[place];
  heir?.closest("details")?.setAttribute("open", "");
  heir?.focus({ preventScroll: true });
  if (heir instanceof HTMLInputElement && focused instanceof HTMLInputElement && heir.type === "text") {
    const caret = heir.value === focused.value ? focused.selectionStart : heir.value.length;
    heir.setSelectionRange(caret, caret);
  }
}
