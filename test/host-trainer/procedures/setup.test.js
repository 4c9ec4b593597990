import { expect, test } from "vitest";
import { randomRig } from "../../../bench/random-rig.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { setUp } from "../../../host-trainer/procedures/setup/setup.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { isServoRig } from "../../../shared/settings.js";
import { rigWith } from "../../support/rigs.js";

async function runSetup(rig) {
  const link = await RigLink.open(simulatedTransport(rig));
  await setUp(link, rig.hardware.model.settings, {
    askCorner: async () => rig.hardware.cornerOfBall(),
  });
  rig.restart();
  return rig.firmware.machine.stored.settings.value;
}

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  "finds and stores the wiring of random rig %d",
  async (seed) => {
    const model = randomRig(seed);
    const found = await runSetup(new SimulatedRig(model, { preferences: new FakePreferences() }));
    for (const [key, value] of Object.entries(trueSettings(model))) {
      if (!key.startsWith("calibration.") || (isServoRig(found) && key.includes("encoder"))) continue;
      if (typeof value !== "number") expect(found[key], key).toBe(value);
      else if (!key.endsWith("response"))
        expect(Math.abs(found[key] - value), key).toBeLessThan(/column|row/.test(key) ? 1 : 0.005);
    }
  },
);

test.each([
  ["lab", (hardware) => (hardware.camera.unplugged = true), "camera sends nothing"],
  ["lab", (hardware) => (hardware.camera.covered = true), "sees no ball"],
  ["lab", (hardware) => (hardware.encoderUnplugged[1] = true), "No encoder moved when motor 2"],
  ["lab", (hardware) => (hardware.stopPressed = true), "emergency stop is still open"],
  ["servo", (hardware) => (hardware.physics.axes[0].jammed = true), "when motor 1 tilted it"],
])(
  "on a broken %s rig it names the cause, and leaves the rig as it was (%#)",
  async (preset, damage, cause) => {
    const rig = rigWith(PRESETS[preset]);
    const [stored, settings] = [rig.preferences.toJSON(), rig.supervisor.plate.settings];
    damage(rig.hardware);
    await expect(runSetup(rig)).rejects.toThrow(cause);
    expect([rig.preferences.toJSON(), rig.supervisor.plate.settings, rig.hardware.powered]).toEqual([
      stored,
      settings,
      false,
    ]);
  },
);
