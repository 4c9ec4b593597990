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
import { tempFile } from "../../support/cli.js";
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
    "more camera delay",
    "of noise",
  ]) {
    expect(onModel).toContain(words);
  }
});

test("on a phone, offline, every chart is drawn and text from a log stays text", async (context) => {
  const document = renderReport({ title: HOSTILE, gains: training.gains, training, warnings: [HOSTILE] });
  const { page, errors, requests } = await show(context, document, 360);
  await expect
    .poll(async () => (await colouredPixels(page)).map((count) => count > 200))
    .toEqual(Array(6).fill(true));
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
