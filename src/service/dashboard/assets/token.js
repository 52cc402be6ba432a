// The dialog in which a user enters their token.
import { isUnauthenticated, token } from "./api.js";
import { fill, h } from "./dom.js";
import { signIn, signOut } from "./user.js";
import { button, errorNotice, labelled, notice, openDialog } from "./widgets.js";

/** @type {HTMLDialogElement | undefined} */
let openOne;

/** @param {string} advice */
const refusedNotice = (advice) => notice("error", "The token was refused.", advice);

/** @param {boolean} wasRefused whether the server has just refused the kept token, or asked for one */
export function askForToken(wasRefused = false) {
  if (openOne?.open) return;
  const problem = h("div", {}, wasRefused && token() && refusedNotice("It is unknown or has been revoked."));
  const input = h("input", {
    type: "password",
    autofocus: true,
    required: true,
    autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*",
  });

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    try {
      await signIn(input.value.trim());
      dialog.close();
    } catch (error) {
      const advice = "Check that it is whole and has not been revoked. Nothing has changed.";
      fill(problem, isUnauthenticated(error) ? refusedNotice(advice) : errorNotice(error));
      input.select();
    }
  }

  function forget() {
    dialog.close();
    signOut();
  }

  const explanation = h(
    "p",
    {},
    "A shared server needs a token. Its operator makes one with ",
    h("code", {}, "touchdown token create USER"),
    ". This browser keeps it until you choose Forget.",
  );
  const actions = [h("button", { class: "primary" }, "Use token"), token() && button("Forget", forget)];
  const dialog = openDialog(
    "Access token",
    h(
      "form",
      { class: "body stack", onsubmit },
      problem,
      explanation,
      labelled("Token", input),
      h("div", { class: "row" }, actions),
    ),
  );
  openOne = dialog;
}

export const closeTokenDialog = () => openOne?.close();
