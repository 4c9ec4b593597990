import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { serve, until, visit } from "../../support/live.js";
import { rigWith, variant } from "../../support/rigs.js";
import { hold } from "./hold-slider.js";

test("a new rig is described, and shows its sensor, its inputs and each motor before any calibration", async (context) => {
  const model = variant("lab", { settings: { "panel.joystickXPin": 26, "panel.joystickYPin": 27 } });
  const rig = new SimulatedRig(model, { preferences: new FakePreferences() });
  const { url, rigFile } = await serve(rig);
  const { page, shows, openTab } = await visit(context, url);
  await openTab("Set up");
  await shows(".reason", "Describe your rig first");
  expect([await page.isDisabled("#setup"), await page.isDisabled("#retrain")]).toEqual([true, true]);
  await openTab("Check");
  await page.click('[data-preset="lab"]');
  await page.click("#show-text");
  const preset = await page.inputValue("#rig-file");
  await page.fill("#rig-file", preset.replace("joystickXPin: none", "joystickXPin: 5"));
  await page.click("#use");
  await shows("#rig-file-problem", "joystickXPin");
  await shows("#rig-file-answer.bad", "Nothing was saved");
  const text = preset.replace("XPin: none", "XPin: 26").replace("YPin: none", "YPin: 27");
  await page.fill("#rig-file", text);
  await page.click("#use");
  await shows("#raw", /column \d+\.\d, row \d+\.\d/);
  expect([readFileSync(rigFile, "utf8"), JSON.stringify(rig.preferences)]).toEqual([text, "{}"]);

  Object.assign(rig.hardware, { buttonDown: true, joystick: [1, -1] });
  await shows("#inputs", /Buttonpressed.*closed.*100%, −100%/);
  Object.assign(rig.hardware, { buttonDown: false, stopPressed: true });
  await shows("#inputs", "open: the rig stops");
  expect(await page.isDisabled("#motor-1")).toBe(true);
  rig.hardware.stopPressed = false;
  await page.click("#clear");
  // The sliders move up as the banner goes. They work even within text that has been selected.
  await page.locator("#problem").waitFor({ state: "hidden" });
  await page.evaluate(() => getSelection().selectAllChildren(document.body));

  const { axes } = rig.hardware.physics;
  for (const [motor, share, sign] of [
    [1, 0.99, 1],
    [2, 0.01, -1],
  ]) {
    await hold(page, `#motor-${motor}`, share, () => sign * axes[motor - 1].input > 2);
    expect(axes[2 - motor].input ?? 0).toBeCloseTo(0, 1);
    await page.mouse.up();
    await until(() => !rig.hardware.powered);
    expect(await page.inputValue(`#motor-${motor}`)).toBe("0");
  }
  await shows("#encoders", /Encoder 1: −?\d+\.\d\d°/);
  expect(rig.supervisor.mode).not.toBe("fault");
});

test("one arm moves while its slider or key is held, and an edited rig file is stored or only tried", async (context) => {
  const rig = rigWith(PRESETS["three-arm"]);
  const { page, errors, shows, openTab } = await visit(context, (await serve(rig)).url);
  expect(await page.getAttribute("circle#outline", "r")).toBe("120");
  await openTab("Check");
  const { arms } = rig.hardware.physics;
  const spread = (arm) => (arms[arm].powered ? Math.abs(arms[arm].pulse - arms[0].pulse) : 0);
  await hold(page, "#motor-3", 0.99, () => spread(2) > 0.0002);
  expect(spread(1)).toBeLessThan(0.0001);
  await page.mouse.up();
  await shows("#mode", "idle");
  await page.focus("#motor-2");
  for (let repeats = 0; repeats < 20; repeats++) await page.keyboard.down("ArrowLeft");
  await until(() => rig.hardware.powered);
  await page.keyboard.up("ArrowLeft");
  await until(() => !rig.hardware.powered);

  async function edit(from, to) {
    await page.click("#edit");
    await page.click("#show-text");
    await page.fill("#rig-file", (await page.inputValue("#rig-file")).replace(from, to));
    await page.click("#use");
  }
  await edit("angle: 0.25", "angle: 0.125");
  await shows("#rig-file-answer", "still calibrated");
  const stored = JSON.stringify(rig.preferences);
  expect(rig.supervisor.plate.settings).toMatchObject({ "limits.angle": 0.125, "calibration.stage": "done" });
  await edit("width: 0.24", "width: 0.5");
  await shows("#summary", "500 mm");
  expect(rig.supervisor.plate.settings["calibration.stage"]).toBe("none");
  await page.click("#drop");
  await shows("#summary", "240 mm");
  expect([rig.supervisor.plate.settings["calibration.stage"], JSON.stringify(rig.preferences)]).toEqual([
    "done",
    stored,
  ]);
  expect(errors).toEqual([]);
});
