// The pictures of fields: their colours, the choice among them, and their units.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DRUM } from "./devices.js";
import { patch, withSite } from "./harness.js";

// The ends of the colour map.
const DEEPEST = [68, 1, 84];
const UNMOVED = [253, 231, 37];

const STEADY = { ...DRUM, pull_in: true, ramp: [0, 100, 0], modes: { count: 2 } };
const IN_TIME = { ...DRUM, voltage: 100, snapshots: ["5 ns", "10 ns"] };

const cardOf = (page, title) => page.locator(".card", { has: page.getByRole("heading", { name: title, exact: true }) });

/** How many pixels of the card's picture have this colour, once what is pending has been drawn. */
const pixelCount = (card, colour) =>
  card.locator("canvas").evaluate(async (canvas, wanted) => {
    await new Promise(requestAnimationFrame);
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4) {
      if (wanted.every((level, channel) => data[at + channel] === level)) count++;
    }
    return count;
  }, colour);

withSite({ name: "pictures of fields", workers: 1, prefix: "/touchdown" }, (site) => {
  const solved = new Map();
  async function solve(body) {
    if (!solved.has(body)) solved.set(body, await site.api("POST", "jobs?wait=600", { body }));
    assert.equal(solved.get(body).status, "succeeded");
    return solved.get(body);
  }

  test("a flat state has the colour of a plate that has not moved, whatever its rounding noise", async (context) => {
    const { page, errors } = await site.visit(context, `#/jobs/${(await solve(STEADY)).id}`);
    const card = cardOf(page, "Shapes");
    // As much as is left in the switch of the examples after its release.
    await page.route("**/ramp/states/2/solution.json", async (route) => {
      const solution = await (await route.fetch()).json();
      const u = solution.u.map((_, node) => 2e-7 * Math.sin(node));
      await route.fulfill({ json: { ...solution, u, deflection: u.map((value) => -0.2 * value) } });
    });
    const choose = (state) => card.getByRole("slider").fill(String(1 + state));

    await patch(page, /at pull-in/, DEEPEST);
    await choose(0);
    await patch(page, /at 0 V, state 0/, UNMOVED);
    assert.equal(await pixelCount(card, DEEPEST), 0);
    const wholePlate = await pixelCount(card, UNMOVED);

    await choose(1);
    await patch(page, /at 100 V, state 1/, DEEPEST);
    assert.equal(await card.locator(".colour-bar").textContent(), "w (µm)−0.20");

    await choose(2);
    await patch(page, /at 0 V, state 2/, UNMOVED);
    assert.equal(await pixelCount(card, UNMOVED), wholePlate);
    assert.match(await card.locator(".legend").textContent(), /^Flat/);
    assert.deepEqual(errors, []);
  });

  test("the chosen shape stays when an answer arrives that goes before it", async (context) => {
    const job = await solve(STEADY);
    const { page, errors } = await site.visit(context, "#/jobs");
    let hasPullIn = false;
    await page.route("**/events", (route) => {
      const [event, status] = hasPullIn ? ["end", "succeeded"] : ["progress", "running"];
      return route.fulfill({ body: `event: ${event}\ndata: ${JSON.stringify({ ...job, status })}\n\n` });
    });
    await page.route("**/result", async (route) => {
      const result = await (await route.fetch()).json();
      await route.fulfill({ json: hasPullIn ? result : { ...result, pull_in: null } });
    });
    await page.goto(`${site.url}/#/jobs/${job.id}`);
    const card = cardOf(page, "Shapes");
    await patch(page, /state 0/, UNMOVED);
    await card.getByRole("slider").fill("4");
    await patch(page, /mode 2/, DEEPEST);

    hasPullIn = true;
    await card.locator("input[max='5']").waitFor();
    assert.match(await card.locator("output").textContent(), /mode 2/);
    await page.waitForURL(/shape=modes%2F0%2F1/);
    await page.reload();
    await patch(page, /mode 2/, DEEPEST);

    await card.getByRole("slider").press("Home");
    await card.getByLabel("Quantity").selectOption("stress");
    await page.waitForURL(/shape=pull_in/);
    await page.reload();
    await page.getByRole("img", { name: /^von Mises/ }).waitFor();
    assert.deepEqual(errors, []);
  });

  for (const [title, request, slider, position, first, next] of [
    ["Shapes", STEADY, "Shape", "2", /at pull-in/, /state 1/],
    ["Deflection", IN_TIME, "Time", "0", /^Deflection at/, /^Deflection at .*t = 5 ns$/],
  ]) {
    test(`${title}: no picture stands for one that cannot be fetched, and it comes by itself`, async (context) => {
      const { page } = await site.visit(context, `#/jobs/${(await solve(request)).id}`);
      const card = cardOf(page, title);
      await patch(page, first, DEEPEST);
      context.after(() => site.proxy.mend());
      site.proxy.cut();
      await card.getByRole("slider", { name: slider }).fill(position);
      await card.getByText("The server does not answer").waitFor();
      assert.equal(await pixelCount(card, DEEPEST), 0);
      assert.equal(await card.locator(".legend").textContent(), "");
      assert.equal(await page.getByRole("img", { name: first }).count(), 0);

      site.proxy.mend();
      await patch(page, next, DEEPEST);
      assert.equal(await card.locator(".message").textContent(), "");
    });
  }

  test("a device's time slider is in seconds, and its deflection in its unit of length", async (context) => {
    const { page, errors } = await site.visit(context, `#/jobs/${(await solve(IN_TIME)).id}`);
    const card = cardOf(page, "Deflection");
    await patch(page, /^Deflection at 100 V, t = [\d.]+ ns$/, DEEPEST);
    const [, depth] = (await card.locator(".colour-bar").textContent()).match(/^w \(µm\)−([\d.]+)0$/);
    assert(Math.abs(depth - 0.2) < 0.005, depth);

    await card.getByRole("slider", { name: "Time" }).fill("1");
    await patch(page, /^Deflection at 100 V, t = 10 ns$/, DEEPEST);
    assert.equal(await card.locator("output").last().textContent(), "t = 10 ns");
    assert.deepEqual(errors, []);
  });
});
