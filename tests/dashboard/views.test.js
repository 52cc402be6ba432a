// The terminal, the CSV tables, the summary and the dashboard show the same figures, whatever became of the job.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { DRUM } from "./devices.js";
import { withSite } from "./harness.js";

const RECTANGLE = { geometry: { outer: { rectangle: { width: 2, height: 1.6 } } }, solver: { tolerance: 1e-3 } };
const PULSE = {
  points: [
    [0, 0],
    [0, 70],
    ["100 ns", 70],
    ["100 ns", 0],
  ],
  duration: "150 ns",
  at: ["20 ns"],
};
const varied = (vary) => ({ ...DRUM, pull_in: true, vary });

/** Between them they ask every question. */
const ANSWERABLE = [
  { ...DRUM, pull_in: true, ramp: [0, 100, 0], modes: { count: 2, voltage: [150, 0, 50] }, voltage: [30, 100] },
  { ...DRUM, waveform: PULSE, response: { voltage: 40, hertz: { from: "1 MHz", to: "20 MHz", count: 9 } } },
  { ...DRUM, limiters: { radius: 1, height: "80 nm", hold_to: 70 } },
  { ...RECTANGLE, epsilon: [0.06, 0.1], pull_in: true, transitions: true, limiters: { radius: 0.1 } },
  RECTANGLE,
  varied({ grid: { "/device/gap": ["200 nm", "0.3 um"] } }),
  varied({
    random: { "/device/gap": { normal: ["200 nm", "10 nm"] } },
    samples: 10,
    limits: { pull_in_voltage: [null, 62] },
  }),
  varied({ find: { "/device/gap": ["100 nm", "400 nm"] }, target: { pull_in_voltage: 70 } }),
];
/** In these, what is looked for does not exist. */
const FRUITLESS = [
  { ...DRUM, ramp: [0, 10, 0], modes: { count: 1, voltage: [150] }, voltage: [5, 10] },
  {
    ...DRUM,
    waveform: {
      points: [
        [0, 0],
        ["100 ns", 5],
      ],
    },
  },
  { ...RECTANGLE, epsilon: [2, 3], transitions: true, limiters: { radius: 0.1 } },
  varied({ find: { "/device/gap": ["100 nm", "400 nm"] }, target: { pull_in_voltage: 7000 } }),
];
const SECTIONS = [
  "hold",
  "limiters",
  "modes",
  "pull_in",
  "ramp",
  "response",
  "runs",
  "skeleton",
  "transitions",
  "variants",
  "waveform",
];

/** What `submit` prints. It waits for a job's end, so a stand-in for the server says that this one has ended. */
async function terminalText(site, job) {
  const ended = JSON.stringify({ ...job, finished_at: job.created_at });
  const standIn = createServer(async (request, reply) => {
    const isOfJob = request.method === "POST" || request.url.split("?")[0].endsWith(job.id);
    reply.end(isOfJob ? ended : await (await fetch(site.url + request.url)).text());
  });
  await once(standIn.listen(0, "127.0.0.1"), "listening");
  const words = ["submit", "-", "--wait", "--server", `http://127.0.0.1:${standIn.address().port}`];
  const text = await new Promise((resolve) => {
    execFile(process.env.BINARY, words, { env: {} }, (_, printed) => resolve(printed)).stdin.end("{}");
  });
  standIn.close().closeAllConnections();
  return text;
}

