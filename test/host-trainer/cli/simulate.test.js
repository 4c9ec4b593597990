import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { formatGainsFile } from "../../../host-trainer/files/gains-format.js";
import { formatRigFile } from "../../../host-trainer/files/rig-file.js";
import { presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { PRESETS, readGainsFile, simulate } from "../../../host-trainer/index.js";
import { ownRig } from "../../../host-trainer/simulator/own-rig.js";
import { miswired } from "../../../host-trainer/simulator/presets.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { ballplate, tempFile } from "../../support/cli.js";

const { x: MOTOR, y: SERVO } = readGainsFile("test/fixtures/gains-format-2.json").law;
const PD = { state: [0.6, 0.4, 0, 0], history: [], reference: [-0.6], offset: 0, horizon: 1, beta: 1 };
const gainsFile = (gains) => tempFile("gains.json", formatGainsFile({ dt: 0.04, axes: {}, ...gains }));
const rigFile = (settings) => tempFile("mine.yaml", formatRigFile(settings));
const servoGains = () => gainsFile({ law: { x: SERVO, y: SERVO } });

async function result(...args) {
  const { code, stdout, stderr } = await ballplate("simulate", ...args, "--seconds", 5, "--json");
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("a rig file is simulated at its own size, and the output says what was assumed", async () => {
  const gains = servoGains();
  const preset = await result(gains);
  const same = { ...presetSettings("servo"), "loop.atPowerUp": "track", "servos.minPulse1": 700 };
  expect((await result(gains, "--rig", rigFile(same))).cost).toBe(preset.cost);

  const wide = rigFile({ ...same, "plate.width": 0.9, "plate.depth": 0.6 });
  expect((await result(gains, "--rig", wide)).cost).toBeGreaterThan(2 * preset.cost);
  expect((await ballplate("simulate", gains, "--rig", wide, "--seconds", 2)).stdout).toMatch(
    /^Error [\d.]+ mm RMS .* rig of mine.yaml .*\nFrom .*900 × 600 mm.*\nAssumed, .*the lag; the sensor's noise/,
  );
});

test("a backup's wiring and lens leave the result alone, and its motors' strength counts", async () => {
  const gains = gainsFile({ law: { x: MOTOR, y: MOTOR } });
  const backup = trueSettings(miswired(PRESETS.lab));
  const lens = {
    "calibration.lens.column": 158,
    "calibration.lens.row": 104,
    "calibration.lens.barrel": 1e-6,
  };
  const own = await result(gains, "--rig", rigFile({ ...backup, ...lens }));
  expect(own.rmsError).toBeCloseTo((await result(gains)).rmsError, 4);
  expect(own.fromFile.join()).toContain("strength of 0.177");
  expect(own.typical.join()).not.toContain("strength");

  const strong = rigFile({ ...backup, "calibration.x.response": 3, "calibration.y.response": 3 });
  const { code, stderr } = await ballplate("simulate", gains, "--rig", strong);
  expect([code, stderr]).toEqual([3, expect.stringMatching(/does not prove.*\n.*strength of 3 /)]);
});

test("a backup's arms give their reach and lag, unless the simulator cannot be that quick", () => {
  const { linkage, optics } = PRESETS["three-arm"];
  const arms = linkage.arms.map((arm) => ({ ...arm, tilt: arm.tilt.map((tilt) => 0.6 * tilt) }));
  const backup = trueSettings({
    ...PRESETS["three-arm"],
    linkage: { ...linkage, arms },
    optics: { ...optics, delay: 0.15 },
  });
  const { model } = ownRig(backup, "mine.yaml");
  expect(model.optics.delay).toBeCloseTo(0.15, 6);
  expect(model.linkage.arms[1].tilt[0]).toBeCloseTo(arms[1].tilt[0], 2);

  const quick = ownRig({ ...backup, "calibration.lag": 0.04 }, "mine.yaml");
  expect(quick.fromFile.join()).not.toContain("lag");
  expect(quick.typical.join()).toContain("the file's 40 ms cannot be simulated");
});

test("gains for the file's step run, and those for another rig are exit 2", async () => {
  const quick = gainsFile({ dt: 0.025, axes: { x: PD, y: PD } });
  const servo = presetSettings("servo");
  const rig = rigFile({ ...servo, "loop.stepMs": 25 });
  expect((await result(quick, "--rig", rig, "--path", "setpoint")).seconds).toBe(5);
  for (const [words, ...args] of [
    ["Set its loop.stepMs to 25", quick, "--rig", rigFile(servo)],
    ["has current-driven motors", servoGains(), "--rig", rigFile(presetSettings("lab"))],
    ["cannot be used with", quick, "--rig", rig, "--preset", "servo"],
    ["would overwrite the input", quick, "--rig", rig, "--report", rig],
    ["Cannot use the rig file", servoGains(), "--rig", rigFile({ ...servo, "motors.pwmPin1": 40 })],
    ["only cranks", servoGains(), "--rig", rigFile({ ...presetSettings("stepper"), "steppers.travel": 720 })],
  ]) {
    expect(await ballplate("simulate", ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(words),
    });
  }
  expect(readFileSync(rig, "utf8")).toContain("stepMs: 25");
});

test("gains for one axis say that only it was measured", async () => {
  const gains = gainsFile({ law: { y: SERVO } });
  const { stdout } = await ballplate("simulate", gains, "--path", "circle", "--seconds", 2);
  expect(stdout).toMatch(
    /^Error along y alone [\d.]+ mm RMS.*\nOnly y is steered and measured. Nothing steers x/,
  );
  expect((await result(gains)).onlyAxis).toBe("y");
});

test("a run reports its progress", () => {
  const seconds = [];
  const onProgress = (done) => seconds.push(done);
  simulate({ dt: 0.04, axes: {}, law: { x: SERVO, y: SERVO } }, PRESETS.servo, { seconds: 3, onProgress });
  expect(seconds).toEqual([1, 2, 3]);
});
