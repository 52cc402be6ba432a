// The dialog in which a user enters their token.
import { news, setToken, token } from "./api.js";
import { h } from "./dom.js";
import { button, labelled, notice, openDialog } from "./widgets.js";

/** @param {() => void} changed */
export function askForToken(changed, wasRefused = false) {
  const input = h("input", {
    type: "password",
    autofocus: true,
    required: true,
    autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*",
  });
  /** @param {string} text */
  const use = (text) => {
    setToken(text);
    if (!text) news.dispatchEvent(new Event("signed-out"));
    dialog.close();
    changed();
  };
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    use(input.value.trim());
  };
  const dialog = openDialog(
    "Access token",
    h(
      "form",
      { class: "body stack", onsubmit },
      wasRefused && token() && notice("error", "The token was refused.", "It is unknown or has been revoked."),
      h(
        "p",
        {},
        "A shared server needs a token. Its operator makes one with ",
        h("code", {}, "touchdown token create USER"),
        ". This browser keeps it until you choose Forget.",
      ),
      labelled("Token", input),
      h(
        "div",
        { class: "row" },
        h("button", { class: "primary" }, "Use token"),
        token() && button("Forget", () => use("")),
      ),
    ),
  );
}
