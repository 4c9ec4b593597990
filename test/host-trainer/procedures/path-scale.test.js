import { expect, test } from "vitest";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { fastestPercent, lapOf, largestPercent } from "../../../host-trainer/procedures/path-scale.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { PATHS } from "../../../shared/paths.js";
import { advanceUntil, learnedGains, rigWith } from "../../support/rigs.js";

test.each(Object.keys(PRESETS))(
  "on %s, every path may run as it comes, and a larger one no faster",
  (name) => {
    const settings = trueSettings(PRESETS[name]);
    for (const path of PATHS) {
      const sizes = [20, 100, largestPercent(path, settings)];
      const [small, own, large] = sizes.map((size) => fastestPercent(lapOf(path, settings), size, settings));
      expect([small >= own, own >= 100, own >= large, large >= 20], path).toEqual([true, true, true, true]);
    }
  },
);

test.each(["lab", "stepper"])(
  "the %s rig keeps to the largest and fastest paths that it is offered",
  async (name) => {
    const settings = trueSettings(PRESETS[name]);
    const rig = rigWith(PRESETS[name], await learnedGains(PRESETS[name]));
    const link = await RigLink.open(simulatedTransport(rig));
    for (const path of ["step", "rectangle", "circle", "figure-eight"]) {
      const size = largestPercent(path, settings);
      await link.track(path, true, { size, speed: fastestPercent(lapOf(path, settings), size, settings) });
      advanceUntil(rig, () => rig.supervisor.onPath);
      const start = rig.time;
      advanceUntil(rig, () => !rig.supervisor.onPath || rig.time > start + 15_000);
      expect(rig.supervisor.onPath, path).toBe(true);
    }
  },
);
