import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { Rig } from "../../../firmware/rig.js";
import { SimulatedBoard } from "../../../host-trainer/simulator/board.js";
import { Hardware } from "../../../host-trainer/simulator/hardware.js";
import { FrameWriter } from "../../../shared/link-frame.js";
import { REQUESTS } from "../../../shared/protocol.js";
import { learnedGains, rigWith, variant } from "../../support/rigs.js";
import { describeUnless } from "../../support/sdk.js";
import { missingXs, startXs } from "../../support/xs.js";

const TICKS = 6000;

/** Runs the firmware in Node.js for a minute, with a host attached and a hand over the ball, and notes all IO. */
function record(model, preferences) {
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
      if (count === undefined) written.push(value);
      device.write(value, count);
    },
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
    hardware.camera.covered = tick > 3000 && tick < 3100;
    for (let left = rig.tick(); left > 0;) left -= board.advance(left);
  }
  expect(rig.machine.supervisor.onPath).toBe(true);
  return { tape, written };
}

describeUnless(describe, missingXs)("on XS", () => {
  test.each([
    ["lab", "text", "escon", "rectangle"],
    ["lab", "pixy2", "pwm-direction", "composite"],
    ["servo", "huskylens", "servo", "figure-eight"],
  ])(
    "the %s rig with %s and %s commands the same as in Node.js, and allocates nothing",
    { timeout: 400_000 },
    async (preset, camera, motors, path) => {
      const settings = {
        "camera.kind": camera,
        "motors.kind": motors,
        "loop.path": path,
        "loop.atPowerUp": "track",
      };
      const model = variant(preset, { settings });
      const { preferences } = rigWith(model, await learnedGains(model));
      const { tape, written } = record(model, preferences);
      const stored = Object.entries(preferences.toJSON()).map(([key, hex]) => [
        key,
        [...Buffer.from(hex, "hex")],
      ]);

      const xs = startXs();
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
});
