import { GPIOPinState } from "rp2040js";
import { beforeAll, describe, expect, test } from "vitest";
import { PicoRig } from "../../../bench/emulator/pico-rig.js";
import { lastDrivenTicks, watchTicks } from "../../../bench/emulator/ticks.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { flashBlob } from "../../../host-trainer/procedures/flash.js";
import { drive } from "../../../host-trainer/procedures/drive.js";
import { pidController } from "../../../host-trainer/race/pid.js";
import { followPath, reachPath } from "../../../host-trainer/procedures/follow.js";
import { centreBall } from "../../../host-trainer/procedures/wait.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { modelFor, PRESETS } from "../../../host-trainer/simulator/presets.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { pinProblem } from "../../../host-trainer/files/pins/advice.js";
import { PICO_PINS } from "../../../host-trainer/files/pins/pico.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { encodeWaypoints } from "../../../shared/waypoints.js";
import { largestGains, learnedGains, variant } from "../../support/rigs.js";
import { BUILD_TIMEOUT_MS, buildImage, describeUnless, missing } from "../../support/sdk.js";

const timeout = BUILD_TIMEOUT_MS;
const { High, Low, InputPullDown } = GPIOPinState;

/** The least times in µs, from the data sheets of the A4988, the DRV8825 and the TMC2209. */
const DRIVER_TIMES = {
  high: [1, 1.9, 0.1],
  low: [1, 1.9, 0.1],
  setup: [0.2, 0.65, 0.02],
  hold: [0.2, 0.65, 0.02],
};

const longestLoop = (size) => Array.from({ length: 65 }, (_, t) => ({ t, x: (t % 2) * size, y: 0 }));

function largestServoGains(mark) {
  const { dt, axes, law } = largestGains(mark);
  const [plain, full] = [
    { ...axes.x, state: [1, 1, 0, 0] },
    { ...law.x, angle: [] },
  ];
  return { dt, axes: { x: plain, y: plain }, law: { x: full, y: full } };
}

/** A list of the states that the steppers' enable pin takes from now on, after the pull-down of a chip in reset. */
function watchEnable({ pico, hardware }) {
  const states = [];
  pico.watch(hardware.model.settings["steppers.enablePin"], (state) => {
    if (state !== (states.at(-1) ?? InputPullDown)) states.push(state);
  });
  return states;
}

/** How many pulses each stepper gets in the coming milliseconds. */
function pulsesWithin(rig, milliseconds) {
  const before = rig.steppers.map(({ pulses }) => pulses);
  rig.advance(milliseconds);
  return rig.steppers.map(({ pulses }, i) => pulses - before[i]);
}

