// A designer's path through the dashboard: from a mask to the summary, and on to variants and comparisons.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { open, press, reaches, statuses, upload } from "./harness.js";

const TUTORIAL = readFileSync(new URL("../../docs/tutorial.md", import.meta.url), "utf8");
const PHONE = { width: 390, height: 800 };

async function run(page) {
  await press(page, "Run");
  await reaches(page, "succeeded");
}

async function giveRoles(page, roles) {
  for (const [layer, label] of Object.entries(roles)) {
    const read = page.waitForResponse((reply) => reply.url().includes("/outlines?") && reply.url().includes(layer));
    await page.getByLabel(`Layer ${layer}`).selectOption({ label });
    await read;
  }
}

async function vary(page, kind) {
  await page.locator("summary", { hasText: "Vary" }).click();
  await page.getByLabel(/^Solve/).selectOption(kind);
}

const resultOf = (page, url) =>
  fetch(`${url}/v1/jobs/${page.url().match(/jobs\/([^?]+)/)[1]}/result`).then((reply) => reply.json());

test("the tutorial's mask leads to the tutorial's figures, on one printed page", async (context) => {
  const { page, errors } = await open(context);
  await page.getByText(/roughly/).waitFor();
  await upload(page, "switch.cif", TUTORIAL.match(/switch\.cif <<'END'\n(.*?)^END$/ms)[1]);
  await giveRoles(page, { BRDG: "Plate", HOLE: "Subtract", ANCH: "Anchors", ELEC: "Electrode" });
  await page.getByRole("group", { name: "Electrode 0" }).waitFor();
  assert.equal(await page.getByLabel("Young's modulus").inputValue(), "79 GPa");
  await page.getByLabel("Steps of voltage").fill("35");
  await page.getByLabel("Ramp through volts").fill("0, 35, 0");
  await page.getByLabel("Modes", { exact: true }).fill("2");
  await run(page);

  const [summary] = await Promise.all([
    page.waitForEvent("popup"),
    page.getByRole("link", { name: "Summary" }).click(),
  ]);
  const shown = async (label) => parseFloat(await summary.locator(`td:text-is("${label}") + td`).textContent());
  const promised = Number(TUTORIAL.match(/^ +Pull-in voltage +([\d.]+) ±/m)[1]);
  assert(Math.abs((await shown("Pull-in voltage")) / promised - 1) < 0.005);
  for (const label of ["Release voltage", "Capacitance up", "Capacitance down", "First mode", "Time to first touch"]) {
    assert((await shown(label)) > 0, label);
  }
  for (const format of ["A4", "Letter"]) {
    const printed = (await summary.pdf({ format })).toString("latin1");
    assert.equal(printed.match(/\/Type \/Page\b/g).length, 1, format);
  }
  assert.deepEqual(statuses(errors), ["422"]);
});

test("a relay's contacts come from a layer of its mask", async (context) => {
  const { page, errors, url } = await open(context, { hash: "#/new?example=relay" });
  const mask = "L BEAM; B 9000 3000 3500 0; L POST; B 1000 4000 -500 0; L DIMP; R 300 7400 800; R 300 7400 -800; E";
  await upload(page, "relay.cif", mask);
  await giveRoles(page, { BEAM: "Plate", POST: "Anchors", DIMP: "Stops" });
  await page.getByLabel("Height of the stops").fill("0.9 um");
  await run(page);
  assert.equal((await resultOf(page, url)).pull_in.instability, "contact");
  assert.deepEqual(statuses(errors), ["422"]);
});

test("new holes and arrays land clear of the others, and a material fills in its numbers", async (context) => {
  const { page, errors, url } = await open(context, { workers: 0, hash: "#/new?example=blank" });
  for (const name of ["+ Add hole", "+ Add hole", "+ Add array of holes"]) await press(page, name);
  await page.getByLabel("Material").selectOption("Gold");
  await press(page, "Edit as JSON");
  const body = await page.getByLabel("The request as JSON").inputValue();
  assert.equal(JSON.parse(body).device.density, "19300 kg/m^3");
  const skeleton = await (await fetch(`${url}/v1/skeleton`, { method: "POST", body })).json();
  assert.equal(skeleton.outline.length, 1 + 2 + 9);
  assert.deepEqual(errors, []);
});

