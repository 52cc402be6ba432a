// A request as a shell command.
import { token } from "./api.js";
import { h } from "./dom.js";
import { button, openDialog } from "./widgets.js";

/**
 * Indented JSON, with each list of numbers on one line.
 * @param {Unchecked} request
 */
export const requestText = (request) =>
  JSON.stringify(request, null, 2).replaceAll(/\[\n[\s\d.,e+-]+\]/g, (list) =>
    JSON.stringify(JSON.parse(list)).replaceAll(",", ", "),
  );

/** @param {Unchecked} request */
export function showCurl(request) {
  const address = new URL("v1/jobs?wait=600", location.href).href.replaceAll("'", "%27");
  const authorization = token() ? ' -H "Authorization: Bearer $TOKEN"' : "";
  // The shell expands nothing in a quoted here-document, and no line of JSON can be a bare word that ends it.
  const command = `curl${authorization} --data-binary @- '${address}' <<'JSON'\n${requestText(request)}\nJSON\n`;
  const text = h("textarea", { class: "code", readonly: true, rows: 18, "aria-label": "Command" }, command);
  const copy = button(
    "Copy",
    () => {
      text.select();
      // `navigator.clipboard` is missing on a shared server without TLS.
      copy.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    },
    "primary",
  );
  openDialog(
    "The request as a curl command",
    h("div", { class: "body stack" }, text, h("div", { class: "row" }, copy)),
  );
}
