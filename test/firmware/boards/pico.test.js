import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { PowerCut } from "../../../bench/emulator/flash.js";
import { learnUnattended } from "../../../bench/emulator/learning.js";
import { PicoRig } from "../../../bench/emulator/pico-rig.js";
import { performUnattended } from "../../../bench/emulator/show.js";
import { storeRestartAndTrack } from "../../../bench/emulator/tracking.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { encodeShow } from "../../../host-trainer/link/show-blob.js";
import { flashBlob } from "../../../host-trainer/procedures/flash.js";
import { followPath } from "../../../host-trainer/procedures/follow.js";
import { waitUntil } from "../../../host-trainer/procedures/wait.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { decodeGains, encodeGains } from "../../../shared/gains-blob.js";
import { Random } from "../../../shared/random.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { encodeWaypoints } from "../../../shared/waypoints.js";
import { largestGains, learnedGains, variant } from "../../support/rigs.js";
import { BUILD_TIMEOUT_MS, buildImage, describeUnless, missing } from "../../support/sdk.js";
import { lap, ringDrawing } from "../../support/shows.js";

const timeout = BUILD_TIMEOUT_MS;

describeUnless(describe, missing.pico)("mcconfig", () => {
  test.each([
    ["pico", 0xe48bff56],
    ["pico2", 0xe48bff59],
  ])("builds an image for the %s", { timeout }, async (board, family) => {
    const image = readFileSync(await buildImage(board));
    expect(image.readUInt32LE(image.length - 512 + 28)).toBe(family);
  });
});

