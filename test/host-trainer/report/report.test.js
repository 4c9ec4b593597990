import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { train } from "../../../host-trainer/learning/train.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { lineChart } from "../../../host-trainer/report/charts.js";
import { meanAndSpread } from "../../../host-trainer/report/spread.js";
import { markup } from "../../../host-trainer/report/html.js";
import { renderPage } from "../../../host-trainer/report/page.js";
import { renderReport } from "../../../host-trainer/report/report.js";
import { openPage } from "../../support/browser.js";
import { ballplate, tempFile } from "../../support/cli.js";
import { beamRows, toCsv } from "../../support/logs.js";

const HOSTILE = `</script><img src=x onerror="document.title='run'">`;

let training;
beforeAll(() => {
  const y = beamRows({ seed: 2 });
  const rows = beamRows().map((row, k) => [...row, ...y[k].slice(1)]);
  training = train(parseLog(toCsv("t,s_x,u_x,s_y,u_y", rows)));
});

async function show(context, document, width) {
  const { page, errors } = await openPage(context, { viewport: { width, height: 800 } });
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(tempFile("report.html", document)).href);
  return { page, errors, requests };
}

/** For each chart, how many pixels have a colour: the axes and the grid are grey. */
function colouredPixels(page) {
  return page.$$eval("canvas", (canvases) =>
    canvases.map((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.filter((red, i) => i % 4 === 0 && Math.abs(red - data[i + 2]) > 90).length;
    }),
  );
}

test("markup escapes values, and not other markup", () => {
  expect(markup`<p title="${'"'}">${["<", markup`<br>`, 1, undefined, false]}</p>`.markup).toBe(
    '<p title="&#34;">&#60;<br>1</p>',
  );
});

test("mean and spread go as far as the shortest repetition", () => {
  expect(
    meanAndSpread([
      [1, 5, 9],
      [2, 5],
      [3, 5],
    ]),
  ).toEqual({ values: [2, 5], spread: [1, 0] });
});

test("a report says where its run took place, and what went wrong", () => {
  const { gains } = training;
  const run = { dt: gains.dt, axes: { x: training.axes.x.trace }, failure: "The ball reached the rim." };
  const onRig = renderReport({ title: "Run", gains: { ...gains, refused: ["Record longer."] }, run });
  for (const words of ["on the simulated rig", "reached the rim", "Record longer."])
    expect(onRig).toContain(words);
  expect(onRig).not.toMatch(/fitted model|passed the gate|From above/);

  const onModel = renderReport({ title: "Trial", gains, training });
  for (const words of [
    "on the fitted model",
    "passed the gate",
    "From above",
    "more sensor delay",
    "of noise",
  ]) {
    expect(onModel).toContain(words);
  }
});

/** A ball that stays `mm` to the right of a circle of 50 mm, with the plate tilted by −0.1 rad. */
function circleRun(mm, steps = 100) {
  const trace = (wave, offset) => {
    const reference = Array.from({ length: steps }, (_, k) => 0.05 * wave(k / 10));
    const position = reference.map((at) => at + offset);
    return { reference, position, command: reference.map(() => -0.1), cost: reference.map(() => 1) };
  };
  return { dt: 0.04, axes: { x: trace(Math.cos, mm / 1000), y: trace(Math.sin, 0) } };
}

const textOf = (report) =>
  renderReport({ title: "", gains: training.gains, ...report })
    .replace(/^[^]*<main>|<\/main>[^]*$/g, "")
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");

test("a trial leads with what was measured, old against new, and the gains come last", () => {
  const rungs = [{ stiffness: 30, path: "figure-eight", run: circleRun(4), verdict: "too rough" }];
  const trial = { fresh: circleRun(2), old: circleRun(7), kept: "new", rungs };
  const text = textOf({ training, trial });
  expect(text).toMatch(
    /Measured on the rig The ball was typically 2 mm .*has the new gains.*From above.*Distance from the path.*Old gains 7 mm 7 mm New gains 2 mm 2 mm.*4 mm too rough.*Cost.*Plain gains/,
  );
  expect(text).not.toMatch(/Predicted|Simulated|One axis/);
  expect(textOf({ trial: { ...trial, simulated: true } })).not.toContain("Measured on the rig");
  expect(textOf({ trial: { ...trial, kept: "old" } })).toMatch(/keeps what it had.*how hard the motors work/);
});

test.each([0, 50])("a run that failed after %i steps gets no error figure", (steps) => {
  const failed = { ...circleRun(3, steps), failure: "The sensor lost the ball." };
  const asOld = { fresh: circleRun(2), old: failed, kept: "new", rungs: [] };
  for (const report of [
    { run: failed },
    { trial: asOld },
    { trial: { fresh: failed, kept: "old", rungs: [] } },
  ]) {
    expect(textOf(report)).toMatch(/failed.*The sensor lost the ball/);
    expect(textOf(report)).not.toMatch(/ [03] mm|NaN/);
  }
});

