// The device's part of the form: its materials, and the physics that is modelled.
import { h } from "../dom.js";
import { button, labelled, select } from "../widgets.js";
import { regionsForm } from "./drive.js";
import { about, fieldRow, fieldsOf, hint } from "./fields.js";
import { listOf } from "./trace.js";
import { followMoves } from "./varied.js";
/** @import { Draft } from "./draft.js" */

export const SILICON = {
  length_unit: "um",
  youngs_modulus: "169 GPa",
  poisson_ratio: 0.22,
  thickness: "2 um",
  gap: "1 um",
};
/** What a plate of one material has in `device`, and a laminate in each layer. */
const MATERIAL = ["thickness", "youngs_modulus", "poisson_ratio", "crystal", "stress", "density", "thermal_expansion"];
/** @param {number} gigapascals @param {number} ratio @param {number} density */
const isotropic = (gigapascals, ratio, density) => ({
  youngs_modulus: `${gigapascals} GPa`,
  poisson_ratio: ratio,
  crystal: undefined,
  density: `${density} kg/m^3`,
});
/** @param {string} wafer @param {string} direction */
const silicon = (wafer, direction) => ({
  youngs_modulus: undefined,
  poisson_ratio: undefined,
  crystal: { material: "silicon", wafer, x_axis: direction },
  density: "2330 kg/m^3",
});
/** Typical values. @type {Record<string, Record<string, unknown>>} */
const MATERIALS = {
  Polysilicon: isotropic(160, 0.22, 2330),
  "Silicon (100), x along [110]": silicon("100", "110"),
  "Silicon (100), x along [100]": silicon("100", "100"),
  "Silicon (111)": silicon("111", "110"),
  "Silicon nitride": isotropic(250, 0.23, 3100),
  "Silicon dioxide": isotropic(70, 0.17, 2200),
  Gold: isotropic(79, 0.42, 19300),
  Aluminium: isotropic(70, 0.35, 2700),
  Nickel: isotropic(200, 0.31, 8900),
};

/** The fields that a material fills in or clears. @param {string} name @param {string} pointer */
function numbersOf(name, pointer) {
  const fields = Object.entries(structuredClone(MATERIALS[name]));
  return Object.fromEntries(fields.map(([field, value]) => [`${pointer}/${field}`, value]));
}

/** Empty if the numbers are the user's own. @param {Draft} draft @param {string} pointer */
function materialName(draft, pointer) {
  /** @param {[string, unknown]} entry @returns {boolean} */
  const holds = ([field, value]) =>
    value instanceof Object
      ? Object.entries(value).every(([part, own]) => holds([`${field}/${part}`, own]))
      : draft.get(field) === value;
  return Object.keys(MATERIALS).find((name) => Object.entries(numbersOf(name, pointer)).every(holds)) ?? "";
}

/** @param {Draft} draft @param {string} pointer */
function materialMenu(draft, pointer) {
  const options = [["", "Your own numbers"], ...Object.keys(MATERIALS).map((name) => [name])];
  return select(options, materialName(draft, pointer), (name) => name && draft.reshape(numbersOf(name, pointer)));
}

/** @param {Draft} draft @param {string} pointer */
function material(draft, pointer) {
  const { number, quantity, text } = fieldsOf(draft);
  const menu = materialMenu(draft, pointer);
  const has = (/** @type {string} */ field) => draft.get(`${pointer}/${field}`) !== undefined;
  // A request with both is refused, and the user must see what to remove.
  const showsModuli = !has("crystal") || has("youngs_modulus") || has("poisson_ratio");
  const rows = [
    fieldRow(labelled("Material", menu)),
    fieldRow(
      quantity("Thickness", `${pointer}/thickness`),
      showsModuli && quantity("Young's modulus", `${pointer}/youngs_modulus`),
      showsModuli && number("Poisson's ratio", `${pointer}/poisson_ratio`),
      has("crystal") && text("Crystal", `${pointer}/crystal/material`),
      has("crystal") && text("Wafer", `${pointer}/crystal/wafer`),
      has("crystal") && text("Direction of x", `${pointer}/crystal/x_axis`),
    ),
    fieldRow(
      quantity("Stress before release", `${pointer}/stress`, "0 MPa"),
      quantity("Density", `${pointer}/density`, "none"),
      quantity("Expansion", `${pointer}/thermal_expansion`, "such as 2.6 ppm/K"),
      pointer !== "/device" && number("Permittivity", `${pointer}/relative_permittivity`, "conducts"),
    ),
  ];
  const oninput = (/** @type {Event} */ { target }) => target === menu || (menu.value = materialName(draft, pointer));
  const name = pointer === "/device" ? undefined : `Layer ${Number(pointer.split("/").at(-1)) + 1}`;
  return h("div", { class: "stack tight", role: "group", "aria-label": name, oninput }, rows);
}