test("silicon is a crystal, and a support can be given and taken away", async (context) => {
  const { page, errors, url } = await open(context, { hash: "#/new?example=blank" });
  await page.getByLabel("Material").selectOption("Silicon (100), x along [110]");
  await page.getByLabel("Shear").check();
  for (const text of ["2 um", ""]) await page.getByLabel("Support's height").fill(text);
  await run(page);
  const [job] = (await (await fetch(`${url}/v1/jobs`)).json()).jobs;
  const { device, edges } = await (await fetch(`${url}/v1/jobs/${job.id}/request`)).json();
  assert.deepEqual(device.crystal, { material: "silicon", wafer: "100", x_axis: "110" });
  assert.deepEqual([device.youngs_modulus, device.shear, edges.support], [undefined, true, undefined]);
  // The preview may have seen the support while it had only its height.
  assert.deepEqual(
    statuses(errors).filter((status) => status !== "422"),
    [],
  );
});

test("two swept fields give curves and a heat map, and a variant opens as a job", async (context) => {
  const { page, errors } = await open(context, { hash: "#/new?example=blank" });
  await vary(page, "Sweep");
  await press(page, "+ Vary another");
  await page.getByText(/25 variants/).waitFor();
  await run(page);
  await page.getByRole("img", { name: "Pull-in voltage (V) against /device/gap (µm)" }).waitFor();
  await page.getByRole("img", { name: "/geometry/outer/rectangle/width (µm) against /device/gap" }).waitFor();
  await page.locator(".variants tbody tr").nth(7).click();
  await press(page, "Open variant 7 as a job");
  await page.getByRole("heading", { level: 1, name: "blank plate, variant 7" }).waitFor();
  await reaches(page, "succeeded");
  assert.deepEqual(errors, []);
});

test("a spread gives a histogram, and a search meets its target", async (context) => {
  const { page, errors, url } = await open(context, { hash: "#/new?example=blank" });
  await vary(page, "Process spread");
  await page.getByLabel("Samples").fill("20");
  await run(page);
  await page.getByRole("img", { name: "Samples against Pull-in voltage (V)" }).waitFor();
  await page.getByText("of 20 samples").waitFor();

  await page.getByRole("link", { name: "Edit a copy" }).click();
  await page.getByLabel(/^Solve/).selectOption("Find a target");
  await page.getByLabel("Should be").fill("130");
  await run(page);
  await page.getByText("Found", { exact: true }).waitFor();
  assert(Math.abs((await resultOf(page, url)).found.pull_in_voltage - 130) < 0.1);
  assert.deepEqual(errors, []);
});

test("a comparison lists the inputs that differ and overlays the curves, and fits a phone", async (context) => {
  const { page, errors, url } = await open(context, { hash: "#/new?example=blank" });
  const ids = [];
  for (const gap of ["2 um", "1.5 um"]) {
    await page.goto(`${url}/#/new?example=blank`);
    await page.getByLabel("Gap", { exact: true }).fill(gap);
    await page.getByLabel("Steps of voltage").fill("200 V");
    await run(page);
    ids.push((await resultOf(page, url)).id);
  }
  await page.goto(`${url}/#/compare/${ids.join("/")}`);
  await page.locator(".differences tbody tr").waitFor();
  assert.deepEqual(await page.locator(".differences tbody td").allTextContents(), ["/device/gap", "2 um", "1.5 um"]);
  await page.getByRole("heading", { name: "Pull-in curve" }).nth(2).waitFor();

  const spans = await page
    .getByRole("article")
    .first()
    .locator(".card:not(.figure):visible")
    .evaluateAll((cards) => cards.map((card) => card.getBoundingClientRect().toJSON()));
  assert(
    spans.length > 4 && spans.slice(1).every(({ top }, index) => top >= spans[index].bottom),
    JSON.stringify(spans),
  );

  await page.setViewportSize(PHONE);
  await page.locator(".runs td").first().waitFor();
  const cutOff = await page
    .locator(".runs td")
    .evaluateAll(
      (cells, width) =>
        cells.filter((cell) => cell.getBoundingClientRect().right > width).map((cell) => cell.textContent),
      PHONE.width,
    );
  assert.deepEqual(cutOff, []);
  assert.deepEqual(errors, []);
});
