// The list of jobs, and what becomes of the pages of a job that is deleted.
import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";
import { DEPLOYMENTS, press, reaches, statuses, withSite } from "./harness.js";

const PAGE_SIZE = 100;
const DISK = { geometry: { outer: { circle: { radius: 1 } } }, epsilon: 0.1 };

const rowOf = (page, job) => page.locator(`.jobs tr[data-job="${job.id}"]`);
const tickOf = (page, job) => rowOf(page, job).getByRole("checkbox");
const compareButton = (page) => page.getByRole("button", { name: "Compare two" });
const listedNames = (page) => page.locator(".jobs .name").allTextContents();
const listsExactly = (page, count) =>
  page.waitForFunction((wanted) => document.querySelectorAll(".jobs tbody tr").length === wanted, count);

async function deleteFromList(page, job) {
  await press(rowOf(page, job), "Delete");
  await press(page, "Delete job");
  await rowOf(page, job).waitFor({ state: "detached" });
}

function listTests(site) {
  const remove = (job) => site.api("DELETE", `jobs/${job.id}`);

  /** Oldest first. */
  async function submit(...names) {
    const jobs = [];
    for (const name of names) jobs.push(await site.api("POST", "jobs", { body: { ...DISK, name } }));
    return jobs;
  }
  const submitMany = (count) => submit(...Array.from({ length: count }, (_, index) => `disk ${index}`));

  beforeEach(async () => {
    for (const job of (await site.api("GET", "jobs?limit=1000")).jobs) await remove(job);
  });

  test("a job that is deleted, here or elsewhere, loses its tick", async (context) => {
    const [first, second, third, fourth] = await submit("first", "second", "third", "fourth");
    const { page, errors } = await site.visit(context, "#/jobs");
    await tickOf(page, first).check();
    await tickOf(page, second).check();
    await deleteFromList(page, second);
    assert(await compareButton(page).isDisabled());
    assert.deepEqual(errors, []);

    // This one is out of sight when it goes.
    await tickOf(page, third).check();
    await page.getByLabel("Filter by name").fill("f");
    await listsExactly(page, 2);
    await page.getByText("Ticked: first and third").waitFor();
    await remove(third);
    await page.getByText("Ticked: first", { exact: true }).waitFor();

    await tickOf(page, fourth).check();
    await press(page, "Compare two");
    await page.waitForURL(new RegExp(`#/compare/${first.id}/${fourth.id}`));
    await page.getByRole("heading", { name: "Comparison" }).waitFor();
    assert.deepEqual(statuses(errors), ["404"]);
  });

  test("Back keeps the page, the scroll and the ticks, and an emptied page gives way", async (context) => {
    const jobs = await submitMany(PAGE_SIZE + 1);
    const [oldest, low] = [jobs[0], jobs[20]];
    const { page, errors } = await site.visit(context, "#/jobs");
    const isScrolledTo = (offset) => page.waitForFunction((wanted) => scrollY === wanted, offset);
    await tickOf(page, low).check();
    const offset = await page.evaluate(() => scrollY);
    assert(offset > 1000, String(offset));
    await rowOf(page, low).getByRole("link", { name: low.name }).click();
    await page.getByRole("heading", { level: 1, name: low.name }).waitFor();
    await page.goBack();
    await isScrolledTo(offset);
    assert(await tickOf(page, low).isChecked());
    await page.reload();
    await isScrolledTo(offset);

    await press(page, "Older");
    await tickOf(page, oldest).check();
    assert(await compareButton(page).isEnabled());
    await page.goBack();
    await listsExactly(page, PAGE_SIZE);
    await page.goForward();
    await rowOf(page, oldest).getByRole("link", { name: oldest.name }).click();
    await page.getByRole("heading", { level: 1, name: oldest.name }).waitFor();
    await page.goBack();
    assert(await tickOf(page, oldest).isChecked());
    assert.deepEqual(await listedNames(page), [oldest.name]);

    await deleteFromList(page, oldest);
    await listsExactly(page, PAGE_SIZE);
    assert.equal(new URL(page.url()).hash, "#/jobs");
    assert.deepEqual(errors, []);
  });

  test("a long name leaves Delete on the screen, at any width", async (context) => {
    const [job] = await submit("W".repeat(200));
    const { page } = await site.visit(context, "#/jobs");
    for (const width of [1440, 1280, 1024, 960, 700, 600, 390, 320]) {
      await page.setViewportSize({ width, height: 800 });
      await tickOf(page, job).check();
      const box = await rowOf(page, job).getByRole("button", { name: "Delete" }).boundingBox();
      assert(box.x + box.width <= width, `Delete ends at ${box.x + box.width} of ${width}`);
      const scrollers = page.locator("html, .jobs .scroll");
      const overflows = await scrollers.evaluateAll((all) => all.map((each) => each.scrollWidth - each.clientWidth));
      assert.deepEqual(overflows, [0, 0], `at ${width}`);
    }
  });

  test("an unnamed job is found by the name that it is shown under", async (context) => {
    const [unnamed] = await submit(undefined, undefined, "named");
    const { page, errors } = await site.visit(context, "#/jobs");
    const shownName = await rowOf(page, unnamed).locator(".name").textContent();
    assert.match(shownName, /^Job \w{6}$/);
    await page.getByLabel("Filter by name").fill(`${shownName} and more`);
    await page.getByText("No job matches").waitFor();
    await page.getByRole("link", { name: "Show all jobs" }).click();
    await listsExactly(page, 3);
    await page.getByLabel("Filter by name").fill(shownName);
    await listsExactly(page, 1);
    assert.deepEqual(await listedNames(page), [shownName]);
    assert.deepEqual(errors, []);
  });

  test("the page of a job that is deleted elsewhere says so, and shows nothing of it", async (context) => {
    const [queued, ended, kept] = await submit("waiting", "ended", "kept");
    await site.api("POST", `jobs/${ended.id}/cancel`);
    const { page, errors } = await site.visit(context, `#/compare/${kept.id}/${queued.id}`);
    await page.getByRole("heading", { name: "Comparison" }).waitFor();
    await remove(queued);
    await page.getByRole("heading", { name: "One of these jobs has been deleted" }).waitFor();

    // The events of this one are over, so the server cannot tell the page.
    const result = page.waitForResponse(/\/result$/);
    await page.getByRole("link", { name: "ended" }).click();
    await reaches(page, "cancelled");
    await result;
    await press(page, "Download");
    await remove(ended);
    await page.getByRole("heading", { name: "This job has been deleted" }).waitFor();
    await page.getByRole("link", { name: "ended" }).waitFor({ state: "detached" });
    assert.equal(await page.locator("main button, main canvas, dialog[open]").count(), 0);
    assert.deepEqual(statuses(errors), ["404"]);
  });
}

for (const deployment of DEPLOYMENTS) withSite({ ...deployment, workers: 0 }, listTests);
