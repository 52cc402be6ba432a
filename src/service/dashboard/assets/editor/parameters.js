// The form for the request's parameters, which formulas in other fields name.
import { h } from "../dom.js";
import { button, labelled } from "../widgets.js";
import { isObject } from "./draft.js";
import { about, fieldRow, fieldsOf, hint } from "./fields.js";
import { pointerToken } from "./values.js";
/** @import { Draft } from "./draft.js" */

/** @param {Draft} draft */
export function parametersForm(draft) {
  const { amount, json } = fieldsOf(draft);
  const given = draft.get("/parameters");
  const fields = Object.keys(isObject(given) ? given : {}).map((name) =>
    amount(name, `/parameters/${pointerToken(name)}`),
  );
  const box = h("input", { placeholder: "such as L", spellcheck: "false", autocomplete: "off" });
  function add() {
    const name = box.value.trim();
    if (!name) return box.focus();
    draft.reshape({ "/parameters": { ...given, [name]: given?.[name] ?? 1 } });
  }
  return [
    about("/parameters", fieldRow(fields, labelled("New parameter", box))),
    h("div", {}, button("+ Add parameter", add, "quiet")),
    hint("Any number or quantity below may be a formula of these, such as =L/2 + 5. Clear one to remove it."),
    fieldRow(json("Stretches of the mask", "/outline/stretch", '[{"axis": "x", "at": 40, "by": "=dL"}]')),
    fieldRow(json("Misaligned layers", "/outline/offset", '{"electrode": [0.5, 0]}')),
  ];
}
