import { describe, expect, test } from "vitest";
import { trackLong } from "../../../bench/long-run.js";
import { RecursiveFit } from "../../../firmware/control/recursive-fit.js";
import { roughnessOf, scoreRun } from "../../../host-trainer/run.js";
import { followOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { PATHS } from "../../../shared/paths.js";
import { Random } from "../../../shared/random.js";
import { halfWidths } from "../../../shared/settings.js";
import { learnedGains, rigWith, trackingRig, variant } from "../../support/rigs.js";

const OFF = { "loop.keepLearning": false };
/** About as stiff as `retrain` makes them. */
const stiffGains = (preset) =>
  learnedGains(PRESETS[preset], { Q: [preset === "lab" ? 8000 : 40000, 0, 400, 0], method: "data" });
const errorOn = (rig, gains, path, seconds) => {
  const run = followOnSimulator(rig, gains, path, seconds);
  expect(run.failure).toBeUndefined();
  return scoreRun(run).rmsError;
};

/** With a hollow ball, on a dome. */
function changed(preset, settings) {
  const { mechanics, settings: own } = PRESETS[preset];
  const warp = { dish: -0.004 * halfWidths(own)[0], twist: 0 };
  return variant(preset, { settings, mechanics: { ballGain: 0.84 * mechanics.ballGain, warp } });
}

describe("learning while tracking", () => {
  test.each(["servo", "stepper", "lab"])(
    "what %s learns on one path halves the error on the next",
    async (preset) => {
      const gains = await stiffGains(preset);
      const [off, on] = [OFF, {}].map((settings) => {
        const rig = rigWith(changed(preset, settings), gains);
        errorOn(rig, gains, "figure-eight", 20);
        rig.supervisor.stop();
        return errorOn(rig, gains, "circle", 7);
      });
      expect(on).toBeLessThan(off / 2);
    },
  );

  test.each([10, 100])("it works at a step of %i ms", async (stepMs) => {
    const step = { "loop.stepMs": stepMs };
    const gains = await learnedGains(variant("servo", { settings: step }), { method: "data" });
    const [off, on] = [OFF, {}].map((settings) => {
      const rig = rigWith(changed("servo", { ...step, ...settings }), gains);
      errorOn(rig, gains, "figure-eight", 20);
      return errorOn(rig, gains, "circle", 7);
    });
    expect(on).toBeLessThan(off / 2);
  });

  test.each(["step", "composite"])(
    "soft gains on a heavy plate stay as close and as gentle on the %s",
    async (path) => {
      const step = { "loop.stepMs": 100 };
      const gains = await learnedGains(variant("lab", { settings: step }), { method: "data" });
      const [off, on] = [OFF, {}].map((settings) =>
        followOnSimulator(
          rigWith(variant("lab", { settings: { ...step, ...settings } }), gains),
          gains,
          path,
          180,
        ),
      );
      expect(scoreRun(on).rmsError).toBeLessThan(1.05 * scoreRun(off).rmsError);
      expect(scoreRun(on).cost).toBeLessThan(1.2 * scoreRun(off).cost);
    },
  );

  test("a restart forgets it, and nothing is written to the flash", async () => {
    const gains = await stiffGains("servo");
    const rig = rigWith(changed("servo"), gains);
    const { writes } = rig.preferences;
    errorOn(rig, gains, "circle", 20);
    const learned = errorOn(rig, gains, "circle", 3);
    rig.restart();
    expect(errorOn(rig, gains, "circle", 3)).toBeGreaterThan(1.5 * learned);
    expect(rig.preferences.writes).toBe(writes);
  });

  test("plain gains run as they are written", async () => {
    const gains = { ...(await learnedGains(PRESETS.servo)), law: undefined };
    const [off, on] = [{ ...OFF, "loop.calmAtRest": false }, {}].map((settings) =>
      errorOn(rigWith(changed("servo", settings), gains), gains, "step", 10),
    );
    expect(on).toBe(off);
  });

  test("pushes, dropouts and changes of path leave a sound rig no worse", async () => {
    const gains = await stiffGains("servo");
    const [off, on] = [OFF, {}].map((settings) => trackLong(variant("servo", { settings }), gains, 4));
    expect(on.trips).toBe(0);
    on.errors.forEach((error, i) => expect(error).toBeLessThan(1.1 * off.errors[i]));
  });

  test.each(["servo", "lab"])(
    "a ball that is dragged beside the path for a minute is not lost on %s",
    async (preset) => {
      const gains = await stiffGains(preset);
      const rig = trackingRig(PRESETS[preset], gains);
      const { physics } = rig.hardware;
      const { axes } = rig.supervisor.plate;
      // Its error follows the path and does not answer the plate, which is the worst that the fit can be told.
      for (let step = 0; step < 1500; step++) {
        physics.axes.forEach((axis, i) =>
          Object.assign(axis, { position: 0.97 * axes[i].reference, velocity: 0 }),
        );
        rig.advance(40);
      }
      rig.supervisor.clear();
      rig.supervisor.start("track", PATHS.indexOf("circle"));
      errorOn(rig, gains, "circle", 90);
      expect(errorOn(rig, gains, "circle", 7)).toBeLessThan(0.02 * axes[0].halfWidth);
    },
  );

  test("the fit is trusted for a pattern, and hardly for noise", () => {
    const meanTrust = (weight) => {
      const [fit, random] = [new RecursiveFit(1, 6, 1e4, 40), new Random(1)];
      let sum = 0;
      for (let k = 0; k < 500; k++) {
        const features = Float64Array.of(Math.sin(k));
        const predicted = fit.predict(features);
        fit.update(features, predicted, predicted - weight * features[0] + random.normal(), 5);
        sum += fit.trust;
      }
      return sum / 500;
    };
    expect(meanTrust(2)).toBeGreaterThan(0.9);
    expect(meanTrust(0)).toBeLessThan(0.1);
  });

  test("the fit finds true weights, and holds false ones to its limit", () => {
    const fitted = (truth) => {
      const fit = new RecursiveFit(2, 6, 1e4, 40);
      for (let k = 0; k < 500; k++) {
        const features = Float64Array.of(Math.sin(k), Math.cos(0.3 * k));
        const miss = features.reduce((sum, value, i) => sum + value * (fit.weights[i] - truth[i]), 0);
        fit.update(features, fit.predict(features), miss, 0.01);
      }
      return [...fit.weights];
    };
    expect(fitted([2, -1])).toEqual([expect.closeTo(2, 3), expect.closeTo(-1, 3)]);
    expect(Math.hypot(...fitted([200, -100]))).toBeCloseTo(6, 6);
  });
});

describe("calm at rest", () => {
  /** How far the command travels, and the true RMS error, over 20 s of rest. */
  function atRest(model, gains) {
    const rig = trackingRig(model, gains, { path: "setpoint" });
    const { axes } = rig.supervisor.plate;
    let [travel, squares] = [0, 0];
    for (let step = 0; step < 500; step++) {
      const before = axes[0].command;
      rig.advance(40);
      travel += Math.abs(axes[0].command - before);
      squares += rig.hardware.physics.axes.reduce((sum, { position }) => sum + position ** 2, 0);
    }
    return { travel, error: Math.sqrt(squares / 500) };
  }

  test.each(["servo", "stepper"])("%s moves less, and its ball rests as well", async (preset) => {
    const gains = await stiffGains(preset);
    const [off, on] = [false, true].map((calm) =>
      atRest(variant(preset, { settings: { "loop.calmAtRest": calm } }), gains),
    );
    expect(on.travel).toBeLessThan(0.75 * off.travel);
    expect(on.error).toBeLessThan(off.error + 0.0001);
  });

  test("a moving path, and a current-driven rig, get the whole command", async () => {
    for (const [preset, path] of [
      ["servo", "circle"],
      ["lab", "setpoint"],
    ]) {
      const gains = await stiffGains(preset);
      const [off, on] = [false, true].map((calm) =>
        roughnessOf(
          followOnSimulator(
            rigWith(variant(preset, { settings: { "loop.calmAtRest": calm } }), gains),
            gains,
            path,
            20,
          ),
        ),
      );
      expect(on / off).toBeCloseTo(1, 1);
    }
  });
});
