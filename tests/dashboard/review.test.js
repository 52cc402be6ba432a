// Parameters, steering and the circuit model, from the editor to their files.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { open, press, reaches, upload } from "./harness.js";

const example = (name) => JSON.parse(readFileSync(new URL(`../../examples/${name}.json`, import.meta.url), "utf8"));

async function edit(context, request) {
  const opened = await open(context);
  await opened.page.getByText(/roughly/).waitFor();
  await upload(opened.page, "job.json", JSON.stringify(request));
  return opened;
}

const fetched = (page, url, part) =>
  fetch(`${url}/v1/jobs/${page.url().match(/jobs\/([^?]+)/)[1]}/${part}`).then((reply) => reply.json());

async function download(page, label) {
  await press(page, "Download");
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, label)]);
  return readFileSync(await file.path(), "utf8");
}

test("a target is clicked, and the plate is shown before and after it is steered", async (context) => {
  const { page, url, errors } = await edit(context, { ...example("rectangle"), epsilon: 0.0441 });
  await page.waitForFunction(() => [...document.querySelectorAll("input")].some((box) => box.value === "0.0441"));
  await page.getByLabel("Steer the landing").check();
  await page
    .getByText(/There are 0 targets/)
    .first()
    .waitFor();
  assert.match(errors.pop(), /422/);
  const picture = page.getByRole("img", { name: /^The plate/ });
  const { width, height } = await picture.boundingBox();
  await picture.click({ position: { x: 0.62 * width, y: 0.55 * height } });
  await page.getByText(/A search for holes/).waitFor();
  await press(page, "Run");
  await reaches(page, "succeeded");
  await page.getByRole("img", { name: "The best layout", exact: true }).waitFor();
  const [{ steer }, request] = await Promise.all(["result", "request"].map((part) => fetched(page, url, part)));
  const [[x, y]] = request.steer.to;
  assert.ok(x > 0 && y < 0 && steer.hits, JSON.stringify(steer));
  assert.equal((await download(page, "Mask (DXF)")).match(/CIRCLE/g).length, 2);
  assert.deepEqual(errors, []);
});

test("a parameter is a field, a formula names it, and the circuit model downloads", async (context) => {
  const { page, url, errors } = await edit(context, { ...example("switch-circuit"), parameters: { air: "1 um" } });
  await page.getByLabel("air", { exact: true }).fill("1.2 um");
  await page.getByLabel("Gap", { exact: true }).fill("=2*air");
  await press(page, "Run");
  await reaches(page, "succeeded");
  const request = await fetched(page, url, "request");
  assert.deepEqual([request.parameters, request.device.gap], [{ air: "1.2 um" }, "=2*air"]);
  await page.getByText("Checks of the circuit model").first().waitFor();
  assert.match(await download(page, "Circuit model (SPICE)"), /^\.subckt touchdown_switch /m);
  assert.deepEqual(errors, []);
});

test("a job that waits for its mask keeps its stretch, and one line of the layer is picked as the electrode", async (context) => {
  const { device } = example("switch-circuit");
  const stretch = [{ axis: "x", at: 10, by: 30 }];
  const outline = { layer: "BEAM", anchors: "POST", electrode: "LINE", stretch };
  const { page, url } = await edit(context, { outline, edges: { outer: "free" }, device, pull_in: true });
  await page.getByText(/Drop that file here/).waitFor();
  const lines = "L LINE; B 2000 6000 4000 0; B 2000 6000 8000 0";
  await upload(page, "beam.cif", `L BEAM; B 11000 2000 4500 0; L POST; B 1000 4000 -500 0; ${lines}; E`);
  await page.getByRole("group", { name: "Electrode 1" }).waitFor();
  await page.getByLabel("Only the electrode at x, y").fill("80, 0");
  await page.getByRole("group", { name: "Electrode 1" }).waitFor({ state: "detached" });
  await press(page, "Run");
  await reaches(page, "succeeded");
  assert.deepEqual((await fetched(page, url, "request")).outline, { stretch });
});