/** A plate of one material becomes a laminate of one layer. @param {Draft} draft */
function laminate(draft) {
  const given = MATERIAL.filter((name) => draft.get(`/device/${name}`) !== undefined);
  draft.put("/device/layers", [Object.fromEntries(given.map((name) => [name, draft.get(`/device/${name}`)]))]);
  for (const name of given) draft.put(`/device/${name}`, undefined);
  followMoves(
    draft,
    MATERIAL.map((name) => [`/device/${name}`, `/device/layers/0/${name}`]),
  );
}

/** @param {Draft} draft */
function addLayer(draft) {
  if (listOf(draft.get("/device/layers")).length === 0) laminate(draft);
  const layers = draft.get("/device/layers");
  draft.reshape({ "/device/layers": [...layers, { ...layers.at(-1) }] });
}

/** @param {Draft} draft @param {number} removed */
function removeLayer(draft, removed) {
  const layers = listOf(draft.get("/device/layers"));
  const kept = layers.toSpliced(removed, 1);
  // A last layer becomes the plate's one material, unless it has more to say than that can.
  const isPlain = kept.length === 1 && Object.keys(kept[0] ?? {}).every((name) => MATERIAL.includes(name));
  const placeOf = (/** @type {number} */ index) =>
    isPlain ? "/device" : `/device/layers/${index > removed ? index - 1 : index}`;
  followMoves(
    draft,
    layers.map((_, index) => [`/device/layers/${index}`, index === removed ? undefined : placeOf(index)]),
  );
  if (isPlain) for (const name of MATERIAL) draft.put(`/device/${name}`, kept[0]?.[name]);
  draft.reshape({ "/device/layers": isPlain ? undefined : kept });
}

/** @param {Draft} draft */
function stack(draft) {
  const layers = listOf(draft.get("/device/layers"));
  const layerForms = layers.map((_, index) => [
    h(
      "div",
      { class: "row" },
      h("h3", {}, index === 0 ? "Lowest layer" : `Layer ${index + 1}`),
      layers.length > 1 && button("Remove", () => removeLayer(draft, index), "quiet"),
    ),
    material(draft, `/device/layers/${index}`),
  ]);
  return [
    layers.length > 0 ? layerForms : material(draft, "/device"),
    hint(
      "Stress is biaxial, as on the wafer before release, and positive in tension. A material's numbers are typical.",
    ),
    about(
      "/device/layers",
      h(
        "div",
        { class: "row" },
        button("Add a layer", () => addLayer(draft)),
      ),
    ),
  ];
}

/** @param {Draft} draft */
export function deviceForm(draft) {
  const { flag, json, number, quantity } = fieldsOf(draft);
  const rows = [
    fieldRow(
      quantity("Length unit", "/device/length_unit"),
      quantity("Gap", "/device/gap"),
      number("Gap permittivity", "/device/relative_permittivity", "1"),
    ),
    hint("The gap's permittivity fills all of the gap. For a film on the electrode, use the dielectric below."),
    stack(draft),
    regionsForm(draft),
    fieldRow(
      flag("Stretching", "/device/stretching"),
      flag("Fringing fields", "/device/fringing"),
      flag("Shear", "/device/shear"),
    ),
    about(
      "/device/dielectric",
      fieldRow(
        quantity("Dielectric film", "/device/dielectric/thickness", "none"),
        number("Its permittivity", "/device/dielectric/relative_permittivity"),
        quantity("Its roughness", "/device/dielectric/roughness", "0 nm"),
        quantity("Its breakdown field", "/device/dielectric/breakdown", "10 MV/cm"),
      ),
    ),
    fieldRow(
      quantity("Stress gradient", "/device/stress_gradient", "0 MPa/um"),
      quantity("Adhesion", "/device/adhesion", "0 mJ/m^2"),
      number("Q of other losses", "/device/quality_factor", "none"),
    ),
    fieldRow(
      quantity("Temperature", "/device/temperature", "such as 85 degC"),
      quantity("Stresses hold at", "/device/reference_temperature", "20 degC"),
      quantity("Substrate's expansion", "/device/substrate_expansion"),
    ),
    fieldRow(
      quantity("Pressure", "/device/pressure", "0 Pa"),
      quantity("Acceleration", "/device/acceleration", "0 g"),
      quantity("Damping", "/device/damping", "none"),
    ),
    fieldRow(json("Gas", "/device/gas", 'none, air, or {"pressure": "100 Pa"}')),
    fieldRow(json("Medium above", "/device/medium", "none, water or air")),
    fieldRow(flag("Losses in holes and at edges", "/device/gas_losses")),
  ];
  return about("/device", h("div", { class: "stack tight" }, rows));
}