describeUnless(describe, missing.emulator)("the Pico image with arms and a panel, in rp2040js", () => {
  let image;
  beforeAll(async () => void (image = await buildImage("pico")), timeout);

  async function setUp(model, rig = new PicoRig(image, model)) {
    const link = await RigLink.open(rig.transport);
    const settings = trueSettings(model);
    await flashBlob(link, "settings", encodeSettings(settings));
    return { rig, link, settings };
  }

  /** Follows the circle for `seconds`, with no collection, no missed step and no restart, within 6 mm. */
  async function expectCleanCircle({ rig, link, settings }, seconds) {
    const { model } = rig.hardware;
    const gains = await learnedGains(model);
    await flashBlob(link, "gains", encodeGains(gains));
    const ticks = watchTicks(rig);
    const run = await followPath(link, settings, gains, { path: "circle", seconds, cost: model.cost });
    expect([run.failure, run.axes.x.cost.length]).toEqual([undefined, Math.round(seconds / gains.dt)]);
    expect(scoreRun(run).rmsError).toBeLessThan(0.006);
    const tracking = lastDrivenTicks(ticks, seconds);
    expect(tracking.length).toBeGreaterThan(99 * seconds);
    expect(tracking.filter(({ collections }) => collections > 0)).toEqual([]);
    expect([(await link.status()).missedSteps, rig.pico.resets]).toEqual([0, 0]);
  }

  /** The pulses on each STEP pin add up to what `Pulses.read` gives, and any of the drivers could follow them. */
  function expectTruePulses({ pico, steppers }) {
    const queued = ({ pin }) => pico.chip.readUint32(pico.addressOf("queuedSteps") + 4 * pin) | 0;
    expect(steppers.map(({ count }) => count)).toEqual(steppers.map(queued));
    for (const { shortest } of steppers) {
      for (const [name, times] of Object.entries(DRIVER_TIMES))
        expect(shortest[name], name).toBeGreaterThanOrEqual(Math.max(...times));
    }
  }

  test("tracks a circle on three steppers, from ADC readings and counted pulses", { timeout }, async () => {
    const model = PRESETS.stepper;
    const rig = new PicoRig(image, model);
    const enable = watchEnable(rig);
    const { link, settings } = await setUp(model, rig);
    expect([enable, rig.steppers.map(({ pulses }) => pulses)]).toEqual([[High], [0, 0, 0]]);

    await expectCleanCircle({ rig, link, settings }, 20);
    expect([enable, rig.hardware.powered]).toEqual([[High, Low, High], false]);
    expectTruePulses(rig);
    for (const { pulses, count } of rig.steppers) expect(pulses).toBeGreaterThan(Math.abs(count) + 1000);
    expect([rig.panel.conversions > 0, [...rig.panel.mistakes]]).toEqual([true, []]);

    // New settings close every pin. The first open them again, and the second leave the enable pin closed.
    await flashBlob(link, "settings", encodeSettings({ ...settings, "limits.lateMs": 21 }));
    expectTruePulses(rig);
    await flashBlob(link, "settings", encodeSettings({ ...settings, "steppers.enablePin": 16 }));
    expect(enable).toEqual([High, Low, High]);
  });

  test(
    "six steppers get 100 kHz with no gap between bursts, and every pulse counts",
    { timeout },
    async () => {
      // Seeking their rest, they run at their top speed for two seconds.
      const model = modelFor({
        ...PRESETS.stepper.settings,
        "mechanism.kind": "stewart",
        "steppers.microsteps": 256,
        "steppers.speed": 703,
        "steppers.travel": 1410,
      });
      const { rig, link, settings } = await setUp(model);
      await link.start("homing");
      rig.advance(300);

      const rises = [];
      rig.pico.watch(rig.steppers[5].pin, (state) => state === High && rises.push(rig.pico.time));
      for (const [i, pulses] of pulsesWithin(rig, 500).entries()) {
        // The firmware asks for 98% of the top speed, and fits each tick's pulses into 98% of the tick.
        expect(pulses / 0.5).toBeCloseTo(98_000, -3);
        expect(rig.steppers[i].shortest.period).toBeGreaterThan(9.7);
      }
      expect(Math.max(...rises.slice(1).map((time, i) => time - rises[i]))).toBeLessThan(1);

      await link.stop();
      await flashBlob(link, "settings", encodeSettings({ ...settings, "limits.lateMs": 21 }));
      expectTruePulses(rig);
      expect([(await link.status()).missedSteps, rig.pico.resets]).toEqual([0, 0]);
    },
  );

  test.each([
    ["low", Low, High],
    ["high", High, Low],
  ])(
    "drivers that are on at %s are off after power-up, a trip and a hang, and their pulses end",
    { timeout },
    async (level, on, off) => {
      const model = variant("stepper", { settings: { "steppers.enableLevel": level, "panel.stopPin": 15 } });
      const rig = new PicoRig(image, model);
      const enable = watchEnable(rig);
      const { link } = await setUp(model, rig);
      const startMoving = async () => {
        await link.start("homing");
        rig.advance(200);
        expect(Math.min(...pulsesWithin(rig, 20))).toBeGreaterThan(0);
        expect([enable.at(-1), rig.hardware.powered]).toEqual([on, true]);
      };

      // Until the settings are read, only the rig's resistor holds the drivers off.
      rig.pico.powerCycle();
      expect(pulsesWithin(rig, 1000)).toEqual([0, 0, 0]);
      expect(enable).toEqual([off, InputPullDown, off]);

      await startMoving();
      rig.hardware.stopPressed = true;
      rig.advance(13);
      expect([enable.slice(3), rig.hardware.powered]).toEqual([[on, off], false]);
      rig.advance(10);
      expect(pulsesWithin(rig, 200)).toEqual([0, 0, 0]);
      expect((await link.status()).fault).toBe("emergency-stop");
      rig.hardware.stopPressed = false;
      await link.clearFault();

      await startMoving();
      rig.pico.hangAt("xs_divider_measure");
      rig.advance(23);
      expect([pulsesWithin(rig, 50), rig.pico.resets]).toEqual([[0, 0, 0], 0]);
      expect([pulsesWithin(rig, 42), rig.pico.resets, rig.hardware.powered]).toEqual([[0, 0, 0], 1, false]);
      expect(pulsesWithin(rig, 1000)).toEqual([0, 0, 0]);
      expect([enable.slice(5), (await link.status()).fault]).toEqual([[on, InputPullDown, off], "watchdog"]);
    },
  );

  test(
    "takes just the pins that the host takes, and keeps its old settings after others",
    { timeout },
    async () => {
      const { rig, link, settings } = await setUp(PRESETS.touch);
      const halfOpened = { ...settings, "panel.joystickXPin": 28, "panel.joystickYPin": 29 };
      await expect(flashBlob(link, "settings", encodeSettings(halfOpened))).rejects.toThrow("old settings");
      await centreBall(link, settings, 0.5);
      expect([...rig.panel.mistakes]).toEqual([]);
      await link.stop();

      const pins = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
      const [lab, servo, stepper] = ["lab", "servo", "stepper"].map((name) => trueSettings(PRESETS[name]));
      const moved = (base, key, choices) => choices.map((pin) => [base, { [key]: pin }]);
      const uart = ([transmit, receive]) => [
        servo,
        { "camera.transmitPin": transmit, "camera.receivePin": receive },
      ];
      const joystick = ([x, y]) => [servo, { "panel.joystickXPin": x, "panel.joystickYPin": y }];
      const rewirings = [
        ...moved(servo, "panel.ledPin", [...pins(22, 32), 47]),
        ...moved(servo, "motors.pwmPin2", [7, 21, 22, 26, 28]),
        ...moved(lab, "encoders.bPin2", [24, 28]),
        ...moved(stepper, "steppers.stepPin1", [0, 23, 28, 30]),
        ...moved(stepper, "steppers.directionPin3", [25, 28, 29]),
        ...moved(stepper, "touch.xPlusPin", [19, 28, 29]),
        ...moved(stepper, "touch.yPlusPin", [19, 28]),
        ...moved(stepper, "touch.yMinusPin", [24, 28]),
        ...[
          [1, 0],
          [0, 2],
          [3, 1],
          [0, 5],
          [0, 13],
          [4, 9],
          [8, 13],
          [12, 17],
          [16, 21],
          [20, 5],
          [28, 1],
          [28, 29],
        ].map(uart),
        ...[
          [26, 28],
          [22, 27],
          [27, 29],
          [22, 255],
        ].map(joystick),
      ].map(([base, changes]) => ({ changes, rewired: { ...base, "panel.ledPin": 255, ...changes } }));

      const answers = [];
      for (const { changes, rewired } of rewirings) {
        const answer = await link.tryOut("settings", encodeSettings(rewired)).then(
          () => "ok",
          (error) => error.code,
        );
        expect(answer, JSON.stringify(changes)).toBe(pinProblem(PICO_PINS, rewired) ? "bad-pins" : "ok");
        answers.push(answer);
      }
      expect(new Set(answers)).toEqual(new Set(["ok", "bad-pins"]));
      expect(rig.pico.resets).toBe(0);
    },
  );

  test.each(["touch", "three-arm", "stewart"])(
    "tracks a circle on the %s rig",
    { timeout },
    async (preset) => {
      await expectCleanCircle(await setUp(PRESETS[preset]), 8);
    },
  );

  test("obeys a controller on the host at every step, and lets go when that hangs", { timeout }, async () => {
    const { rig, link, settings } = await setUp(PRESETS.touch);
    const ticks = watchTicks(rig);
    const pid = pidController([1.2, 0.3, 0.5], settings);
    const run = await drive(link, settings, pid, { path: "circle", seconds: 5 });
    expect([run.failure, run.axes.x.cost.length]).toEqual([undefined, 125]);
    expect(scoreRun(run).rmsError).toBeLessThan(0.01);
    expect(lastDrivenTicks(ticks, 5).filter(({ collections }) => collections > 0)).toEqual([]);

    await link.driving(() => reachPath(link, settings, "circle", false));
    const modes = [];
    for (let step = 0; step < 15; step++) modes.push((await link.nextSample()).mode);
    expect([modes[5], modes.at(-1), (await link.status()).missedSteps]).toEqual(["track", "idle", 0]);
  });

  test("has the memory for six steppers with the largest sets, old and new", { timeout }, async () => {
    const model = modelFor({ ...PRESETS.stepper.settings, "mechanism.kind": "stewart" });
    const { rig, link, settings } = await setUp(model);
    for (let round = 1; round <= 3; round++) {
      await flashBlob(link, "gains", encodeGains(largestServoGains(round)));
      await flashBlob(link, "waypoints", encodeWaypoints(longestLoop(0.01 * round)));
      await flashBlob(link, "settings", encodeSettings({ ...settings, "limits.lateMs": 20 + round }));
    }
    rig.pico.powerCycle();
    await link.tryOut("gains", encodeGains(largestServoGains(4)));
    expect(await link.status()).toMatchObject({ blocked: "ok", fault: "none" });
    expect(rig.pico.resets).toBe(0);
  });

  test("holding the ball with no rim, it takes gains on trial and writes no flash", { timeout }, async () => {
    const { rig, link, settings } = await setUp(PRESETS.stepper);
    const gains = await learnedGains(PRESETS.stepper);
    // Plain gains take the longest to put to use, and the waypoints are fitted again each time.
    const [x, y] = [gains.axes.x, gains.axes.y].map((axis) => ({ ...axis, horizon: 64 }));
    const [full, plain] = [gains, { dt: gains.dt, axes: { x, y } }].map((set) => encodeGains(set));
    await flashBlob(link, "waypoints", encodeWaypoints(longestLoop(0.02)));
    await centreBall(link, settings, 1);
    const writes = rig.pico.flash.operations.length;
    for (const blob of [full, plain]) {
      await link.tryOut("gains", blob);
      for (let step = 0; step < 50; step++) {
        await link.nextActiveSample();
        expect(rig.hardware.physics.ball.state).toBe("rolling");
      }
    }
    await expect(link.commit("gains", plain, true)).rejects.toMatchObject({ code: "busy" });
    expect(await link.status()).toMatchObject({ mode: "excite", fault: "none", blocked: "ok" });
    expect([rig.pico.flash.operations.length, rig.pico.resets]).toEqual([writes, 0]);
  });
});
