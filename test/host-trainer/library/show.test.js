import { expect, onTestFinished, test } from "vitest";
import { Rig } from "../../../host-trainer/library/rig.js";
import { RigSession } from "../../../host-trainer/link/rig-session.js";
import { callsOn } from "../../../host-trainer/serve/calls.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { learnedGains } from "../../support/rigs.js";
import { sampleShow } from "../../support/shows.js";

const MODEL = PRESETS.servo;

async function showRig() {
  const preferences = storing(
    trueSettings(MODEL),
    await learnedGains(MODEL),
    undefined,
    sampleShow(MODEL.settings),
  );
  const session = await RigSession.open(simulatedTransport(new SimulatedRig(MODEL, { preferences })));
  const rig = new Rig(session, { close: () => Promise.resolve() });
  onTestFinished(() => rig.close());
  return rig;
}

test("track and measure take the show or a drawing, from a request too", async () => {
  const rig = await showRig();
  const calls = callsOn(rig, true);
  await calls.track({ path: "show" });
  expect(await rig.status()).toMatchObject({ mode: "track", path: "show" });
  const { run, rmsError } = await calls.measure({ path: "ring", size: 50, seconds: 13 });
  expect(rmsError).toBeLessThan(0.004);
  expect(Math.max(...run.axes.x.reference)).toBeCloseTo(
    sampleShow(MODEL.settings).drawings[0].extent[0] / 2,
    2.5,
  );
  await expect(rig.track("star")).rejects.toThrow("show, ring, Zoë");
  await expect(rig.track("show", { size: 50 })).rejects.toThrow("its own size");
});

test("a program that names no path still works on a rig with a show", async () => {
  const rig = await showRig();
  expect((await rig.drive(() => [0, 0], { seconds: 0.2 })).run.dt).toBe(0.04);
  expect((await rig.measure({ seconds: 1, size: 50 })).seconds).toBe(1);
  await expect(rig.drive(() => [0, 0], { path: "ring" })).rejects.toThrow("cannot follow a drawing");
});
