// What a job's page, its summary and a comparison say of runs, modes, stops and variants.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { DRUM } from "./devices.js";
import { press, withSite } from "./harness.js";

const figure = (page, label) => page.locator(".figure", { has: page.getByText(label, { exact: true }) });
const varied = (vary, more = {}) => ({ ...DRUM, pull_in: true, vary, ...more });
const dotsOf = (chart) =>
  chart.locator("circle").evaluateAll((dots) => dots.map((dot) => [dot.cx.baseVal.value, dot.cy.baseVal.value]));

withSite({ name: "results", workers: 2 }, (site) => {
  const solve = (body) => site.api("POST", "jobs?wait=600", { body });
  async function visit(context, body) {
    const job = await solve(body);
    return { job, ...(await site.visit(context, `#/jobs/${job.id}`)) };
  }

  test("the first mode is that of the lowest stable bias, and modes and history have tables", async (context) => {
    const { page, errors } = await visit(context, { ...DRUM, modes: { count: 2, voltage: [150, 0, 50] }, voltage: 99 });
    assert.match(await figure(page, "First mode").textContent(), /MHzat 0 V$/);
    assert.equal(await page.locator(".tables .card", { hasText: "Frequency" }).locator("tbody tr").count(), 4);
    await press(page, "Download");
    const [file] = await Promise.all([page.waitForEvent("download"), press(page, "History")]);
    assert.match(readFileSync(await file.path(), "utf8"), /^run,voltage \(V\),time_seconds \(s\),gap \(um\).*\n0,99/);
    assert.deepEqual(errors, []);
  });

  test("a job that has succeeded never says that something was not found", async (context) => {
    const { id } = await solve({ ...DRUM, pull_in: true, voltage: 100 });
    const { page } = await site.visit(context, "#/jobs");
    const held = page.waitForRequest("**/result");
    await page.route("**/result", () => {});
    await page.goto(`${site.url}/#/jobs/${id}`);
    await held;
    assert.doesNotMatch(await page.locator("main").textContent(), /not found|No run|none/);
  });

  test("stops that were placed have their coordinates and forces", async (context) => {
    const { page } = await visit(context, { ...DRUM, limiters: { radius: 1, height: "80 nm", hold_to: 70 } });
    const row = page.locator(".tables .card", { hasText: "Placed stops" }).locator("tbody tr").first();
    assert.match(await row.textContent(), /^\(.*\) µm[\d.]+ ± [\d.]+ µN$/);
  });

  test("a grid is plotted by value, whatever its order and units, and is walked by keyboard", async (context) => {
    const { page, job } = await visit(
      context,
      varied({ grid: { "/device/gap": ["80 nm", "0.1 um", "0.3 um", "150 nm"] } }),
    );
    const chart = page.getByRole("img", { name: "Pull-in voltage (V) against /device/gap (nm)" });
    await chart.waitFor();
    const heights = (await dotsOf(chart)).toSorted((a, b) => a[0] - b[0]).map(([, y]) => y);
    assert.deepEqual(
      heights,
      heights.toSorted((a, b) => b - a),
    );

    await page.locator(".variants tr.chosen").focus();
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("ArrowDown");
    await page.getByRole("button", { name: "Open variant 2 as a job" }).dblclick();
    await page.getByRole("heading", { level: 1, name: "variant 2" }).waitFor();
    const { jobs } = await site.api("GET", "jobs");
    assert.deepEqual([jobs[0].name, jobs[1].id], ["Job, variant 2", job.id]);
  });

  test("a heat map over a switch labels its rows, and a warning quotes the worst variant", async (context) => {
    const grid = { "/device/thickness": ["5 um", "8 um", "6 um"], "/device/stretching": [true, false] };
    const { page } = await visit(context, varied({ grid }));
    const map = page.getByRole("img", { name: "/device/stretching against /device/thickness (µm)" });
    assert.match(await map.textContent(), /^truefalse/);
    assert.match(await page.locator(".notice", { hasText: "Thick plate" }).textContent(), /worst of 6 .* variant [23]/);
  });

  test("the yield over several limits says what it is, on the page and in the table", async (context) => {
    const limits = { pull_in_voltage: [null, 62], capacitance_up_farads: [4e-14, null] };
    const random = { "/device/gap": { normal: ["200 nm", "10 nm"] } };
    const { page, job } = await visit(context, varied({ random, samples: 10, limits }));
    assert.match(
      await figure(page, "Within all limits").textContent(),
      /%\d+ of 10; Pull-in voltage: at most 62 V; .* 40 fF$/,
    );
    const table = await fetch(`${site.url}/v1/jobs/${job.id}/result.csv?table=statistics`);
    assert.match(await table.text(), /within_all_limits,/);
  });

  test("a search names its target, and charts that metric", async (context) => {
    const find = { find: { "/device/thickness": ["0.5 um", "2 um"] }, target: { first_mode_hertz: 1.2e7 } };
    const { page } = await visit(context, varied(find, { modes: { count: 1 } }));
    assert.equal(await figure(page, "Target").textContent(), "Target12 MHzFirst mode");
    assert.match(await figure(page, "Found").textContent(), /^Found1\.\d+ µm/);
    await page.getByRole("img", { name: "First mode (MHz) against" }).getByText("target").waitFor();
  });

  test("a comparison tells namesakes apart, converts their units, and follows the metric", async (context) => {
    const ids = [];
    for (const gaps of [
      ["100 nm", "200 nm"],
      ["0.2 um", "0.3 um"],
    ]) {
      ids.push((await solve(varied({ grid: { "/device/gap": gaps } }, { name: "drum" }))).id);
    }
    const { page, errors } = await site.visit(context, `#/compare/${ids.join("/")}`);
    await page.locator(".differences td").first().waitFor();
    assert.deepEqual(await page.locator(".differences :is(th, td)").allTextContents(), [
      "Field",
      ...ids.map((id) => `drum (${id.slice(-6)})`),
      "/vary/grid › /device/gap",
      '["100 nm","200 nm"]',
      '["0.2 um","0.3 um"]',
    ]);
    await page.getByLabel("Metric").last().selectOption("Capacitance up");
    const overlay = page.locator("main > div > .plots").getByRole("img", { name: "Capacitance up (fF) against" });
    await overlay.waitFor();
    const [, ours, theirs] = await dotsOf(overlay);
    assert(Math.hypot(ours[0] - theirs[0], ours[1] - theirs[1]) < 0.5, `${ours} and ${theirs}`);
    assert.deepEqual(errors, []);
  });

  test("the summary starts with its warnings, and has every site and transition", async (context) => {
    const geometry = { outer: { rectangle: { width: 2, height: 1.6 } } };
    const sweep = { geometry, epsilon: [0.02, 0.04, 0.068, 0.1], transitions: true, limiters: { radius: 0.05 } };
    const { id } = await solve({ ...sweep, solver: { tolerance: 1e-3 } });
    const { limiters, transitions } = await site.api("GET", `jobs/${id}/result`);
    const { page } = await site.visit(context, `v1/jobs/${id}/summary.html`);
    const rowCount = (title) => page.locator(`section:has(h2:text-is("${title}")) tr:has(td)`).count();
    assert(limiters.length > 4 && transitions.length > 0);
    assert.deepEqual(
      [await rowCount("Limiter sites"), await rowCount("Transitions")],
      [limiters.length, transitions.length],
    );

    const thick = await solve({ ...DRUM, device: { ...DRUM.device, thickness: "8 um" }, voltage: 3000 });
    await page.goto(`${site.url}/v1/jobs/${thick.id}/summary.html`);
    assert.match(await page.locator("h1 + ul").textContent(), /Thick plate/);
    await page.getByRole("img", { name: "Gap in time" }).waitFor();
  });
});

withSite({ name: "a run that fails", workers: 0 }, (site) => {
  test("keeps its volts", async (context) => {
    const { id } = await site.failedJob({ ...DRUM, voltage: 100 });
    const { page } = await site.visit(context, `#/jobs/${id}`);
    await page.getByRole("heading", { name: "The run at 100 V" }).waitFor();
    assert.equal(await page.locator(".runs td").first().textContent(), "100 V");
    assert.doesNotMatch(await page.locator("main").textContent(), /ε/);
    const table = await fetch(`${site.url}/v1/jobs/${id}/result.csv?table=runs`);
    assert.match(await table.text(), /^0,100\.0,.*,failed,/m);
  });
});
