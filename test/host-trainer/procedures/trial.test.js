import { expect, test } from "vitest";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { trialGains } from "../../../host-trainer/procedures/trial.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { learnedGains, rigWith } from "../../support/rigs.js";

const good = await learnedGains(PRESETS.servo);
const flipped = { ...good.axes.x, state: good.axes.x.state.map((gain) => -gain) };
const GAINS = {
  good,
  sluggish: await learnedGains(PRESETS.servo, { order: 1 }),
  wrong: { ...good, axes: { ...good.axes, x: flipped } },
};

test.each([
  ["sluggish", "good", "new"],
  ["wrong", "good", "new"],
  ["good", "sluggish", "old"],
  ["good", "wrong", "old"],
])("a rig with %s gains that tries %s ones keeps the %s", async (old, fresh, kept) => {
  const rig = rigWith(PRESETS.servo, GAINS[old]);
  const link = await RigLink.open(simulatedTransport(rig));
  expect((await trialGains(link, await link.settings(), GAINS[fresh], PRESETS.servo.cost)).kept).toBe(kept);
  const { value, slots } = rig.firmware.machine.stored.gains;
  expect([encodeGains(value), slots.current, rig.hardware.powered]).toEqual([
    encodeGains(good),
    encodeGains(good),
    false,
  ]);
});
