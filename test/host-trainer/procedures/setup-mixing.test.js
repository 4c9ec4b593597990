import { describe, expect, onTestFinished, test, vi } from "vitest";
import { eventLine } from "../../../host-trainer/cli/setup-guide.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { Balancing } from "../../../host-trainer/procedures/setup/arms/balancing.js";
import { setUp } from "../../../host-trainer/procedures/setup/setup.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { mixingOf } from "../../../shared/mixing.js";

const SOUND = PRESETS["three-arm"];
/** How long the first measurement of three arms takes. */
const MEASURING_MS = 13_500;

const withOptics = (optics) => ({ ...SOUND, optics: { ...SOUND.optics, rotation: 0, ...optics } });

/** `meddle` gets the time in ms since the measuring of the arms began, whenever time passes after that. */
function start(model, meddle = () => {}) {
  const rig = new SimulatedRig(model, { preferences: new FakePreferences() });
  const said = [];
  let began;
  const advance = rig.advance.bind(rig);
  rig.advance = (milliseconds) => {
    advance(milliseconds);
    if (began !== undefined) meddle(rig.time - began);
  };
  const onEvent = (event) => {
    if (event.code === "measuring-arms") began = rig.time;
    said.push(eventLine(event));
  };
  const done = RigLink.open(simulatedTransport(rig)).then((link) =>
    setUp(link, model.settings, { onEvent, askCorner: async () => undefined }),
  );
  return { rig, said, done };
}

function expectMixing(found, model) {
  mixingOf(trueSettings(model)).forEach(({ x, y }, i) => {
    const mix = mixingOf(found)[i];
    expect(Math.hypot(mix.x - x, mix.y - y) / Math.hypot(x, y)).toBeLessThan(0.3);
  });
}

describe("a camera", () => {
  test.each([
    [3, -0.02],
    [5, 0.03],
    [8, 0.04],
  ])("that sways at %d Hz is named, and the mixing is right all the same", async (hertz, shift) => {
    const model = withOptics({ sway: { hertz, damping: 0.03, shift } });
    const { said, done } = start(model);
    expectMixing(await done, model);
    const [, named] = /^warning: The camera sways at about (\S+) Hz.*Stiffen/m.exec(said.join("\n"));
    expect(Number(named)).toBeCloseTo(hertz, 0);
  });

  test.each([
    ["is firm", {}],
    ["is noisy, and keeps bad time", { noise: 0.001, unevenness: 1, wander: 0.1 }],
  ])("that %s is not said to sway, and one measurement does", async (_, optics) => {
    const model = withOptics(optics);
    const { said, done } = start(model);
    expectMixing(await done, model);
    expect(said.join()).not.toMatch(/sways|measured again/);
  });
});

describe("the trial of the mixing", () => {
  test("catches a wrong measurement, and the next one is stored", async () => {
    const model = withOptics({});
    const { said, done } = start(model, (time) => (model.optics.rotation = time < MEASURING_MS ? 0.55 : 0));
    expectMixing(await done, model);
    expect(said.filter((text) => text.includes("measured again"))).toHaveLength(1);
  });

  test("refuses a rig that never does as measured, and stores nothing", async () => {
    const model = withOptics({});
    // A loose camera turns whenever the prodding of a measurement gives way to a trial.
    const { measure } = Balancing.prototype;
    const spy = vi.spyOn(Balancing.prototype, "measure").mockImplementation(async function (seconds) {
      model.optics.rotation = 0.4;
      const measured = await measure.call(this, seconds);
      model.optics.rotation = -0.4;
      return measured;
    });
    onTestFinished(() => spy.mockRestore());
    const { rig, done } = start(model);
    await expect(done).rejects.toThrow(/never moved as measured. Tighten .* sensor mount/);
    expect([rig.preferences.toJSON(), rig.hardware.powered]).toEqual([new FakePreferences().toJSON(), false]);
  });
});