test("a prediction is marked as one, and fails if it ends at the rim", () => {
  expect(textOf({ training })).toMatch(/Predicted, not measured The ball would typically be [\d.]+ mm/);
  const axes = { ...training.axes, y: { ...training.axes.y, trace: circleRun(3).axes.y } };
  expect(textOf({ training: { ...training, axes } })).toContain("would fail after 4 s");
});

test("one axis alone does not pass for a path", () => {
  const text = textOf({ run: { dt: 0.04, axes: { x: circleRun(3).axes.x } } });
  expect(text).toMatch(/typically 3 mm from its path along x.*One axis only.*Nothing steers y/);
  expect(text).not.toContain("From above");
});

test("a long chart of errors keeps its one peak", () => {
  const x = Array.from({ length: 20_000 }, (_, k) => k);
  const lines = [{ label: "ball", values: x.map((k) => (k === 7 ? 77.7 : 1)) }];
  expect(lineChart({ title: "", xLabel: "", x, lines, sizes: true }).markup).toContain("77.7");
});

test("pointing at a chart gives its values in mm and degrees, and no label is clipped", async (context) => {
  const document = renderReport({
    title: "",
    gains: training.gains,
    training,
    run: circleRun(3),
    halfWidth: 0.1,
  });
  const { page, errors } = await show(context, document, 1000);
  const valuesIn = async (caption, target, position) => {
    const figure = page.locator("figure", { hasText: caption });
    await figure.locator(target).hover({ position });
    return figure.locator(".tooltip:visible").innerText();
  };
  expect(await valuesIn("Distance from", ".u-over")).toMatch(/^Time \(s\): [\d.]+\nball: 3$/);
  expect(await valuesIn("Tilt asked for", ".u-over")).toContain("x: −5.73\ny: −5.73");
  expect(await valuesIn("From above", "svg", { x: 415, y: 177 })).toMatch(
    /^ball\nx 53 mm, y −?\d(\.\d)? mm$/,
  );
  const inkAtLeftEdge = await page.$$eval("canvas", (canvases) =>
    canvases.map((canvas) => canvas.getContext("2d").getImageData(0, 0, 2, canvas.height).data.some(Boolean)),
  );
  expect([inkAtLeftEdge, errors]).toEqual([Array(7).fill(false), []]);
});

test("on a phone, offline, every chart is drawn and text from a log stays text", async (context) => {
  const document = renderReport({ title: HOSTILE, gains: training.gains, training, warnings: [HOSTILE] });
  const { page, errors, requests } = await show(context, document, 360);
  await expect
    .poll(async () => (await colouredPixels(page)).map((count) => count > 200))
    .toEqual(Array(7).fill(true));
  expect(await page.title()).toBe(HOSTILE);
  expect(await page.textContent(".warning li")).toBe(HOSTILE);
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  expect([errors, requests.length]).toEqual([[], 1]);
});

test("a page shades a spread, and keeps its edges out of the legend", async (context) => {
  const chart = (spread) =>
    lineChart({
      title: "Cost",
      xLabel: "s",
      x: [0, 1, 2],
      lines: [{ label: HOSTILE, values: [1, 2, 3], spread }],
    });
  const { page, errors } = await show(
    context,
    renderPage({ title: "", body: [chart(), chart([1, 1, 1])] }),
    900,
  );
  await expect
    .poll(() => colouredPixels(page).then(([plain, shaded]) => plain > 0 && shaded > 10 * plain))
    .toBe(true);
  expect(await page.locator(".u-label:visible").allTextContents()).toEqual([HOSTILE, HOSTILE]);
  expect(errors).toEqual([]);
});

test("inspect's report plots each column and the response, and shows a heading as text", async (context) => {
  const rows = beamRows({ count: 400 }).map(([t, s, u], k) => [t, s, u, k % 7]);
  const path = tempFile("log.csv", toCsv("t,s_x,u_x,<img src=x>", rows));
  const { stdout } = await ballplate("inspect", path, "--report", `${path}.html`, "--json");
  const { page, errors } = await show(context, readFileSync(JSON.parse(stdout).report), 900);
  expect(await page.locator("figcaption").allTextContents()).toEqual([
    "The ball's acceleration along x (m/s²)",
    "Column 2, s_x: read as s_x",
    "Column 3, u_x: read as u_x",
    "Column 4, <img src=x>: not used",
  ]);
  expect(Math.min(...(await colouredPixels(page)).slice(0, 3))).toBeGreaterThan(300);
  const { lines } = JSON.parse(await page.locator("[data-chart]").first().getAttribute("data-chart"));
  const misses = lines[0].values.map((measured, k) => Math.abs(measured - lines[1].values[k]));
  expect(Math.max(...misses)).toBeLessThan(Math.max(...lines[0].values) / 3);
  expect(errors).toEqual([]);
});
