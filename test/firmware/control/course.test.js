import { describe, expect, test } from "vitest";
import { Glide, Lags } from "../../../firmware/control/glide.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { BALL_GAIN } from "../../../shared/numbers.js";
import { Outline } from "../../../shared/outline.js";
import { largestSize, namedPath, PATHS } from "../../../shared/paths.js";
import { plateBudget } from "../../../shared/plate-limits.js";
import { Preview } from "../../../shared/preview.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { advanceUntil, learnedGains, rigWith, variant } from "../../support/rigs.js";

const differences = (values, dt) => values.slice(1).map((value, k) => (value - values[k]) / dt);
const placeOf = (rig) => rig.hardware.physics.axes.map(({ position }) => position);

/** The way along x, and what the preview held at each step. */
function glideAlong(settings, length, targetAt, steps) {
  const preview = new Preview([1], [length - 1]);
  const glide = new Glide(new Lags(new Outline(settings), settings));
  glide.begin(0, preview);
  const shown = [];
  for (let k = 0; k < steps; k++) {
    glide.aim(targetAt(k), preview);
    shown.push(Array.from({ length }, (_, i) => preview.at(i)));
    preview.advance(glide.next(0));
  }
  return { way: shown.map(([now]) => now), shown };
}

test.each(Object.keys(PRESETS))(
  "on %s, no leaping target takes the way past the plate or its limits",
  (name) => {
    const settings = trueSettings(PRESETS[name]);
    const { halfWidths, playReach } = new Outline(settings);
    const reach = playReach * halfWidths[0];
    const budget = plateBudget(settings);
    let fullest = 0;
    for (let period = 1; period < 80; period++) {
      let { way } = glideAlong(settings, 7, (k) => (Math.floor(k / period) % 2 ? reach : -reach), 300);
      expect(Math.max(...way.map(Math.abs))).toBeLessThanOrEqual(reach + 1e-9);
      way = differences(way, 0.04);
      for (const allowed of budget) {
        way = differences(way, 0.04);
        fullest = Math.max(fullest, ...way.map((value) => Math.abs(value) / BALL_GAIN / allowed));
      }
    }
    expect(fullest).toBeLessThan(1.02);
    expect(fullest).toBeGreaterThan(0.6);
  },
);

test.each([1, 10, 256])("a preview of %i samples shows the very way that is then taken", (length) => {
  const targetAt = (k) => (k < 5 ? 0 : k < 12 ? 0.2 : -0.1);
  const { way, shown } = glideAlong(trueSettings(PRESETS.lab), length, targetAt, 400);
  shown[20].forEach((value, i) => expect(value).toBeCloseTo(way[20 + i], 12));
  expect(way.at(-1)).toBeCloseTo(-0.1, 6);
});

test.each(PATHS.slice(1, -1))("at its largest size, the %s just fits the room for play", (name) => {
  for (const preset of ["servo", "three-arm"]) {
    const outline = new Outline(PRESETS[preset].settings);
    const [x, y] = namedPath(name, outline.halfWidths);
    const reach = Math.max(...Array.from({ length: 4000 }, (_, k) => outline.radial(x(k / 100), y(k / 100))));
    const share = (reach * largestSize(name, outline)) / outline.playReach;
    expect(share, preset).toBeLessThanOrEqual(1 + 1e-9);
    expect(share, preset).toBeGreaterThan(0.95);
  }
});

describe.each([
  ["lab", "full"],
  ["lab", "plain"],
  ["servo", "full"],
  ["stepper", "full"],
])("the %s rig, with the %s law,", async (name, law) => {
  const model = PRESETS[name];
  const gains = { ...(await learnedGains(model)), ...(law === "plain" && { law: undefined }) };
  const outline = new Outline(model.settings);

  test("rolls the ball to a target, brings in one that is too far out, and never trips", async () => {
    const rig = rigWith(model, gains);
    const link = await RigLink.open(simulatedTransport(rig));
    if (!outline.rim) rig.hardware.hand.take("place");
    await link.track([0, 0], true);
    advanceUntil(rig, () => rig.supervisor.onPath);
    for (const [x, y] of [
      [9, 9],
      [-9, -9],
      [0.02, -0.03],
    ]) {
      await link.aim(x, y);
      for (let left = 200; left > 0; left--) {
        rig.advance(40);
        expect(rig.supervisor.onPath).toBe(true);
      }
      const target =
        Math.abs(x) > 1 ? [x, y].map((place) => (place * outline.playReach) / outline.radial(x, y)) : [x, y];
      (await link.status()).course.target.forEach((place, i) => expect(place).toBeCloseTo(target[i], 6));
      const miss = Math.hypot(...placeOf(rig).map((place, i) => place - target[i]));
      expect(miss / outline.halfWidths[0]).toBeLessThan(0.08);
    }
    await link.stop();
    await link.aim(0, 0);
    expect(rig.hardware.powered).toBe(false);
  });

  if (name === "servo")
    test("follows a path at the size and speed that it is started with, as far as the plate has room", async () => {
      const rig = rigWith(model, gains);
      const link = await RigLink.open(simulatedTransport(rig));
      await link.track("circle", true, { size: 60, speed: 50 });
      advanceUntil(rig, () => rig.supervisor.onPath);
      rig.advance(9000);
      // Half a lap, less the second that it takes to get up to speed, at half speed.
      expect(rig.supervisor.plate.axes[0].reference).toBeCloseTo(-0.6 * 0.075, 3);
      await link.track("circle", true, { size: 200, speed: 100 });
      expect((await link.status()).course).toEqual({ size: 160, speed: 100 });
      await link.track("circle", true);
      expect((await link.status()).course).toEqual({ size: 100, speed: 100 });
      await expect(link.track("circle", true, { size: 100, speed: 250 })).rejects.toThrow("not understand");
    });
});

test("the status tells the button, the stop switch and the joystick", async () => {
  const pins = { "panel.joystickXPin": 26, "panel.joystickYPin": 27 };
  const rig = rigWith(variant("lab", { settings: pins }));
  const link = await RigLink.open(simulatedTransport(rig));
  expect((await link.status()).inputs).toMatchObject({ buttonDown: false, stopOpen: false, switches: 0 });
  Object.assign(rig.hardware, { buttonDown: true, stopPressed: true, joystick: [1, -1] });
  expect((await link.status()).inputs).toMatchObject({ buttonDown: true, stopOpen: true, joystick: [1, -1] });
});

test("neither a trial nor new settings change the chosen path", async () => {
  const rig = rigWith(PRESETS.servo, await learnedGains(PRESETS.servo));
  const link = await RigLink.open(simulatedTransport(rig));
  await link.track("circle", false);
  await link.rehearsing(() => link.track("step", false));
  await link.stop();
  const store = (changes) =>
    link.tryOut("settings", encodeSettings({ ...trueSettings(PRESETS.servo), ...changes }));
  await store({ "tilt.shake": 0.5 });
  expect((await link.status()).path).toBe("circle");
  await store({ "loop.path": "composite" });
  expect((await link.status()).path).toBe("composite");
});
