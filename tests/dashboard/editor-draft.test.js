// The editor's one draft: it can be undone, outlives the page, belongs to its user, and is run once.
import assert from "node:assert/strict";
import { test } from "node:test";
import { field, menu, ready, runRequest, shownRequest, tryToRun } from "./editor-steps.js";
import { press, statuses, withSite } from "./harness.js";

async function chooseVary(page, kind) {
  if (!(await menu(page, "Solve").isVisible())) await page.locator("summary", { hasText: "Vary" }).click();
  await menu(page, "Solve").selectOption(kind);
}

withSite({ name: "the editor's draft", workers: 0 }, (site) => {
  test("the draft and its undo outlive a reload, a run and Back", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=blank");
    await field(page, "Name").clear();
    await field(page, "Name").pressSequentially("mine");
    await field(page, "Gap").fill("3 um");
    await page.reload();
    assert.equal((await runRequest(page, site)).device.gap, "3 um");
    await page.goBack();
    await press(page, "Undo");
    assert.deepEqual([await field(page, "Name").inputValue(), await field(page, "Gap").inputValue()], ["mine", "2 um"]);
    await field(page, "Name").press("Control+z");
    assert.equal(await field(page, "Name").inputValue(), "blank plate");
    await page.keyboard.press("Control+Shift+z");
    await press(page, "Redo");
    assert.equal(await field(page, "Gap").inputValue(), "3 um");
    assert.deepEqual(errors, []);
  });

  test("a drag is undone in one step", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=rectangle");
    await press(page, "+ Add hole");
    await ready(page);
    const x = field(page.getByRole("group", { name: "Hole 0" }), "x");
    const box = await page.getByRole("img", { name: "The plate" }).boundingBox();
    const [left, top] = [box.x + box.width / 2, box.y + box.height / 2];
    await page.mouse.move(left, top);
    await page.mouse.down();
    await page.mouse.move(left + 60, top, { steps: 4 });
    await page.mouse.up();
    assert(Number(await x.inputValue()) > 0.1);
    await press(page, "Undo");
    assert.equal(await x.inputValue(), "0");
    assert.deepEqual(errors, []);
  });

  test("Back to an example's address does not replace the draft", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=rectangle");
    await runRequest(page, site);
    await page.getByRole("link", { name: "New job" }).click();
    await field(page, "Name").fill("mine");
    await page.goBack();
    await page.getByRole("link", { name: "Edit a copy" }).waitFor();
    await page.goBack();
    assert.equal(await field(page, "Name").inputValue(), "mine");
    assert.deepEqual(errors, []);
  });

  test("JSON that does not parse is kept, and is never ready", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=rectangle");
    const [source, text] = [page.getByLabel("The request as JSON"), '{"name": "half done", '];
    await ready(page);
    await press(page, "Edit as JSON");
    await source.fill(text);
    await page.reload();
    assert.equal(await source.inputValue(), text);
    await press(page, "Edit as a form");
    assert(await field(page, "Name").isDisabled());
    await page.getByText("Cannot run yet.").waitFor();
    assert.deepEqual(await tryToRun(page), []);
    assert.equal(await source.inputValue(), text);
    await press(page, "Edit as a form");
    await press(page, "Discard the text");
    await ready(page);
    await press(page, "Undo");
    assert.equal(await source.inputValue(), text);
    assert.deepEqual(errors, []);
  });

  test("a switch sets aside what it takes out, and brings it back", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=torsion-mirror");
    await field(page, "Steps of voltage (V)").fill("10, 25, 60");
    await chooseVary(page, "Sweep");
    await field(page, "Count").fill("3");
    const before = await shownRequest(page);
    const switches = [
      [menu(page, "Outer edge"), "navier", "free"],
      [menu(page, "Sweep"), "range", "list"],
      [menu(page, "Solve"), "random", "grid"],
      [field(page, "Shape of Outline"), "circle", "polygon"],
    ];
    for (const [control, away, back] of switches) {
      await control.selectOption(away);
      assert.notDeepEqual(await shownRequest(page), before);
      await control.selectOption(back);
      assert.deepEqual(await shownRequest(page), before, away);
    }
    await press(page, "Add a layer");
    await page.getByRole("button", { name: "Remove" }).nth(1).click();
    assert.deepEqual(await shownRequest(page), before);
    assert.deepEqual(
      statuses(errors).filter((status) => status !== "422"),
      [],
    );
  });

  test("ε can be run at once, and the device comes back after a reload", async (context) => {
    const { page, errors } = await site.visit(context, "#/new?example=relay");
    await chooseVary(page, "Sweep");
    const before = await shownRequest(page);
    await menu(page, "Given as").selectOption("epsilon");
    const scaled = await runRequest(page, site);
    assert.deepEqual([scaled.device, scaled.epsilon, scaled.edges.poisson_ratio], [undefined, 200, 0.42]);
    await page.goBack();
    await page.reload();
    await menu(page, "Given as").selectOption("voltage");
    assert.deepEqual(await shownRequest(page), before);
    assert.deepEqual(errors, []);
  });

  test("an arrow key picks no example, and an example can be taken back", async (context) => {
    const { page, errors } = await site.visit(context, "#/new");
    await field(page, "Name").fill("mine");
    await field(page, "Example").press("ArrowDown");
    await page.keyboard.press("Escape");
    assert.equal(await field(page, "Name").inputValue(), "mine");
    await field(page, "Example").selectOption("relay");
    assert.equal(await field(page, "Name").inputValue(), "cantilever relay");
    await press(page, "Take it back");
    assert.equal(await field(page, "Name").inputValue(), "mine");
    assert.deepEqual(errors, []);
  });

  test("Run after a lost reply makes no second job, and Run after a reply does", async (context) => {
    const { page } = await site.visit(context, "#/new?example=rectangle");
    const count = async () => (await site.api("GET", "jobs")).jobs.filter((job) => job.name === "once").length;
    await field(page, "Name").fill("once");
    await page.route("**/v1/jobs", (route) => route.fetch().then(() => route.abort()));
    await press(page, "Run");
    await page.getByText("pressing Run again makes no second job").waitFor();
    await page.unrouteAll();
    await page.reload();
    await runRequest(page, site);
    assert.equal(await count(), 1);
    await page.goBack();
    await runRequest(page, site);
    assert.equal(await count(), 2);
  });
});

withSite({ name: "drafts on a shared server", workers: 0, users: ["ada", "ben"] }, (site) => {
  test("each user has a draft of their own", async (context) => {
    const { page, errors } = await site.visit(context, "#/new");
    async function signIn(user) {
      await field(page, "Token").fill(site.tokens[user]);
      await press(page, "Use token");
    }
    async function forget() {
      await page.locator("aside footer button").click();
      await press(page, "Forget");
      await field(page, "Name").waitFor({ state: "detached" });
    }
    await signIn("ada");
    await field(page, "Name").fill("Ada's design");
    await forget();
    await signIn("ben");
    assert.equal(await field(page, "Name").inputValue(), "RF switch");
    assert(await page.getByRole("button", { name: "Undo" }).isDisabled());
    await forget();
    await signIn("ada");
    assert.equal(await field(page, "Name").inputValue(), "Ada's design");
    assert.deepEqual(statuses(errors), ["401"]);
  });
});
