import { build } from "esbuild";
import { expect, test } from "vitest";
import { openPage } from "../../support/browser.js";

test("a bundle of the core sets up, learns and tracks on the simulator in Chromium", async (context) => {
  const { page, errors } = await openPage(context);
  const entryPoints = ["test/host-trainer/library/in-browser.js"];
  const { outputFiles } = await build({ entryPoints, bundle: true, platform: "browser", write: false });
  await page.addScriptTag({ content: outputFiles[0].text });
  const { kept, rmsError, seconds } = await page.evaluate(() => window.setUpLearnAndTrack());
  expect([kept, seconds, errors]).toEqual(["new", 10, []]);
  expect(rmsError).toBeLessThan(0.003);
});