describeUnless(describe, missing.emulator)("the Pico image, in rp2040js", () => {
  let image, gains;
  beforeAll(async () => {
    image = await buildImage("pico");
    gains = await learnedGains(PRESETS.lab);
  }, timeout);

  /** A rig that is set up, and its link. */
  async function setUp(model) {
    const rig = new PicoRig(image, model);
    const link = await RigLink.open(rig.transport);
    await flashBlob(link, "settings", encodeSettings(trueSettings(model)));
    return { rig, link };
  }

  const gainsNumbered = (offset) =>
    encodeGains({ ...gains, axes: { ...gains.axes, x: { ...gains.axes.x, offset } } });

  test("takes gains over its link, restarts, and tracks within 10% of Node.js", { timeout }, async () => {
    const [node, rig] = [new SimulatedRig(PRESETS.lab), new PicoRig(image, PRESETS.lab)];
    const inNode = await storeRestartAndTrack(
      simulatedTransport(node),
      () => node.restart(),
      PRESETS.lab,
      gains,
    );
    const onPico = await storeRestartAndTrack(rig.transport, () => rig.pico.powerCycle(), PRESETS.lab, gains);
    expect([onPico.failure, onPico.axes.x.cost.length, rig.pico.resets]).toEqual([undefined, 750, 0]);
    const { missedSteps } = await (await RigLink.open(rig.transport)).status();
    expect([Object.keys(gains.law), missedSteps]).toEqual([["x", "y"], 0]);
    expect(Math.abs(scoreRun(onPico).cost / scoreRun(inNode).cost - 1)).toBeLessThan(0.1);
  });

  test("learns from its button with no host, misses no step, and keeps the gains", { timeout }, async () => {
    const { settings } = PRESETS.lab;
    const rig = new PicoRig(image, PRESETS.lab);
    const [seconds, stored] = [await learnUnattended(rig), rig.time];
    let link = await RigLink.open(rig.transport);
    expect(await waitUntil(link, settings, ({ onPath }) => onPath, { seconds: 0, limit: 45 })).toBeTruthy();
    // This is the emulated clock, which is the same on every machine.
    expect(seconds + (rig.time - stored) / 1000).toBeLessThan(120);
    expect(await link.status()).toMatchObject({ missedSteps: 0, learning: { outcome: "stored" } });
    expect([rig.pico.resets, rig.miscounts]).toEqual([0, 0]);
    expect(rig.pico.unusedRam).toBeGreaterThanOrEqual(16 << 10);
    const blob = await link.read("gains");

    rig.pico.powerCycle();
    link = await RigLink.open(rig.transport);
    expect(await link.read("gains")).toEqual(blob);
    const options = { path: "circle", seconds: 7, cost: PRESETS.lab.cost };
    const run = await followPath(link, settings, decodeGains(blob), options);
    expect([run.failure, scoreRun(run).rmsError < 0.01]).toEqual([undefined, true]);
  });

  test("a host that drops DTR and RTS neither restarts it nor ends its run", { timeout }, async () => {
    const { rig, link } = await setUp(PRESETS.servo);
    await flashBlob(link, "gains", encodeGains(await learnedGains(PRESETS.servo)));
    await link.track("circle", true);
    for (const [dtr, rts] of [
      [true, false],
      [false, false],
      [true, true],
    ]) {
      rig.pico.setControlLines(dtr, rts);
      rig.advance(700);
    }
    expect([(await link.status()).mode, rig.pico.resets, rig.hardware.powered]).toEqual(["track", 0, true]);
  });

  test("the stop switch, and a hang, each take the power off and name the cause", { timeout }, async () => {
    const { rig, link } = await setUp(PRESETS.lab);
    const powerUp = async () => {
      await link.start("homing");
      await waitUntil(link, PRESETS.lab.settings, () => rig.hardware.powered, { seconds: 0.2, limit: 2 });
      expect(rig.hardware.powered).toBe(true);
    };
    await powerUp();
    rig.hardware.stopPressed = true;
    rig.advance(13);
    expect([rig.hardware.powered, (await link.status()).fault]).toEqual([false, "emergency-stop"]);
    rig.hardware.stopPressed = false;
    await link.clearFault();

    await powerUp();
    rig.pico.hangAt("xs_encoder_read");
    rig.advance(115);
    expect([rig.pico.resets, rig.hardware.powered]).toEqual([1, false]);
    expect([(await link.status()).fault, rig.hardware.powered]).toEqual(["watchdog", false]);
  });

  test(
    "an exception is kept with its place, and a fatal error through the restart",
    { timeout },
    async () => {
      const { rig, link } = await setUp(PRESETS.lab);
      const { pico } = rig;
      /** Has the next read of an encoder call another C function instead. */
      function divert(name, argument) {
        let done = false;
        pico.hook("xs_encoder_read", (registers) => {
          if (done) return false;
          registers[1] = argument;
          pico.chip.core.PC = pico.addressOf(name);
          return (done = true);
        });
      }
      await link.start("homing");
      rig.advance(200);
      // This one wants options, and gets none.
      divert("xs_pwm_open", 0);
      rig.advance(50);
      const thrown = await link.history();
      expect([pico.resets, rig.hardware.powered, thrown.lastFault]).toEqual([
        0,
        false,
        { fault: "exception", mode: "homing" },
      ]);
      expect(thrown.lastError).toMatchObject({
        task: "running the control loop",
        message: expect.stringMatching(/^\w*Error: /),
      });
      expect(thrown.lastError.stack).toEqual(["sample", "sense", "sense", "?", "tick", "run"]);

      await link.clearFault();
      await link.start("homing");
      rig.advance(200);
      const MEMORY_FULL = 1;
      divert("__wrap_fxAbort", MEMORY_FULL);
      rig.advance(50);
      expect([pico.resets, rig.hardware.powered, (await link.status()).fault]).toEqual([
        1,
        false,
        "exception",
      ]);
      const { lastError } = await link.history();
      expect(lastError.message).toBe("memory full");
      expect(lastError.stack.join()).toMatch(/sample,.*sense,.*sense,/);

      pico.powerCycle();
      expect([(await link.status()).fault, await link.history()]).toEqual(["none", {}]);
    },
  );

  test("stores the largest sets again and again, through a full sector", { timeout }, async () => {
    const { rig, link } = await setUp(PRESETS.lab);
    for (let round = 1; round <= 10; round++) {
      const loop = Array.from({ length: 65 }, (_, i) => ({ t: i, x: (i % 2) * 0.01 * round, y: 0 }));
      await flashBlob(link, "gains", encodeGains(largestGains(round)));
      await flashBlob(link, "waypoints", encodeWaypoints(loop));
      await flashBlob(
        link,
        "settings",
        encodeSettings({
          ...trueSettings(PRESETS.lab),
          "limits.lateMs": 20 + round,
          "calibration.softBelt": true,
        }),
      );
    }
    rig.pico.powerCycle();
    expect([
      (await link.status()).blocked,
      (await link.settings())["limits.lateMs"],
      rig.pico.resets,
    ]).toEqual(["ok", 30, 0]);
  });

  // These take minutes of the Pico's time, or start it twice for each operation.
  const slow = { timeout: 3 * timeout };
  test(
    "plays a full show from power-up with no host, misses no step, and keeps 16 KB free",
    slow,
    async () => {
      const model = variant("servo", { settings: { "panel.joystickXPin": 26, "panel.joystickYPin": 27 } });
      const rig = new PicoRig(image, model);
      const { worstMiss, status } = await performUnattended(rig, await learnedGains(PRESETS.servo));
      expect(status).toMatchObject({ mode: "track", path: "show", fault: "none", missedSteps: 0 });
      expect([rig.pico.resets, worstMiss < 0.005]).toEqual([0, true]);
      expect(rig.pico.unusedRam).toBeGreaterThanOrEqual(16 << 10);
    },
  );

  test("a power cut in any flash operation leaves the old show or the new, whole", slow, async () => {
    const { rig, link } = await setUp(PRESETS.lab);
    const { flash } = rig.pico;
    const shows = [2, 3, 4].map((lobes) =>
      encodeShow({
        drawings: [ringDrawing(PRESETS.lab.settings, { lobes, count: 150 })],
        steps: [lap("ring")],
      }),
    );
    await flashBlob(link, "show", shows[0]);
    const first = flash.operations.length;
    await flashBlob(link, "show", shows[1]);
    const random = new Random(1);
    for (let cut = 0; cut < flash.operations.length - first; cut++) {
      const victim = new PicoRig(image, PRESETS.lab, flash.copy());
      const cable = await RigLink.open(victim.transport);
      victim.pico.flash.cutPowerAfter(cut, () => random.uniform());
      await expect(flashBlob(cable, "show", shows[2])).rejects.toBeInstanceOf(PowerCut);
      victim.pico.powerCycle();
      expect(shows.slice(1)).toContainEqual(await cable.readShow());
      expect(await cable.status()).toMatchObject({ path: "show", blocked: "no-gains" });
    }
  });

  test("a power cut in any flash operation leaves the old gains or the new, whole", slow, async () => {
    const { rig, link } = await setUp(PRESETS.lab);
    const { flash } = rig.pico;
    // The write that is cut is the first to fill Preference's sector, and so to compact it.
    const erases = () => flash.operations.filter((kind) => kind === "erase").length;
    let [before, operations, round] = [undefined, 0, 0];
    for (let erased = 0; round < 3 || erased < 2; round++) {
      const [erasesBefore, operationsBefore] = [erases(), flash.operations.length];
      before = flash.copy();
      await flashBlob(link, "gains", gainsNumbered(round));
      [erased, operations] = [erases() - erasesBefore, flash.operations.length - operationsBefore];
    }

    const random = new Random(1);
    const sets = [gainsNumbered(round - 2), gainsNumbered(round - 1)];
    for (let cut = 0; cut < operations; cut++) {
      const victim = new PicoRig(image, PRESETS.lab, before.copy());
      const cable = await RigLink.open(victim.transport);
      victim.pico.flash.cutPowerAfter(cut, () => random.uniform());
      await expect(flashBlob(cable, "gains", sets[1])).rejects.toBeInstanceOf(PowerCut);
      victim.pico.powerCycle();
      expect(sets).toContainEqual(await cable.read("gains"));
      expect((await cable.status()).blocked).toBe("ok");
    }
  });
});
