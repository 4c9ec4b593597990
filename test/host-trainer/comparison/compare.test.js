import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { judgeCosts } from "../../../host-trainer/comparison/claims.js";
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

test("compare runs every experiment against strong baselines, and reports them", async (context) => {
  const folder = tempFolder();
  const { results, claims } = await succeed(folder, "compare", "--repetitions", 2);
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
  expect(await page.locator("canvas").count()).toBe(13);
  expect(await page.locator("main").innerText()).toMatch(/not borne out[^]*± [^]*64\.8/);
  expect(errors).toEqual([]);
});
