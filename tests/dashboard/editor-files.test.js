// Files dropped on the editor: masks give shapes and nothing else, and jobs are read as jobs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { drop, field, menu, ready, runRequest, shownRequest, tryToRun } from "./editor-steps.js";
import { press, statuses, withSite } from "./harness.js";

const MASK = [
  "beam.cif",
  `L BEAM; B 20000 4000 0 0; L HOLE; B 800 800 3000 0; L POST; B 2000 6000 -9500 0; B 2000 6000 9500 0;
   L GATE; B 6000 8000 0 0; E`,
];
const MILLIMETRES = [0, "SECTION", 2, "HEADER", 9, "$INSUNITS", 70, 4, 0, "ENDSEC"];

function disk(radius, header = []) {
  const circle = [0, "CIRCLE", 8, "PLATE", 10, 0, 20, 0, 40, radius];
  return [...header, 0, "SECTION", 2, "ENTITIES", ...circle, 0, "ENDSEC", 0, "EOF", ""].join("\n");
}

async function giveRole(page, layer, role) {
  await menu(page, `Layer ${layer}`).selectOption(role);
  await ready(page);
}

withSite({ name: "files in the editor", workers: 0 }, (site) => {
  test("nothing runs while a mask awaits a choice or shows an error, even after a reload", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=blank");
    await drop(page, MASK);
    await page.getByText("Choose the plate's layer.").waitFor();
    assert.deepEqual(await tryToRun(page), []);
    await page.reload();
    await page.getByText("Cannot run yet.").waitFor();
    assert.deepEqual(await tryToRun(page), []);

    await giveRole(page, "BEAM", "Plate");
    await field(page, "The file's unit").fill("furlong");
    await page.getByRole("button", { name: "Read it again" }).waitFor();
    assert.deepEqual(await tryToRun(page), []);
    await field(page, "The file's unit").clear();
    const { geometry } = await runRequest(page, site);
    assert.match(JSON.stringify(geometry.outer), /"height":40|\[100,20\]/);
    assert.deepEqual(statuses(errors), ["422"]);
  });

  test("a mask and its layers leave what was typed, and the mask can be undone", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=blank");
    await field(page, "Name").fill("mine");
    await field(page, "Edge bias (negative for an over-etch)").fill("-0.2");
    await field(page, "Steps of voltage (V)").fill("90");
    await page.locator("summary", { hasText: "Vary" }).click();
    await menu(page, "Solve").selectOption("Sweep");
    const before = await shownRequest(page);

    await drop(page, MASK);
    await giveRole(page, "BEAM", "Plate");
    await press(page, "Undo");
    await press(page, "Undo");
    assert.deepEqual(await shownRequest(page), before);
    await press(page, "Redo");
    await press(page, "Redo");

    await press(page, "+ Add hole");
    await press(page, "+ Add anchor");
    await field(page.getByRole("group", { name: "Anchor 0" }), "x").fill("-100");
    const own = await shownRequest(page);
    await giveRole(page, "GATE", "Electrode");
    await giveRole(page, "HOLE", "Subtract");
    await giveRole(page, "POST", "Anchors");
    const all = await shownRequest(page);
    assert.deepEqual([all.geometry.holes.length, all.edges.anchors.length, all.edges.outer], [2, 3, "free"]);
    await giveRole(page, "HOLE", "Not used");
    await giveRole(page, "POST", "Not used");

    const { name, voltage, vary, geometry, edges, electrode } = await shownRequest(page);
    assert.deepEqual([name, voltage, vary, geometry.bias], ["mine", 90, before.vary, -0.2]);
    assert.deepEqual([geometry.holes, edges.anchors, electrode.length], [own.geometry.holes, own.edges.anchors, 1]);
    assert.deepEqual(statuses(errors), ["422"]);
  });

  test("a mask that is closed before it gave a plate leaves the draft as it was", async (context) => {
    const { page, errors } = await site.visit(context, "#/new");
    const before = await shownRequest(page);
    await drop(page, MASK);
    await page.getByText("Choose the plate's layer.").waitFor();
    await press(page, "Close the file");
    assert.deepEqual(await runRequest(page, site), before);
    assert.deepEqual(statuses(errors), ["422"]);
  });

  test("a drawing with no unit does not inherit the last one's", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=blank");
    await drop(page, ["first.dxf", disk(0.1, MILLIMETRES)]);
    await page.getByText("The length unit is now mm").waitFor();
    await drop(page, ["second.dxf", disk(100)]);
    await page.getByText("Its numbers are taken as µm.").waitFor();
    const { name, device } = await runRequest(page, site);
    assert.deepEqual([name, device.length_unit], ["second.dxf", "um"]);
    assert.deepEqual(errors, []);
  });

  test("a JSON job is read as a job: whole, broken, or waiting for its mask", async (context) => {
    const { page, errors } = await site.visit(context, "#/new");
    const whole = { name: "disk", geometry: { outer: { circle: { radius: 1 } } }, epsilon: 0.1 };
    await drop(page, ["job.txt", JSON.stringify(whole)]);
    await page.getByText("1 run, roughly").waitFor();
    assert.deepEqual(await shownRequest(page), whole);

    await drop(page, ["broken.json", '{"epsilon": [0.1, 0.2,]}']);
    await page.getByText("Not JSON yet.").waitFor();
    assert.equal(await page.getByLabel("The request as JSON").inputValue(), '{"epsilon": [0.1, 0.2,]}');

    const job = {
      name: "beam",
      outline: { layer: "BEAM", minus: "HOLE", anchors: "POST" },
      edges: { outer: "free", holes: "free" },
      device: { youngs_modulus: "160 GPa", poisson_ratio: 0.22, thickness: "2 um", gap: "2 um" },
      pull_in: true,
    };
    await drop(page, ["beam.json", JSON.stringify(job)]);
    await page.getByText("This job takes its shapes from a layout file.").waitFor();
    assert.deepEqual(await tryToRun(page), []);
    await drop(page, MASK);
    await ready(page);
    const { name, geometry, edges, device } = await runRequest(page, site);
    assert.deepEqual([name, geometry.holes.length, edges.anchors.length, device.length_unit], ["beam", 1, 2, "um"]);
    assert.deepEqual(errors, []);
  });
});
