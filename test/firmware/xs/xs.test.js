import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test } from "vitest";
import { Rig } from "../../../firmware/rig.js";
import { SimulatedBoard } from "../../../host-trainer/simulator/board.js";
import { Hardware } from "../../../host-trainer/simulator/hardware.js";
import { storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { FrameWriter } from "../../../shared/link-frame.js";
import { PATHS } from "../../../shared/paths.js";
import { MODES, REQUESTS, TARGET } from "../../../shared/protocol.js";
import { plateRows } from "../../support/logs.js";
import { learnedGains, variant } from "../../support/rigs.js";
import { describeUnless } from "../../support/sdk.js";
import { lap, ringDrawing } from "../../support/shows.js";
import { missingXs } from "../../support/xs-engine.js";
import { startXs } from "../../support/xs.js";
import { learning } from "./learning.js";

const TICKS = 6000;

/**
 * Rounds the functions whose last bit differs between engines. A replay does not close the loop, and there the full
 * law, which feeds on its own commands, makes that bit grow without bound.
 */
function roundMath() {
  for (const name of ["sin", "cos", "exp"]) {
    const exact = Math[name];
    Math[name] = (value) => Math.fround(exact(value));
  }
}

/** It has every kind of step within its first half minute. */
function shortShow(settings) {
  const drawings = [ringDrawing(settings, { count: 40, share: 0.2, lobes: 0, interval: 0.07 })];
  return { drawings, steps: [lap("ring"), { rest: 1 }, lap("circle", { size: 40, laps: 9 })] };
}

/** Runs the firmware in Node.js for a minute, with a host attached, a hand over the ball and one on the joystick, and notes all IO. */
function record(model, preferences, aims) {
  const [tape, written] = [[], []];
  const hardware = new Hardware(model);
  const board = new SimulatedBoard(hardware, preferences, 0);
  const note = (value) => (tape.push(value), value);
  const tapped = (device) => ({
    read(into, offset, count) {
      const answer = note(device.read(into, offset, count));
      if (into) tape.push(...into.subarray(offset, offset + answer));
      return answer;
    },
    write(value, count) {
      if (typeof value === "number") written.push(...(count === undefined ? [value] : [value, count]));
      return device.write(value, count);
    },
    measure: (index) => note(device.measure(index)),
  });
  const io = Object.entries(board.io).map(([name, Device]) => [
    name,
    function (options) {
      return tapped(new Device(options));
    },
  ]);
  const now = () => note(board.now());
  const rig = new Rig({ ...board, io: Object.fromEntries(io), host: tapped(board.host), now });
  for (let tick = 0; tick < TICKS; tick++) {
    const frame = new FrameWriter()
      .begin(REQUESTS.indexOf(tick % 40 ? "status" : "stream"), tick & 255)
      .u8(1);
    if (tick % 20 === 0) board.fromHost.write(frame.bytes, frame.finish());
    if (aims && tick % 20 === 10) {
      if (tick === 10) frame.begin(REQUESTS.indexOf("start"), 0).u8(MODES.indexOf("track")).u8(TARGET).u8(0);
      else
        frame
          .begin(REQUESTS.indexOf("aim"), tick & 255)
          .f32(tick % 700 < 300 ? 1 : -0.05)
          .f32(tick % 900 < 400 ? -1 : 0.02);
      board.fromHost.write(frame.bytes, frame.finish());
    }
    hardware.camera.covered = (tick > 3000 && tick < 3100) || (tick > 5000 && tick < 5040);
    hardware.joystick = tick > 4300 && tick < 5100 ? [0.5, -0.3] : [0, 0];
    if (hardware.panel) hardware.panel.lifted = hardware.camera.covered;
    for (let left = rig.tick(); left > 0;) left -= board.advance(left);
  }
  expect(rig.machine.supervisor.onPath).toBe(true);
  return { tape, written };
}

describeUnless(describe, missingXs)("on XS", () => {
  test.each([
    ["lab", "text", "escon", "rectangle", "plain"],
    ["lab", "pixy2", "pwm-direction", "composite", "full"],
    ["servo", "huskylens", "servo", "figure-eight", "full"],
    ["three-arm", "text", "servo", "target", "plain"],
    ["touch", "touch", "servo", "rectangle", "full"],
    ["three-arm", "host", "servo", "circle", "full"],
    ["stepper", "touch", "stepper", "circle", "full"],
    ["stewart", "pixy2", "servo", "figure-eight", "full"],
    ["stewart", "pixy", "servo", "circle", "full"],
    ["three-arm", "huskylens2", "servo", "show", "full"],
  ])(
    "the %s rig with %s and %s commands the same as in Node.js on %s with the %s law, and allocates nothing",
    { timeout: 400_000 },
    async (preset, sensor, motors, path, law) => {
      const settings = {
        ...(sensor !== "touch" && { "camera.kind": sensor }),
        "motors.kind": motors,
        ...(PATHS.includes(path) && { "loop.path": path }),
        ...(path === "show" && { "panel.joystickXPin": 26, "panel.joystickYPin": 27 }),
        "loop.atPowerUp": "track",
        "calibration.lens.barrel": 0.001,
        "calibration.softBelt": motors === "pwm-direction",
      };
      const model = variant(preset, { settings });
      const gains = await learnedGains(model);
      const show = path === "show" ? shortShow(model.settings) : undefined;
      const preferences = storing(
        trueSettings(model),
        law === "full" ? gains : { ...gains, law: undefined },
        undefined,
        show,
      );
      if (law === "full") {
        const { sin, cos, exp } = Math;
        onTestFinished(() => void Object.assign(Math, { sin, cos, exp }));
        roundMath();
      }
      const { tape, written } = record(model, preferences, path === "target");
      const stored = Object.entries(preferences.toJSON()).map(([key, hex]) => [
        key,
        [...Buffer.from(hex, "hex")],
      ]);

      const xs = startXs();
      if (law === "full") await xs.evaluate(`(${roundMath})()`);
      await xs.load(fileURLToPath(new URL("replay.js", import.meta.url)));
      await xs.evaluate(
        `boot(JSON.parse("[${tape}]"), ${JSON.stringify(Object.fromEntries(stored))}, ${written.length})`,
      );
      // Evaluating takes some slots of its own, and nothing is collected until the heap is full.
      const growth = async (code) => {
        const before = await xs.evaluate("gc()");
        const after = await xs.evaluate(code);
        return { slots: after.slots - before.slots, bytes: after.bytes - before.bytes };
      };
      const idle = await growth("run(0)");
      expect(await growth(`run(${TICKS})`)).toEqual(idle);
      expect((await growth("run([[], []].length - 2)")).slots).toBeGreaterThan(idle.slots);

      const inXs = new Float64Array(Uint8Array.from((await xs.command()).result).buffer);
      expect(written.length).toBeGreaterThan(TICKS / 2);
      expect(Math.max(...written.map((value, i) => Math.abs(value - inXs[i])))).toBeLessThan(1e-9);
    },
  );

  test(
    "the learner finds the same law as in Node.js, and allocates nothing meanwhile",
    { timeout: 400_000 },
    async () => {
      const rows = plateRows({ count: 400 });
      const inNode = learning(rows);
      inNode.run();

      const xs = startXs();
      await xs.load(fileURLToPath(new URL("learning.js", import.meta.url)));
      await xs.evaluate(`globalThis.job = learning(${JSON.stringify(rows)})`);
      const growth = async (code) => {
        const before = await xs.evaluate("gc()");
        return (await xs.evaluate(code)).slots - before.slots;
      };
      const idle = await growth("job.rest()");
      expect(await growth("job.run()")).toBe(idle);
      await xs.evaluate("globalThis.handleCommand = () => Float64Array.from(job.numbers()).buffer");
      const inXs = new Float64Array(Uint8Array.from((await xs.command()).result).buffer);
      expect([...inXs]).toEqual(inNode.numbers().map((gain) => expect.closeTo(gain, 4)));
    },
  );
});