async function csvRows(site, job, table) {
  const text = await (await fetch(`${site.url}/v1/jobs/${job.id}/result.csv?table=${table}`)).text();
  const rows = [[]];
  for (const [, quoted, bare, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\n]*))([,\n])/g)) {
    rows.at(-1).push(bare ?? quoted.replaceAll('""', '"'));
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

const rowsOf = (locator) =>
  locator.evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
const plain = (text) => text.replaceAll("`", "");
/** A terminal has only spaces between cells. */
const asLine = (cells) => cells.join(" ").trim().replace(/\s+/g, " ");

const shownRows = ({ columns, row_count: length }) =>
  Array.from({ length }, (_, row) => columns.filter(({ label }) => label).map(({ texts }) => plain(texts[row])));

/** Gives the job's sections. */
async function compareViews(site, page, job) {
  const { sections } = await site.api("GET", `jobs/${job.id}/description`);
  const figures = sections.flatMap((section) => section.figures);
  const labelled = figures.map(({ label, text }) => [label, text]);
  const tables = sections.flatMap((section) => section.tables);
  const allRows = tables.flatMap(shownRows).filter((row) => row.length > 0);
  const chiefRows = tables
    .flatMap((table) => (table.is_detail ? [] : shownRows(table)))
    .filter((row) => row.length > 0);

  const printed = await terminalText(site, job);
  const lines = printed.split("\n").map((line) => asLine([plain(line)]));
  for (const cells of [...figures.map(({ label, text, remark }) => [label, text, remark]), ...chiefRows]) {
    assert(lines.includes(asLine(cells)), `${asLine(cells)} is not in\n${printed}`);
  }

  const [, ...written] = await csvRows(site, job, "figures");
  assert.deepEqual(
    written.map(([, , label, state, value, , unit, text]) => [label, state, value && Number(value), unit, text]),
    figures.map(({ label, state, value, unit, text }) => [label, state, value ?? "", unit, text]),
  );
  for (const { name, columns, row_count: count } of tables) {
    const [header, ...rows] = await csvRows(site, job, name);
    const headings = columns.filter((each) => each.name).map((each) => each.name + (each.unit && ` (${each.unit})`));
    assert.deepEqual([header, rows.length], [headings, count]);
  }

  await page.goto(`${site.url}/v1/jobs/${job.id}/summary.html`);
  const inSummary = await rowsOf(page.locator(".figures tr:has(td + td)"));
  assert.deepEqual(
    inSummary.map((cells) => cells.slice(0, 2)),
    labelled,
  );
  assert.deepEqual(await rowsOf(page.locator(".tables tr:has(td)")), chiefRows);
  const summary = await page.locator("body").textContent();

  await page.goto(`${site.url}/#/jobs/${job.id}`);
  await page.locator(".figure").first().waitFor();
  const onCards = await rowsOf(page.locator(".figure"));
  assert.deepEqual(
    onCards.map((cells) => cells.slice(0, 2)),
    labelled,
  );
  assert.deepEqual(await rowsOf(page.locator(".tables tbody tr")), allRows);
  assert.doesNotMatch(await page.locator("main").textContent(), /`|\de[-−]1\d/);

  for (const { reason } of sections.filter((section) => section.reason)) {
    assert(plain(printed).includes(plain(reason)) && summary.includes(plain(reason)), reason);
  }
  return sections;
}

/** Every question must have a figure in this `state`. Only work that is done may say that something does not exist. */
function testState(site, state, requests, expectedSections, prepare) {
  test(`every view shows the same of what is ${state}`, async (context) => {
    const { page, errors } = await site.visit(context, "#/jobs");
    const seen = new Set();
    for (const body of requests) {
      for (const section of await compareViews(site, page, await prepare(body))) {
        const states = section.figures.map((figure) => figure.state);
        if (states.includes(state)) seen.add(section.name);
        assert(section.state === "computed" || !states.includes("none_exists"), JSON.stringify(section));
      }
    }
    assert.deepEqual([...seen].toSorted(), expectedSections);
    assert.deepEqual(errors, []);
  });
}

const solved = (site) => (body) => site.api("POST", "jobs?wait=600", { body });

withSite({ name: "with workers", workers: 2 }, (site) => {
  testState(site, "computed", ANSWERABLE, SECTIONS, solved(site));
  testState(
    site,
    "none_exists",
    FRUITLESS,
    ["limiters", "modes", "ramp", "runs", "transitions", "variants", "waveform"],
    solved(site),
  );
});

withSite({ name: "with no worker", workers: 0 }, (site) => {
  const queued = (body) => site.api("POST", "jobs", { body });
  const cancelled = async (body) => site.api("POST", `jobs/${(await queued(body)).id}/cancel`);
  testState(site, "not_reached", ANSWERABLE, SECTIONS, queued);
  testState(site, "cancelled", ANSWERABLE, SECTIONS, cancelled);
});

withSite({ name: "with too little memory", workers: 0 }, (site) => {
  testState(site, "failed", ANSWERABLE, SECTIONS, (body) => site.failedJob(body));
});
