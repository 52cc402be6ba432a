// What the editor's tests do again and again.
import { press } from "./harness.js";

export const field = (scope, label) => scope.getByLabel(label, { exact: true });
export const menu = (page, label) =>
  page.locator("label", { has: page.locator(`span:text-is("${label}")`) }).locator("select");
export const ready = (page) => page.getByText("Ready.", { exact: true }).waitFor();

/** The request as the JSON view shows it. */
export async function shownRequest(page) {
  await press(page, "Edit as JSON");
  const text = await page.getByLabel("The request as JSON").inputValue();
  await press(page, "Edit as a form");
  return JSON.parse(text);
}

/** Presses Run, and returns the request of the job that the server then holds. */
export async function runRequest(page, site) {
  await press(page, "Run");
  await page.getByRole("link", { name: "Edit a copy" }).waitFor();
  return site.api("GET", `jobs/${page.url().match(/jobs\/([^?]+)/)[1]}/request`);
}

/** Tries to run by button and by keyboard, and returns the jobs that were sent. */
export async function tryToRun(page) {
  // A request is seen some time after it is made, so the page counts its own.
  await page.evaluate(() => {
    const send = window.fetch;
    window.sent = [];
    window.fetch = (address, options) => {
      if (address === "v1/jobs" && options.method === "POST") window.sent.push(address);
      return send(address, options);
    };
  });
  await press(page, "Run");
  await page.keyboard.press("Control+Enter");
  return page.evaluate(() => window.sent);
}

/** Drops files on the page, each given as its name and its text. */
export async function drop(page, ...files) {
  await page.getByRole("heading", { name: "New job" }).waitFor();
  await page.evaluate((dropped) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of dropped) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);
}
