// A server on loopback with a database of its own, and Chromium pointed at it.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after, before, describe } from "node:test";
import { chromium } from "playwright-core";
import { startProxy } from "./proxy.js";

const PATIENCE_MILLISECONDS = Number(process.env.PATIENCE_MILLISECONDS ?? 180_000);
const OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--no-proxy-server"];
const POSTGRES = process.env.TOUCHDOWN_TEST_POSTGRES;

/** The ways in which a shared server is run. `.ci/postgres.sh` provides PostgreSQL. */
export const DEPLOYMENTS = [
  { name: "on SQLite" },
  { name: "behind a proxy's prefix", prefix: "/lab/touchdown" },
  { name: "on PostgreSQL", onPostgres: true, skip: !POSTGRES && "TOUCHDOWN_TEST_POSTGRES is not set" },
];

function freshPostgres() {
  const name = `dashboard_${randomUUID().replaceAll("-", "")}`;
  execFileSync("psql", ["--quiet", "--command", `CREATE DATABASE ${name}`, POSTGRES]);
  return POSTGRES.replace("/postgres?", `/${name}?`);
}

/** `tokens` has one for each of `users`, and `command` runs the binary on the same database. */
async function startServer(context, { workers, users = [], flags = [], onPostgres = false }) {
  assert(process.env.BINARY, "set BINARY to the path of the touchdown binary");
  const binary = resolve(process.env.BINARY);
  const env = { RUST_LOG: "error", ...(onPostgres && { TOUCHDOWN_DATABASE: freshPostgres() }) };
  const options = { cwd: mkdtempSync(join(tmpdir(), "touchdown-")), env };
  const command = (...words) => String(execFileSync(binary, words, { ...options, stdio: "pipe" })).trim();
  const tokens = Object.fromEntries(users.map((user) => [user, command("token", "create", user)]));
  const serve = ["serve", "--listen", "127.0.0.1:0", "--workers", String(workers), ...flags];
  const server = spawn(binary, serve, { ...options, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  context.after(async () => {
    server.kill();
    await ended;
    rmSync(options.cwd, { recursive: true });
  });
  const [line] = await Promise.race([once(createInterface(server.stdout), "line"), ended]);
  assert.match(String(line), /^listening on /);
  return { url: line.split(" ").at(-1), tokens, command };
}

async function startBrowser(context) {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  assert(executablePath, "chromium is not on PATH");
  const browser = await chromium.launch({ executablePath, args: OFFLINE });
  context.after(() => browser.close());
  return browser;
}

/** `errors` gathers console errors, uncaught exceptions and requests for anything that is not below `url`. */
async function openPage(browser, url, hash) {
  const profile = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  profile.setDefaultTimeout(PATIENCE_MILLISECONDS);
  const page = await profile.newPage();
  const errors = [];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on("request", (request) => {
    const address = request.url();
    if (!address.startsWith(`${url}/`) && !address.startsWith(`blob:${new URL(url).origin}/`)) errors.push(address);
  });
  await page.goto(`${url}/${hash}`);
  return { page, errors };
}

/** Opens the dashboard, with a server and a browser for this test alone. */
export async function open(context, { workers = 2, needsToken = false, hash = "" } = {}) {
  const { url, tokens } = await startServer(context, { workers, users: needsToken ? ["tester"] : [] });
  const { page, errors } = await openPage(await startBrowser(context), url, hash);
  return { page, errors, token: tokens.tester, url };
}

/**
 * A suite whose tests share a server and a browser. They get a `site`, whose `visit` opens the dashboard in a new
 * profile, and whose `api` calls the server as another client would.
 */
export function withSite({ name, skip, prefix, ...serverOptions }, defineTests) {
  describe(name, { skip }, () => {
    const site = {};
    const cleanups = [];
    const suite = { after: (cleanup) => cleanups.push(cleanup) };
    before(async () => {
      const server = await startServer(suite, serverOptions);
      const proxy = prefix && (await startProxy(suite, server.url, prefix));
      const browser = await startBrowser(suite);
      Object.assign(site, server, { proxy, url: proxy?.url ?? server.url });
      site.visit = async (context, hash) => {
        const opened = await openPage(browser, site.url, hash);
        context.after(() => opened.page.context().close());
        return opened;
      };
      site.api = async (method, path, { body, user } = {}) => {
        const headers = user ? { Authorization: `Bearer ${server.tokens[user]}` } : {};
        const reply = await fetch(`${server.url}/v1/${path}`, { method, headers, body: JSON.stringify(body) });
        const text = await reply.text();
        assert(reply.ok, text);
        return text && JSON.parse(text);
      };
      /** On a site without workers: a job whose every task has run out of memory. */
      site.failedJob = async (body) => {
        const { id } = await site.api("POST", "jobs", { body });
        server.command("worker", "--exit-when-idle", "--max-run-megabytes", "1");
        return site.api("GET", `jobs/${id}`);
      };
    });
    after(async () => {
      for (const cleanup of cleanups.toReversed()) await cleanup();
    });
    defineTests(site);
  });
}

/** Waits until the canvas with this label holds a patch of this colour, and returns the patch's centre as fractions of its size. */
export async function patch(page, label, colour) {
  const canvas = await page.getByRole("img", { name: label }).elementHandle();
  const found = await page.waitForFunction(
    ([element, wanted]) => {
      const { width, height } = element;
      const { data } = element.getContext("2d").getImageData(0, 0, width, height);
      let [count, x, y] = [0, 0, 0];
      for (let pixel = 0; pixel < width * height; pixel++) {
        if (wanted.every((level, channel) => data[4 * pixel + channel] === level)) {
          [count, x, y] = [count + 1, x + (pixel % width), y + Math.floor(pixel / width)];
        }
      }
      return count >= 20 && { x: x / count / width, y: y / count / height };
    },
    [canvas, colour],
    { polling: 200 },
  );
  return found.jsonValue();
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const reaches = (page, status) => page.locator(`main .badge.${status}`).waitFor();
export const statuses = (errors) => [...new Set(errors.map((text) => text.match(/status of (\d+)/)?.[1] ?? text))];
export const upload = (page, name, text) =>
  page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
