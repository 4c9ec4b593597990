// The page with a rig's own parts: its panel, arms, inputs, and the hands of its user.
import { expect, test } from "vitest";
import { jogHome } from "../../../host-trainer/procedures/jog.js";
import { modelFor, PRESETS } from "../../../host-trainer/simulator/presets.js";
import { serve, until, visit } from "../../support/live.js";
import { rigWith, variant } from "../../support/rigs.js";
import { hold } from "./hold-slider.js";

const SWITCHES = {
  "steppers.switchPin1": 16,
  "steppers.switchPin2": 17,
  "steppers.switchPin3": 18,
};

async function checkTabOf(context, rig) {
  const visitor = await visit(context, (await serve(rig)).url);
  await visitor.openTab("Check");
  return visitor;
}

test("a touch rig shows its panel's reading and advice, and the place of each arm", async (context) => {
  const rig = rigWith(PRESETS.touch);
  const { page, shows, errors } = await checkTabOf(context, rig);
  await shows("#raw", /^x \d+\.\d, y \d+\.\d$/);
  await shows(".caption", "slide a finger over the panel");
  rig.hardware.panel.lifted = true;
  await shows(".caption", /The panel feels nothing.*heavier ball.*four wires/);
  expect(await page.innerText(".picture")).not.toMatch(/camera|colour/i);

  await shows("#arms", "Arm 1–Arm 2–");
  const arms = () =>
    page.$$eval("#arms > div", (all) =>
      all.map((arm) => [arm.className, parseInt(arm.lastChild.textContent)]),
    );
  const [first, second] = jogHome(rig.supervisor.plate.settings).map((place) => 50 * (place + 1));
  const moved = [
    ["", Math.round(first)],
    ["moved", Math.round(second + 30)],
  ];
  await hold(page, "#motor-2", 0.999, async () => String(await arms()) === String(moved));
  await page.mouse.up();
  await shows("#arms", "Arm 1–Arm 2–");
  expect(errors).toEqual([]);
});

/** Waits until the Inputs card gives this input that state. */
const showsInput = ({ shows }, name, state) => shows("#inputs div", new RegExp(`^${name}${state}$`));

test("the button, the joystick and the emergency stop each show their state", async (context) => {
  const pins = { "panel.stopPin": 22, "panel.joystickXPin": 26, "panel.joystickYPin": 27 };
  const rig = rigWith(variant("servo", { settings: pins }));
  const visitor = await checkTabOf(context, rig);
  for (const [part, name, changed, on, off] of [
    ["buttonDown", "Button", true, "pressed", "not pressed"],
    ["joystick", "Joystick", [-1, 1], "−100%, 100%", "0%, 0%"],
    ["stopPressed", "Emergency stop", true, "open: the rig stops", "closed"],
  ]) {
    const before = rig.hardware[part];
    await showsInput(visitor, name, off);
    rig.hardware[part] = changed;
    await showsInput(visitor, name, on);
    rig.hardware[part] = before;
    await showsInput(visitor, name, off);
  }
  await visitor.shows("#problem", "the emergency stop was opened");
  expect(await visitor.page.isDisabled("#motor-1")).toBe(true);
});

test("each stepper's switch shows its own state, and an input with no pin says so", async (context) => {
  const rig = rigWith(modelFor({ ...PRESETS.stepper.settings, ...SWITCHES }));
  const visitor = await checkTabOf(context, rig);
  for (const name of ["Emergency stop", "Joystick"]) await showsInput(visitor, name, "not wired");
  for (const open of [0, 1, 2]) {
    rig.hardware.physics.arms.forEach((arm, i) => (arm.switchBroken = i === open));
    const states = [0, 1, 2].map((i) => `Switch ${i + 1}${i === open ? "open" : "closed"}`);
    await visitor.shows("#inputs", states.join(""));
  }
});

/** As on a real rig, the page has no simulator to do what is asked. */
async function calibrating(context, rig) {
  const visitor = await visit(context, (await serve(rig, { speed: 40 })).url);
  await visitor.openTab("Set up");
  await visitor.page.click("#setup");
  return visitor;
}

test('a calibration asks "Is that done?" of each thing that a hand must do, and waits', async (context) => {
  const rig = rigWith(PRESETS.stepper);
  const { page, shows, errors } = await calibrating(context, rig);
  await shows("#question", "Is that done?");
  const asked = rig.time;
  await until(() => rig.time > asked + 20_000);
  expect([rig.hardware.powered, await page.innerText("#errand")]).toEqual([
    false,
    expect.stringMatching(/push it down now\.$/),
  ]);

  const errands = [];
  for (;;) {
    const next = await page.waitForSelector("#question, .outcome");
    if ((await next.getAttribute("id")) !== "question") break;
    errands.push(await page.innerText("#errand"));
    // The simulated hand needs this long to bring the ball.
    const begun = rig.time;
    await until(() => rig.time > begun + 4000);
    await page.getByRole("button", { name: "Done" }).click();
    await next.waitForElementState("hidden");
  }
  await shows(".outcome", "The rig is calibrated");
  const marks = new Set(errands.filter((errand) => errand.startsWith("Hold the ball still")));
  expect([marks.size, errors]).toEqual([9, []]);
});

test("Stop ends a calibration that waits for an answer, and takes its question away", async (context) => {
  const rig = rigWith(PRESETS.stepper);
  const stored = JSON.stringify(rig.preferences);
  const { page, shows } = await calibrating(context, rig);
  await page.getByRole("button", { name: "Done" }).click();
  await shows("#errand", "Hold the ball still");
  await shows("#question", "Is that done?");
  expect(rig.hardware.powered).toBe(true);
  await page.click("#stop");
  await shows(".outcome", "Stopped before the end");
  expect(await page.locator("#question, #errand").count()).toBe(0);
  expect([rig.hardware.powered, JSON.stringify(rig.preferences)]).toEqual([false, stored]);
});
