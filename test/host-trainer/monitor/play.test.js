import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { ballIsAt, serve, until, visit, workInTempFolder } from "../../support/live.js";
import { learnedGains, rigWith } from "../../support/rigs.js";

const gains = await learnedGains(PRESETS.servo);
const HALF = 0.15;

test("the ball follows a click, a drag and the arrow keys, and Esc stops it for good", async (context) => {
  const rig = rigWith(PRESETS.servo, gains);
  const { page, errors, shows, spot } = await visit(context, (await serve(rig)).url);
  const { course } = rig.supervisor.plate;
  await page.waitForSelector("#plate.steerable");
  await page.keyboard.press("ArrowLeft");
  await page.mouse.move(...(await spot(0.5, 0.4)));
  await shows("#pointer", /^7[456], (59|60|61) mm$/);
  expect(rig.hardware.powered).toBe(false);
  await page.mouse.down();
  await until(() => ballIsAt(rig, [0.5 * HALF, 0.4 * HALF]));
  await page.mouse.move(...(await spot(-0.98, 0)), { steps: 8 });
  await page.mouse.up();
  await until(() => ballIsAt(rig, [-0.8 * HALF, 0]));
  expect(await page.getAttribute("#target", "transform")).toMatch(/^translate\(-120\.0 -?0\./);
  await shows("#tilt", "°");

  for (const key of ["ArrowRight", "ArrowRight", "ArrowUp"]) await page.keyboard.press(key);
  await until(() => ballIsAt(rig, [-0.6 * HALF, 0.1 * HALF]));

  await page.mouse.down();
  await until(() => course.target[0] < -0.75 * HALF);
  await page.keyboard.press("Escape");
  await shows("#mode", "idle");
  await page.mouse.move(...(await spot(0.5, 0.5)), { steps: 4 });
  await page.mouse.up();
  expect([rig.hardware.powered, course.target[0] < 0, errors]).toEqual([false, true, []]);
});

test("a path runs at a chosen size and speed, is diagnosed, and gives way to a drawing", async (context) => {
  workInTempFolder();
  const rig = rigWith(PRESETS.servo, gains);
  const { url } = await serve(rig, { speed: 10 });
  const { page, errors, shows, spot } = await visit(context, url);
  const { course } = rig.supervisor.plate;
  await page.selectOption("#path", "waypoints");
  await shows(".reason", "no path of yours");
  expect(await page.isDisabled("#run")).toBe(true);

  await page.selectOption("#path", "circle");
  await page.fill("#size", "150");
  expect(await page.getAttribute("#size", "max")).toBe("160");
  const route = await page.locator("#route").evaluate((path) => path.getBBox().width);
  expect([Math.round(route), rig.hardware.powered]).toEqual([225, false]);
  await page.click("#run");
  await until(() => course.size === 1.5 && rig.supervisor.onPath);
  await page.fill("#speed", "120");
  await until(() => course.speed === 1.2 && rig.supervisor.onPath);
  await shows("#error", /^[0-4]\.\d mm$/);

  await page.click("#diagnose");
  await shows(".outcome", "Tracked circle");
  expect(existsSync("run.csv")).toBe(true);
  const report = await fetch(new URL(await page.getAttribute(".outcome a", "href"), url));
  expect(await report.text()).toContain(" mm");

  await page.click("#draw");
  expect(await page.isDisabled("#keep")).toBe(true);
  await page.mouse.move(...(await spot(-0.6, -0.5)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(0.6, -0.5)), { steps: 6 });
  await page.mouse.move(...(await spot(0, 0.6)), { steps: 6 });
  await page.mouse.up();
  await page.click("#keep");
  await shows(".outcome", "keeps your path");
  await until(() => ballIsAt(rig, [0, 0.6 * HALF], 0.01));
  const shown = async () => [await page.inputValue("#path"), await page.inputValue("#size")];
  await expect.poll(shown, { timeout: 60_000 }).toEqual(["waypoints", "100"]);
  rig.restart();
  const kept = rig.firmware.machine.stored.waypoints.value;
  expect(Math.max(...kept.map(({ x }) => x))).toBeCloseTo(0.6 * HALF, 2);
  expect(errors).toEqual([]);
});

test("the charts have fixed axes, tell values on hover, and pause; a fault and a lost link show", async (context) => {
  const rig = rigWith(PRESETS.servo, gains);
  const { url, close } = await serve(rig, { rigName: "<img src=x>", speed: 10 });
  const { page, errors, shows } = await visit(context, url);
  await shows("h1", "<img src=x>");
  await shows("#grid text", "−150");
  expect(
    await page.locator(".charts [role=img]").evaluateAll((all) => all.map((one) => one.ariaLabel)),
  ).toEqual([
    "Distance from the path, from 0 to 20 mm",
    "Position, from −150 to 150 mm",
    "Tilt, from −14 to 14 °",
  ]);
  await page.click("#run");
  await shows("#error", "mm");
  await page.click("#pause");
  const picture = () => page.locator("#positions canvas").evaluate((canvas) => canvas.toDataURL());
  const plot = page.locator("#positions .u-over");
  await plot.hover({ position: { x: (await plot.boundingBox()).width - 2, y: 40 } });
  await shows("#positions .u-value:visible", /^−?\d+\.\d mm$/);
  const [paused, then] = [await picture(), rig.time];
  await until(() => rig.time > then + 3000);
  expect(await picture()).toBe(paused);
  await page.click("#pause");
  await until(async () => (await picture()) !== paused);

  rig.supervisor.trip("no-response");
  await shows("#problem", "did not answer its motor");
  await shows(".reason", "has a fault");
  expect(await page.isDisabled("#run")).toBe(true);
  await page.click("#clear");
  await shows("#mode", "idle");
  expect(errors).toEqual([]);

  await close();
  await shows("#problem", "connection to the rig is gone");
  await shows("#mode", "unknown");
  expect(await page.locator("#sight").evaluate((one) => getComputedStyle(one).textDecorationLine)).toBe(
    "line-through",
  );
  expect([await page.isDisabled("#run"), await page.isDisabled("#stop")]).toEqual([true, false]);
});

test("on a phone a finger steers, nothing is too wide, and Stop stays in view", async (context) => {
  const rig = rigWith(PRESETS.servo, gains);
  const phone = { viewport: { width: 340, height: 640 }, hasTouch: true, isMobile: true };
  const { page, spot, openTab } = await visit(context, (await serve(rig, { speed: 10 })).url, phone);
  const touchscreen = await page.context().newCDPSession(page);
  const touch = (type, ...places) =>
    touchscreen.send("Input.dispatchTouchEvent", { type, touchPoints: places.map(([x, y]) => ({ x, y })) });
  await touch("touchStart", await spot(0, -0.5));
  for (const y of [-0.2, 0.2, 0.6]) await touch("touchMove", await spot(0.3, y));
  await touch("touchEnd");
  await until(() => ballIsAt(rig, [0.3 * HALF, 0.6 * HALF]));
  for (const tab of ["Check", "Set up", "Webcam", "Play"]) {
    await openTab(tab);
    await page.evaluate(() => scrollTo(0, 1e5));
    const { x, y, width } = await page.locator("#stop").boundingBox();
    const wide = await page.evaluate(() => document.documentElement.scrollWidth);
    expect([y >= 0 && y < 40, x + width <= 340, wide], tab).toEqual([true, true, 340]);
  }
  await page.tap("#stop");
  await until(() => !rig.hardware.powered);
});
