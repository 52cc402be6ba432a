// Tokens, and what each user of a shared server is offered.
import assert from "node:assert/strict";
import { test } from "node:test";
import { DEPLOYMENTS, press, reaches, statuses, withSite } from "./harness.js";

const DISK = { geometry: { outer: { circle: { radius: 1 } } }, epsilon: 0.1 };

const dialogOf = (page) => page.getByRole("dialog", { name: "Access token" });
const says = (page, text) => page.locator("aside").getByText(text, { exact: true }).waitFor();
const buttonsIn = (place) => place.getByRole("button", { name: /^(Cancel|Delete)$/ }).allTextContents();

async function enter(page, token) {
  await dialogOf(page).getByLabel("Token", { exact: true }).fill(token);
  await press(page, "Use token");
}

async function closeDialog(page) {
  await press(dialogOf(page), "Close");
  await dialogOf(page).waitFor({ state: "detached" });
}

function signInTests(site) {
  async function visitAs(context, user, hash) {
    const opened = await site.visit(context, hash);
    await enter(opened.page, site.tokens[user]);
    await says(opened.page, `Signed in as ${user}`);
    return opened;
  }

  test("every tab says who is signed in, and a mistyped token changes nothing", async (context) => {
    const { page, errors } = await visitAs(context, "ada", "#/jobs");
    await press(page, "Token");
    await enter(page, site.tokens.ben.slice(0, -1));
    await dialogOf(page).getByText("The token was refused.").waitFor();
    await closeDialog(page);
    await page.reload();
    await says(page, "Signed in as ada");

    const otherTab = await page.context().newPage();
    await otherTab.goto(`${site.url}/#/jobs`);
    await says(otherTab, "Signed in as ada");
    await press(page, "Token");
    await press(page, "Forget");
    await says(page, "Not signed in");
    await otherTab.getByRole("heading", { name: "Sign in to see this page" }).waitFor();
    await enter(page, site.tokens.ben);
    await says(otherTab, "Signed in as ben");
    await otherTab.getByRole("heading", { level: 1, name: "Jobs" }).waitFor();
    assert.equal(await dialogOf(otherTab).count(), 0);
    assert.deepEqual(statuses(errors), ["401"]);
  });

  test("a closed dialog returns when the user needs it, and not before", async (context) => {
    const { page, errors } = await site.visit(context, "#/jobs");
    await closeDialog(page);
    await says(page, "Not signed in");
    // The side bar goes on asking. It asks again only once it has dealt with the refusal.
    for (let count = 0; count < 2; count++) await page.waitForResponse(/jobs\?limit=/);
    assert.equal(await dialogOf(page).count(), 0);

    await press(page, "Sign in");
    await closeDialog(page);
    await page.getByRole("link", { name: "New job" }).click();
    await enter(page, site.tokens.ada);
    await says(page, "Signed in as ada");
    assert.deepEqual(statuses(errors), ["401"]);
  });

  test("a revoked token is reported, and asked for again at each change to a job", async (context) => {
    const job = await site.api("POST", "jobs", { user: "leaver", body: DISK });
    const { page } = await visitAs(context, "leaver", `#/jobs/${job.id}`);
    await reaches(page, "queued");
    const listed = site.command("token", "list").split("\n");
    const [id] = listed
      .find((line) => line.includes("leaver"))
      .trim()
      .split(/\s/);
    site.command("token", "revoke", id);
    await dialogOf(page).getByText("It is unknown or has been revoked.").waitFor();
    await says(page, "Not signed in");
    await closeDialog(page);
    await press(page, "Cancel");
    await dialogOf(page).waitFor();
  });

  test("only a job's owner is offered Cancel and Delete", async (context) => {
    const own = await site.api("POST", "jobs", { user: "ada", body: { ...DISK, name: "Ada's disk" } });
    const other = await site.api("POST", "jobs", { user: "ben", body: { ...DISK, name: "Ben's disk" } });
    const { page, errors } = await visitAs(context, "ada", "#/jobs");
    const rowOf = (job) => page.locator(`.jobs tr[data-job="${job.id}"]`);
    await rowOf(other).getByRole("link", { name: "Edit a copy" }).waitFor();
    assert.deepEqual(await buttonsIn(rowOf(own)), ["Cancel", "Delete"]);
    assert.deepEqual(await buttonsIn(rowOf(other)), []);

    await rowOf(other).getByRole("link", { name: other.name }).click();
    await page.getByRole("heading", { level: 1, name: other.name }).waitFor();
    assert.deepEqual(await buttonsIn(page), []);
    await press(page, "Token");
    await enter(page, site.tokens.ben);
    await press(page, "Cancel");
    await reaches(page, "cancelled");
    assert.deepEqual(statuses(errors), ["401"]);
  });
}

for (const deployment of DEPLOYMENTS) {
  withSite({ ...deployment, workers: 0, users: ["ada", "ben", "leaver"], flags: ["--share-jobs"] }, signInTests);
}
