import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { centreBall } from "../../../host-trainer/procedures/wait.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { FrameWriter } from "../../../shared/link-frame.js";
import { BALL_STATES, FAULTS, MODES, REQUESTS, RESULTS } from "../../../shared/protocol.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { advanceUntil, learnedGains, rigWith, trackingRig } from "../../support/rigs.js";
import { fromHex, noiseWith, SEEDED } from "../../support/streams.js";
import { readFileSync } from "node:fs";
import { PATHS } from "../../../shared/paths.js";

const gains = await learnedGains(PRESETS.servo);
const connect = (rig) => RigLink.open(simulatedTransport(rig));

function exchange(rig, type, id, payload = [], version = 1) {
  const frame = new FrameWriter().begin(type, id).copy(Uint8Array.from(payload));
  frame.bytes[2] = version;
  rig.send(frame.bytes.slice(0, frame.finish()));
  rig.advance(50);
  return rig.receive();
}

test("version 1 of the protocol keeps its numbers and its bytes", () => {
  const { words, exchanges } = JSON.parse(readFileSync("test/fixtures/protocol-1.json", "utf8"));
  for (const [name, list] of Object.entries({ REQUESTS, RESULTS, MODES, FAULTS, BALL_STATES, PATHS })) {
    expect(list.slice(0, words[name].length)).toEqual(words[name]);
  }
  const rig = rigWith(PRESETS.servo);
  for (const [request, reply] of exchanges) {
    rig.send(Uint8Array.from(fromHex(request)));
    rig.advance(10);
    expect([...rig.receive()]).toEqual(fromHex(reply));
  }
});

test("a host that names no blob version reads version 1, and one that names 2 the whole blob", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const plain = encodeGains({ dt: gains.dt, axes: gains.axes });
  const reply = Buffer.from(exchange(rig, REQUESTS.indexOf("read"), 1, [0, 0, 0, 0]));
  expect([reply.readUInt16LE(7), ...reply.subarray(9, 41)]).toEqual([plain.length, ...plain.subarray(0, 32)]);
  expect(await (await connect(rig)).read("gains")).toEqual(encodeGains(gains));
});

test("another version, an unknown request and a short one are each answered", () => {
  const rig = rigWith(PRESETS.servo);
  const results = [exchange(rig, 0, 1, [], 2), exchange(rig, 50, 2), exchange(rig, 1, 3, [6])];
  expect(results.map((reply) => RESULTS[reply[6]])).toEqual(["wrong-version", "bad-request", "bad-request"]);
});

test("a request that is sent again is not done again", () => {
  const rig = rigWith(PRESETS.servo, gains);
  exchange(rig, 1, 9, [6, 0, 0]);
  rig.supervisor.stop();
  expect([RESULTS[exchange(rig, 1, 9, [6, 0, 0])[6]], rig.hardware.powered]).toEqual(["ok", false]);
});

test("no noise and no request, however odd, harms the rig or its store", () => {
  const request = fc.tuple(
    noiseWith([0xba, 0x11]),
    fc.nat(12),
    fc.array(fc.oneof(fc.nat(7), fc.nat(255)), { maxLength: 64 }),
  );
  const property = fc.property(fc.array(request, { maxLength: 6 }), (requests) => {
    const rig = rigWith(PRESETS.servo, gains);
    const stored = rig.preferences.toJSON();
    requests.forEach(([noise, type, payload], id) => {
      rig.send(Uint8Array.from(noise));
      exchange(rig, type, id, payload);
    });
    expect(Buffer.from(exchange(rig, 0, 99)).includes(Buffer.from([0xba, 0x11, 1, 0x80, 99]))).toBe(true);
    expect([rig.firmware.machine.latch.fault, rig.preferences.toJSON()]).toEqual(["none", stored]);
  });
  fc.assert(property, SEEDED);
});

test("samples are numbered, and a host that does not read changes nothing in the loop", async () => {
  const [alone, watched] = [0, 1].map(() => trackingRig(PRESETS.servo, gains));
  const link = await connect(watched);
  const [first, second] = [await link.nextSample(), await link.nextSample()];
  expect(second.sequence).toBe(first.sequence + 1);
  watched.advance(5000);
  alone.advance(watched.time - alone.time);
  expect(watched.hardware.physics.axes).toEqual(alone.hardware.physics.axes);
});

test.each([
  ["excite", true, false],
  ["manual", true, false],
  ["track", false, false],
  ["track", true, true],
])("%s, asked to go on alone (%s), outlasts a silent host: %s", async (mode, standalone, goesOn) => {
  const rig = rigWith(PRESETS.servo, gains);
  await (await connect(rig)).start(mode, 0, standalone);
  rig.advance(900);
  expect(rig.hardware.powered).toBe(true);
  rig.advance(200);
  expect(rig.hardware.powered).toBe(goesOn);
});

test("gains on trial end with the host, or with the run that they are in", async () => {
  const rig = rigWith(PRESETS.servo);
  await (await connect(rig)).tryOut("gains", encodeGains(gains));
  rig.supervisor.start("track", 0);
  advanceUntil(rig, () => rig.supervisor.onPath);
  rig.supervisor.stop();
  rig.advance(20);
  expect(rig.supervisor.check("track", 0)).toBe("no-gains");
});

test("settings that the board cannot follow, and a damaged blob, leave the old ones", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const link = await connect(rig);
  const noSuchPin = encodeSettings({ ...trueSettings(PRESETS.servo), "panel.ledPin": 40 });
  await expect(link.tryOut("settings", noSuchPin)).rejects.toMatchObject({ code: "bad-pins" });
  await expect(link.tryOut("gains", encodeGains(gains).with(9, 99))).rejects.toMatchObject({
    code: "bad-blob",
  });
  expect((await link.status()).blocked).toBe("ok");
});

describe("while a plate with no rim holds its ball", async () => {
  const model = PRESETS.stepper;
  const blob = encodeGains(await learnedGains(model));
  async function holding() {
    const rig = rigWith(model);
    const link = await connect(rig);
    await centreBall(link, trueSettings(model), 1);
    return { rig, link, machine: rig.firmware.machine };
  }

  test("gains go on trial over several ticks, in which every step is taken", async () => {
    const { rig, link, machine } = await holding();
    const { schedule } = machine;
    await expect(link.tryOut("gains", blob.slice(1))).rejects.toMatchObject({ code: "bad-blob" });
    expect((await link.status()).blocked).toBe("no-gains");
    await link.tryOut("gains", blob);
    expect(await link.status()).toMatchObject({ mode: "excite", blocked: "ok", missedSteps: 0 });
    // A stall would have started the schedule anew.
    expect([machine.schedule === schedule, rig.hardware.powered]).toEqual([true, true]);
    expect(exchange(rig, REQUESTS.indexOf("revert"), 200).length).toBeGreaterThan(0);
    expect(await link.status()).toMatchObject({ mode: "excite", blocked: "no-gains" });
  });
});
