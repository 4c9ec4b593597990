import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Stored } from "../../../firmware/storage/stored.js";
import { readRigFile } from "../../../host-trainer/files/rig-file.js";
import { train } from "../../../host-trainer/learning/train.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { withCalibration, withoutCalibration } from "../../../host-trainer/procedures/match-checks.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { recordOnSimulator, simulate } from "../../../host-trainer/simulator/experiments.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { TRACKING_KEYS } from "../../../shared/settings.js";
import { variant } from "../../support/rigs.js";

const CHANGES = { "camera.delayMs": 65, "loop.keepLearning": false, "loop.calmAtRest": false };

test("a stated delay puts the ball on time, where the guess is wrong", async () => {
  // A quick camera on slow servos.
  const rig = {
    optics: { delay: 0.01, framesPerSecond: 60 },
    mechanics: { motorGain: 150, damping: 22, topHeavy: -150 },
  };
  const [guessed, stated] = await Promise.all(
    [0, 10].map(async (delayMs) => {
      const model = variant("servo", { ...rig, settings: { "camera.delayMs": delayMs } });
      const { gains } = train(parseLog(await recordOnSimulator(model)), {
        Q: [24000, 0, 400, 0],
        R: 10,
        method: "data",
      });
      return {
        delay: gains.law.x.delay,
        ...scoreRun(simulate(gains, model, { path: "circle", seconds: 20 })),
      };
    }),
  );
  // The firmware looks back by half a frame and 5 ms.
  expect(stated.delay).toBeCloseTo(0.01 + 1 / 120 + 0.005, 2);
  expect(stated.rmsError).toBeLessThan(guessed.rmsError / 2);
});

test("the delay and the tracking switches change with no new setup", async () => {
  const link = await RigLink.open(simulatedTransport(new SimulatedRig(PRESETS.servo)));
  const stored = await link.settings();
  const given = { ...withoutCalibration(stored), ...CHANGES };
  expect(await withCalibration(link, given, "rig.yaml")).toEqual({ ...stored, ...CHANGES });
});

test.each(TRACKING_KEYS)("older firmware is not sent %s, and the cure is named", async (key) => {
  const link = await RigLink.open(simulatedTransport(new SimulatedRig(PRESETS.servo)));
  link.can.trackingSettings = false;
  link.checkParts(PRESETS.servo.settings);
  expect(() => link.checkParts({ ...PRESETS.servo.settings, [key]: CHANGES[key] })).toThrow(
    new RegExp(`too old for ${key}\\..*ballplate firmware`),
  );
});

test("their stored forms open whole", () => {
  const flash = JSON.parse(readFileSync("test/fixtures/preferences-2-with-tracking.json", "utf8"));
  const { settings } = new Stored(new FakePreferences(flash));
  expect(settings.value).toMatchObject(CHANGES);
  expect(settings.slots.current).toEqual(
    encodeSettings(readRigFile("test/fixtures/rig-format-1-with-tracking.yaml")),
  );
});
