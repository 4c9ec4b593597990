import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { misfitWords } from "../../../host-trainer/monitor/reasons.js";
import { Results } from "../../../host-trainer/monitor/results.js";
import { factsOf } from "../../../host-trainer/monitor/rig-facts.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { tempFolder } from "../../support/cli.js";
import { largestGains } from "../../support/rigs.js";

const settings = trueSettings(PRESETS.servo);
const factsWith = (changes, gains = largestGains()) => factsOf({ ...settings, ...changes }, gains);
const facts = factsWith();
const learned = {
  tone: "good",
  title: "Learned.",
  lines: [],
  restsOn: ["build", "gains"],
  reportHtml: "<p>",
};
const titlesIn = (path, rig = "sim") => new Results(path, rig).view(facts).retrain.map(({ title }) => title);

test("a results file of format 1 still shows its result", () => {
  expect(titlesIn("test/fixtures/results-format-1.json")).toEqual(["Learned."]);
});

test("rigs that share a folder share one file, which only a result makes", () => {
  const folder = tempFolder();
  const path = join(folder, "results.json");
  const [sim, pico] = [new Results(path, "sim"), new Results(path, "/dev/pico")];
  sim.keepFailure("retrain", { tone: "bad", title: "No.", lines: [] }, facts);
  expect(readdirSync(folder)).toEqual([]);
  sim.keep("retrain", learned, facts);
  pico.keep("retrain", { ...learned, title: "Other." }, facts);
  sim.keep("retrain", { ...learned, title: "Newer." }, facts);
  expect([titlesIn(path), titlesIn(path, "/dev/pico")]).toEqual([["Newer."], ["Other."]]);
  expect([readdirSync(folder), sim.view(facts).retrain.length]).toEqual([["results.json"], 1]);
});

test("a damaged file is replaced, a later version's is left alone, and an unsaved result says so", () => {
  const path = join(tempFolder(), "results.json");
  new Results(path, "sim").keep("retrain", learned, facts);
  const whole = readFileSync(path, "utf8");
  for (const text of ["", "null", whole.slice(0, 90), whole.replace('"good"', "7"), '{"format":1}']) {
    writeFileSync(path, text);
    expect(titlesIn(path), text).toEqual([]);
    new Results(path, "sim").keep("retrain", learned, facts);
    expect(titlesIn(path), text).toEqual(["Learned."]);
  }
  const later = whole.replace('"format": 1', '"format": 2');
  writeFileSync(path, later);
  for (const file of [path, join(path, "under-a-file.json")]) {
    const results = new Results(file, "sim");
    expect(results.view(facts).retrain).toEqual([]);
    results.keep("retrain", learned, facts);
    expect(results.view(facts).retrain[0].lines).toEqual([expect.stringContaining("gone after a restart")]);
  }
  expect(readFileSync(path, "utf8")).toBe(later);
});

test("a report stays among the newest that are published, however many others follow", () => {
  const results = new Results(join(tempFolder(), "results.json"), "sim");
  const published = [];
  results.publishWith((html) => String(published.push(html) - 1));
  results.keep("retrain", learned, facts);
  for (let i = 0; i < 10; i++) results.keep("diagnose", { ...learned, reportHtml: "<b>" }, facts);
  const index = Number(results.view(facts).retrain[0].report);
  expect([published[index], published.length - index]).toEqual(["<p>", 2]);
});

test("gains no longer fit another build, step or motor, but do fit another pin or calibration", () => {
  const results = new Results(join(tempFolder(), "results.json"), "sim");
  results.keep("retrain", learned, facts);
  const verdict = (now) => [results.view(now).retrain.length, results.learnedOnAnotherBuild(now)];
  expect(verdict(factsWith({ "motors.pwmPin1": 9, "calibration.x.level": 0.1 }))).toEqual([1, false]);
  expect(verdict(factsWith({ "plate.width": 0.5 }))).toEqual([0, true]);
  expect(verdict(factsWith({ "plate.width": 0.5 }, largestGains(2)))).toEqual([0, false]);

  const gains = { dt: 0.04, axes: { x: { state: [1, 1, 1, 1], history: [], reference: [0, 0, 0] } } };
  const misfit = (preset, blocked) =>
    misfitWords({ status: { blocked }, settings: trueSettings(PRESETS[preset]), gains });
  expect([misfit("lab", "ok"), misfit("servo", "faulted"), misfit("lab", "corrupt-gains")]).toEqual([
    undefined,
    expect.stringContaining("another kind of motor"),
    expect.stringContaining("damaged"),
  ]);
});
