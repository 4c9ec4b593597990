import { describe, expect, test } from "vitest";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { gainsForFirmware } from "../../../host-trainer/procedures/match-checks.js";
import { relearn } from "../../../host-trainer/procedures/relearn.js";
import { TrialRunner } from "../../../host-trainer/procedures/stiffness.js";
import { trialGains } from "../../../host-trainer/procedures/trial.js";
import { train } from "../../../host-trainer/learning/train.js";
import { roughnessOf, scoreRun } from "../../../host-trainer/run.js";
import { recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { roughnessBound } from "../../../shared/learning/trials.js";
import { rigWith, variant } from "../../support/rigs.js";

const log = parseLog(await recordOnSimulator(PRESETS.servo));
const soft = train(log, { Q: [800, 0, 400, 0] }).gains;
const isRough = (run, settings) => roughnessOf(run) > roughnessBound(settings);

async function connected(model, gains) {
  const rig = rigWith(model, gains);
  const link = await RigLink.open(simulatedTransport(rig));
  return { rig, link, settings: await link.settings() };
}

test("with no cost, trials find gains that track a quarter closer, and are smooth", async () => {
  const { rig, link, settings } = await connected(PRESETS.servo, soft);
  const { kept, fresh, old, rungs, training } = await relearn(link, settings, log);
  expect([kept, rungs.at(-1).verdict, isRough(fresh, settings)]).toEqual(["new", "safe", false]);
  expect(scoreRun(fresh).rmsError).toBeLessThan(0.75 * scoreRun(old).rmsError);
  expect([await link.read("gains"), rig.hardware.powered]).toEqual([encodeGains(training.gains), false]);
  expect(train(log, training.cost).gains).toEqual(training.gains);
});

test("a given cost is learned as it is, with no search", async () => {
  const { link, settings } = await connected(PRESETS.servo);
  const { rungs, training } = await relearn(link, settings, log, { R: 200 });
  expect([rungs, training.cost]).toEqual([[], { Q: [800, 0, 400, 0], R: 200 }]);
  expect(await link.read("gains")).toEqual(encodeGains(train(log, { R: 200 }).gains));
});

test("after gains that are too rough, softer ones are tried, and then some in between", async () => {
  const { link, settings } = await connected(variant("servo", { optics: { noise: 0.0012 } }));
  const stiff = train(log, { Q: [80_000, 0, 400, 0] }).gains;
  const search = new TrialRunner(link, settings, { feel: "normal" });
  const { cost, run } = await search.find({ gainsFor: ({ Q }) => (Q[0] < 8000 ? soft : stiff) });
  expect(search.trials.map(({ verdict }) => verdict)).toEqual(["too rough", "good", "good", "safe"]);
  expect([cost.Q[0] > 2400 && cost.Q[0] < 8000, isRough(run, settings)]).toEqual([true, false]);
});

test("by error, smooth old gains beat rough new ones", async () => {
  const { link, settings } = await connected(variant("servo", { optics: { noise: 0.0012 } }), soft);
  const stiff = train(log, { Q: [80_000, 0, 400, 0] }).gains;
  const { kept, fresh } = await trialGains(link, settings, stiff, PRESETS.servo.cost, {
    tuning: { feel: "normal" },
  });
  expect([fresh.failure, isRough(fresh, settings), kept]).toEqual([undefined, true, "old"]);
});

describe("firmware that takes no extensions", () => {
  test("is tried and left with plain gains, and the user is told what it lacks", async () => {
    const { rig, link, settings } = await connected(PRESETS.servo);
    link.can.fullLaw = false;
    const events = [];
    const { kept, training } = await relearn(link, settings, log, { onEvent: (event) => events.push(event) });
    expect(kept).toBe("new");
    expect(events).toContainEqual({ code: "plain-gains-only" });
    expect(rig.firmware.machine.stored.gains.slots.current).toEqual(
      encodeGains({ dt: log.dt, axes: training.gains.axes }),
    );
  });

  test("gets no full law", async () => {
    const { link } = await connected(PRESETS.servo);
    link.can.fullLaw = false;
    expect(() => gainsForFirmware(link, train(log, { method: "data" }).gains)).toThrow(
      expect.objectContaining({ code: "old-firmware" }),
    );
    await expect(link.send(encodeGains(soft))).rejects.toThrow("`ballplate firmware`");
  });
});
