import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { judgeCosts } from "../../../host-trainer/comparison/claims.js";
import { errorTable, verdictSentences } from "../../../host-trainer/comparison/verdict.js";
import { openPage } from "../../support/browser.js";
import { succeed, tempFolder } from "../../support/cli.js";

test.each([
  [[10, 11, 12], [20, 22, 21], true],
  [[20, 22, 21], [10, 11, 12], false],
  [[10, 30, 12], [20, 22, 14], false],
  [[10, Infinity, 12], [20, 22, 21], false],
  [[30, 31, 32], [20, Infinity, 21], true],
])("costs of %j beat %j: %s", (ours, theirs, borneOut) => {
  expect(judgeCosts(ours, theirs).borneOut).toBe(borneOut);
});

/** Results in which the PID is off by 5 mm on every path, and auto by the given mm, or fails. */
function against5mm(autoErrors) {
  const runOf = (mm) => ({
    dt: 0.04,
    axes: { y: { reference: [0], position: [mm / 1000], command: [0], cost: [0] } },
    failure: mm === undefined ? "The ball reached the rim." : undefined,
  });
  const entries = ["rectangle", "step", "composite"].flatMap((experiment, i) =>
    ["auto", "data", "pid", "tunedModel", "model", "learned"].map((contender) => ({
      experiment,
      contender,
      runs: (contender === "auto" ? autoErrors[i] : [5, 5]).map(runOf),
    })),
  );
  return { entries };
}

const [CLOSER, FURTHER, SCATTERED, FAILING] = [
  [3, 3],
  [8, 8],
  [2, 7],
  [1, undefined],
];

test.each([
  ["more closely than a tuned PID on all 3 paths.", [CLOSER, CLOSER, CLOSER]],
  ["less closely than a tuned PID on 2 of 3 paths.", [FURTHER, SCATTERED, FAILING]],
  ["on 1 of 3 paths, and less closely on 2 of 3 paths.", [CLOSER, FURTHER, FURTHER]],
  ["about as closely as a tuned PID.", [SCATTERED, SCATTERED, SCATTERED]],
])("the verdict follows the runs: %s", (words, errors) => {
  expect(verdictSentences(against5mm(errors), [])[0]).toContain(words);
});

test("a controller that lost the ball gets no error figure", () => {
  const [, auto] = errorTable(against5mm([CLOSER, SCATTERED, FAILING]));
  expect(auto).toEqual(["Learned, auto", "3 mm", "4.5 mm", "1 of 2 runs failed"]);
});

test("compare runs every experiment against strong baselines, and reports them", async (context) => {
  const folder = tempFolder();
  const { verdict, results, claims } = await succeed(folder, "compare", "--repetitions", 2);
  const cost = (experiment, contender) =>
    Math.max(
      ...results.find((entry) => entry.experiment === experiment && entry.contender === contender).costs,
    );
  expect(results.flatMap(({ costs }) => costs)).toEqual(Array(2 * 24).fill(expect.any(Number)));
  for (const tuned of ["auto", "data", "pid", "tunedModel"])
    expect(cost("step", tuned)).toBeLessThan(cost("step", "model") / 3);
  expect(claims.find(({ claim }) => claim.includes("best settings")).borneOut).toBe(false);

  const { page, errors } = await openPage(context);
  await page.goto(pathToFileURL(join(folder, "comparison.html")).href);
  expect(await page.locator("canvas").count()).toBe(14);
  expect(verdict).toMatch(/^On the simulated 1 m rig, learned gains follow .* than a tuned PID/);
  expect(verdict).toContain(await page.textContent("section:first-of-type .lead"));
  expect(await page.locator("main").innerText()).toMatch(/Not borne out[^]*± [^]*64\.8/);
  expect(errors).toEqual([]);
});
