// Drawings and the show, in the browser.
import { expect, test } from "vitest";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { serve, until, visit } from "../../support/live.js";
import { learnedGains, rigWith } from "../../support/rigs.js";
import { lap } from "../../support/shows.js";

const gains = await learnedGains(PRESETS.servo);
const FACE = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" fill="none" stroke="black">
  <circle id="from-the-file" cx="50" cy="50" r="45"/><circle cx="35" cy="38" r="6"/><circle cx="65" cy="38" r="6"/>
  <path d="M28 62Q50 85 72 62"/><image href="photo.png" width="9" height="9"/></svg>`;

test("a text, an SVG and a path by hand are kept, and make a show that plays until Stop", async (context) => {
  const rig = rigWith(PRESETS.servo, gains);
  const { url, post } = await serve(rig, { speed: 8 });
  const { page, errors, shows, spot, openTab } = await visit(context, url);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();
  const storedShow = async () => JSON.parse((await post("/show"))[1]);
  const expectSteps = (...names) =>
    expect
      .poll(() => page.locator("#show-steps strong").allInnerTexts(), { timeout: 30_000 })
      .toEqual(names.map((name, i) => `${i + 1}. ${name}`));

  await page.click("#draw");
  await page.mouse.move(...(await spot(-0.5, -0.4)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(0.5, 0.4)), { steps: 4 });
  await page.mouse.up();
  await press("Keep under a name");
  await shows("#drawing-facts", /It is 1[45]\d by 1[12]\d mm/);
  await press("Keep on the rig");
  await shows("#drawings li", "my path");

  await page.fill("#drawing-text", "Zoe");
  await shows("#drawing-facts", /a lap takes \d+\ss/);
  await page.fill("#drawing-name", "my path");
  await press("Keep on the rig");
  await shows("#confirm", "Replace it?");
  await page.fill("#drawing-name", "Zoe");
  await press("Keep on the rig");
  await shows("#drawings li", "Zoe");

  const dataTransfer = await page.evaluateHandle((text) => {
    const dropped = new DataTransfer();
    dropped.items.add(new File([text], "face.svg"));
    return dropped;
  }, FACE);
  await page.setInputFiles("#svg-file", {
    name: "big.svg",
    mimeType: "image/svg+xml",
    buffer: Buffer.alloc(10_000_001),
  });
  await shows("#drawing-problem", "big.svg is larger than 10 MB");
  await page.dispatchEvent("#plate", "drop", { dataTransfer });
  await shows("#drawing-notes", "image");
  for (const part of ["#drawn", "#joins"]) expect(await page.getAttribute(part, "d")).toMatch(/^M.*L/);
  expect([await page.locator("#from-the-file").count(), rig.hardware.powered]).toEqual([0, false]);
  await press("Keep and run");
  await shows("#course", "Following: face, size 100%");
  await openTab("Play");
  expect(await page.inputValue("#path")).toBe("face");
  await page.fill("#size", "50");
  await shows("#course", "Following: face, size 50%");
  const width = await page.locator("#route").evaluate((path) => path.getBBox().width);
  expect(width).toBeCloseTo(0.5 * 0.95 * 0.8 * 300, -1);

  await openTab("Show");
  await press("Add a rest");
  await page.fill("#step-rest", "3000");
  await press("Add a path");
  await page.fill("#step-speed", "150");
  await press("Add to show: my path");
  await press("Add to show: Zoe");
  await page.focus("#down-1");
  for (const number of [2, 3]) {
    await page.keyboard.press("Enter");
    await page.waitForSelector(`#down-${number}:focus`);
  }
  await press("Remove step 2");
  await expectSteps("circle", "rest", "Zoe");
  await shows("#show-time", /about 5[01]\smin/);

  // Another tab saves a show, and this one is reloaded.
  await post("/show/save", { steps: [lap("face")], over: [] });
  await shows("#show-overtaken", "It is now: face.");
  await page.reload();
  await openTab("Show");
  await shows("#show-unsaved", "not saved");
  expect(await page.isDisabled("#save-show")).toBe(true);
  await press("Keep my changes");
  await press("Save to the rig");
  await shows(".outcome", "keeps the show");
  expect((await storedShow()).steps).toEqual([lap("circle", { speed: 150 }), { rest: 3000 }, lap("Zoe")]);
  expect(rig.hardware.powered).toBe(false);

  await page.click("#play-show");
  await shows("[aria-current]", "2. rest");
  await shows("#activity", "with its motors off. Then the plate starts again by itself");
  await openTab("Play");
  await page.keyboard.press("ArrowLeft");
  await page.selectOption("#path", "face");
  const then = rig.time;
  await until(() => rig.time > then + 2000);
  expect([rig.supervisor.activity, rig.hardware.powered]).toEqual(["resting", false]);
  await page.click("#stop");
  await shows("#mode", "idle");

  await openTab("Show");
  await press("Remove Zoe");
  await shows("#confirm", "and its steps from the show");
  await press("Remove");
  await expectSteps("circle", "rest");
  expect([(await storedShow()).drawings.map(({ name }) => name), errors]).toEqual([["my path", "face"], []]);
});
