// The editor's fields: what is typed is read as it was meant, or asked about, and all that is sent is shown.
import assert from "node:assert/strict";
import { test } from "node:test";
import { CODECS } from "../../src/service/dashboard/assets/editor/codecs.js";
import { drop, field, menu, ready, runRequest, shownRequest, tryToRun } from "./editor-steps.js";
import { press, statuses, withSite } from "./harness.js";

test("a comma is read only where it has one meaning", () => {
  const read = [
    ["number", "0,42", 0.42],
    ["number", "0,036", 0.036],
    ["amount", "120,5", 120.5],
    ["quantity", "1,5 um", "1.5 um"],
    ["quantity", "1,000,000 Pa", "1000000 Pa"],
    ["length", "0,3 mm", 300],
    ["list", "0,036", [0.036]],
    ["list", "0,35,0", [0, 35, 0]],
    ["list", "0.1,0.2", [0.1, 0.2]],
    ["list", "1e-3,2e-3", [1e-3, 2e-3]],
    ["list", "0; 120,5; 0", [0, 120.5, 0]],
    ["list", "1 000", [1, 0]],
  ];
  for (const [kind, text, value] of read) assert.deepEqual(CODECS[kind].read(text, "um"), { value, isRepaired: true });
  const asked = [
    ["quantity", "101,325 Pa", ["101.325 Pa", "101325 Pa"]],
    ["list", "120,5", ["120.5", "120, 5"]],
    ["list", "1,200", ["1.200", "1200", "1, 200"]],
    ["list", "1,5 us, 2 us", ["1.5 us, 2 us", "1, 5 us, 2 us"]],
  ];
  for (const [kind, text, choices] of asked) assert.deepEqual(CODECS[kind].read(text, "um").choices, choices);
});

withSite({ name: "the editor's fields", workers: 0 }, (site) => {
  test("120,5 in a list is asked about, and nothing runs until it is answered", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=bridge-in-air");
    for (const label of ["Ramp through volts", "At biases (V)", "Snapshots at times", "Steps of voltage (V)"]) {
      await field(page, label).fill("120,5");
      await page.locator("[aria-live]").getByText(`Cannot run yet. ${label}: “120,5”`).waitFor();
      await field(page, label).clear();
    }
    await field(page, "Steps of voltage (V)").fill("120,5");
    await page.reload();
    assert.equal(await field(page, "Steps of voltage (V)").inputValue(), "120,5");
    assert.deepEqual(await tryToRun(page), []);
    await press(page, "120.5");
    assert.equal((await runRequest(page, site)).voltage, 120.5);
    assert.deepEqual(errors, []);
  });

  test("electrodes, a waveform and small signals are edited in the form", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=two-way-mirror");
    await field(page, "Called").first().fill("<b>west</b>");
    await field(page, "Bias (V)").last().fill("15");
    await field(page, "Waveform: times and volts").fill('[["0 us", 0], ["1 us", 5]]');
    await field(page, "Small signals at (Hz)").fill("1e3, 80 kHz");
    await ready(page);
    const { electrodes, waveform, response } = await runRequest(page, site);
    assert.deepEqual([electrodes[0].name, electrodes[1].bias], ["<b>west</b>", 15]);
    assert.deepEqual([waveform.points[1], response.hertz.length], [["1 us", 5], 2]);
    assert.deepEqual(errors, []);
  });

  test("a decimal comma, a length with its unit and no gas are read, and repairs are shown", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=bridge-in-air");
    await field(page, "Poisson's ratio").fill("0,42");
    await page.getByText("“0,42” is read as 0.42").waitFor();
    await field(page, "Width").fill("0.32 mm");
    await page.getByText("“0.32 mm” is read as 320").waitFor();
    await field(page, "Gas").fill("none");
    assert.equal(await field(page, "Width").inputValue(), "320");
    const { device, geometry } = await runRequest(page, site);
    assert.deepEqual([device.poisson_ratio, geometry.outer.rectangle.width, device.gas], [0.42, 320, undefined]);
    assert.deepEqual(errors, []);
  });

  test("an error names its field, without backticks, and is in view at 1280 × 800", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=bridge-in-air");
    await page.setViewportSize({ width: 1280, height: 800 });
    const assertInView = async (locator) => {
      // An element that the preview replaces just then has no box.
      const { y, height } = (await locator.boundingBox()) ?? (await locator.boundingBox());
      const card = await page.locator(".editor > .card").boundingBox();
      assert(y + height <= card.y + card.height && card.y + card.height <= 800, JSON.stringify([y, height, card]));
    };
    await assertInView(page.getByText(/roughly/));
    await field(page, "Gap").fill("2");
    await assertInView(page.getByRole("alert").filter({ hasText: /^Gap\. / }));
    assert.doesNotMatch(await page.locator("main").innerText(), /`/);
    await field(page, "Gap").fill("2 um");
    await field(page, "Thickness").fill("2 mm");
    const { warnings } = await site.api("POST", "jobs?dry_run=true", { body: await shownRequest(page) });
    assert(warnings.length > 0);
    await ready(page);
    assert.equal(await page.locator(".notice.warning").count(), warnings.length);
    await assertInView(page.locator(".notice.warning").last());
    assert.deepEqual(statuses(errors), ["422"]);
  });

  test("a copy keeps a lone electrode and a lone voltage, and Vary follows a shape that moves", async (context) => {
    const request = await (await fetch(`${site.url}/dashboard/examples.json`)).json().then((all) => all.cantilever);
    const vary = { grid: { "/electrode/rectangle/width": [50, 60], "/voltage": [30, 35] } };
    const { id } = await site.api("POST", "jobs", { body: { ...request, voltage: 35, vary } });
    const { page, errors } = await site.visit(context, `#/new?copy=${id}`);
    await field(page, "Steps of voltage (V)").fill("36");
    assert.deepEqual(await runRequest(page, site), { ...request, voltage: 36, vary });

    await page.goBack();
    await press(page, "+ Add electrode");
    assert.deepEqual(Object.keys((await shownRequest(page)).vary.grid), ["/electrode/0/rectangle/width", "/voltage"]);
    await ready(page);
    await press(page.getByRole("group", { name: "Electrode 0" }), "Remove");
    await page.getByText("is no longer varied").waitFor();
    assert.deepEqual((await shownRequest(page)).vary, { grid: { "/voltage": [30, 35] } });
    assert.deepEqual(errors, []);
  });

  test("every example is shown whole by the form, and a field that it lacks is shown too", async (context) => {
    const { page, errors } = await site.visit(context, "#/new");
    const examples = await (await fetch(`${site.url}/dashboard/examples.json`)).json();
    for (const [name, example] of Object.entries(examples)) {
      await field(page, "Example").selectOption(name);
      assert.equal(await field(page, "Name").inputValue(), example.name);
      assert.equal(await page.getByText("Other fields").count(), 0, name);
    }
    await drop(page, ["lag.json", JSON.stringify({ ...examples.rectangle, limiters: { radius: 0.1, lag: 0.01 } })]);
    await field(page, "/limiters/lag").fill("0.02");
    await menu(page, "Outer edge").selectOption("clamped");
    assert.deepEqual((await runRequest(page, site)).limiters, { radius: 0.1, lag: 0.02 });
    assert.deepEqual(errors, []);
  });
});
