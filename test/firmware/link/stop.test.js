// A stop that the host writes while another request is unanswered.
import { describe, expect, test } from "vitest";
import { bringTo, statesOf } from "../../../bench/campaign-stages.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { CHUNK, DRIVEN, MODES, REQUESTS } from "../../../shared/protocol.js";
import { floats, repliesIn, requestFrame } from "../../support/frames.js";
import { advanceUntil, learnedGains, rigWith } from "../../support/rigs.js";

const TWO_TICKS_MS = 20;
const START = [MODES.indexOf("track"), 0, 0];
const PAYLOADS = {
  start: START,
  tilt: floats(0.1, 0),
  stream: [1],
  write: Array(2 + CHUNK).fill(0),
  commit: [0, 0, 9, 0],
  read: [0, 0, 0, 0],
  arms: Array(13).fill(0),
  aim: floats(0.01, 0),
  fault: [0, 0],
  command: floats(0.1, 0),
};
const EARLIER = [
  ...REQUESTS.map((request) => [request, PAYLOADS[request]]),
  ["start", [MODES.indexOf("track"), 0, DRIVEN]],
  ["start", [99, 0, 0]],
];
const GAINS = {};
for (const name of ["lab", "stepper"]) GAINS[name] = await learnedGains(PRESETS[name]);

/** Sends a stop, and checks that the motors are off in time and stay off. Returns who got an answer. */
function stop(rig, watchMs = 50) {
  rig.send(requestFrame("stop", 201));
  rig.advance(TWO_TICKS_MS);
  for (let left = watchMs; left >= 0; left -= 10) {
    expect([rig.hardware.powered, rig.supervisor.powered]).toEqual([false, false]);
    rig.advance(10);
  }
  return repliesIn(rig.receive());
}

describe.each(Object.keys(GAINS))("on the %s preset", (name) => {
  const model = PRESETS[name];

  test.each(["idle", ...statesOf(model.settings)])(
    "in the %s state, it waits for no request or repeat",
    (state) => {
      const rig = rigWith(model, GAINS[name]);
      for (const [request, payload] of EARLIER) {
        if (state !== "idle") expect(bringTo(rig, state)).toBe(true);
        for (let copy = 0; copy < 12; copy++) rig.send(requestFrame(request, 200, payload));
        const answered = new Set(stop(rig).map(([answer, id]) => `${answer} ${id}`));
        expect([...answered]).toEqual([`${request} 200`, "stop 201"]);
      }
    },
  );
});

test("it does not wait behind the commands of a driven run", () => {
  const rig = rigWith(PRESETS.servo);
  rig.supervisor.startDriven(0);
  advanceUntil(rig, () => rig.supervisor.onPath);
  rig.send(requestFrame("command", 200, PAYLOADS.command));
  expect(stop(rig).map(([request]) => request)).toEqual(["command", "stop"]);
});

test("a start that is repeated after the stop that overtook it starts nothing", () => {
  const rig = rigWith(PRESETS.stepper, GAINS.stepper);
  rig.send(requestFrame("start", 200, START));
  stop(rig);
  rig.send(requestFrame("start", 200, START));
  rig.advance(50);
  expect([repliesIn(rig.receive()), rig.hardware.powered]).toEqual([[["start", 200, "ok"]], false]);
});

test("a host that waits for each answer may use the same start again after a stop", () => {
  const rig = rigWith(PRESETS.stepper, GAINS.stepper);
  for (const frame of [
    ["start", 1, START],
    ["stop", 2],
    ["start", 1, START],
  ]) {
    rig.send(requestFrame(...frame));
    rig.advance(10);
  }
  expect(rig.hardware.powered).toBe(true);
});

test.each(["shaking", "solving", "trying"])("it ends learning that is %s", (stage) => {
  const rig = rigWith(PRESETS.servo);
  const { machine } = rig.firmware;
  machine.learn();
  advanceUntil(rig, () => machine.learning.stage === stage, 200_000);
  rig.send(requestFrame("status", 200));
  expect([stop(rig).length, machine.learning.outcome]).toEqual([2, "stopped"]);
});

describe.each([
  ["full", GAINS.stepper],
  ["plain", { dt: GAINS.stepper.dt, axes: GAINS.stepper.axes }],
])("while %s gains are swapped under a held ball", (_, gains) => {
  const blob = encodeGains(gains);
  const commit = [0, 0, blob.length & 255, blob.length >> 8];

  test.each([
    ["commit", 0],
    ["commit", 30],
    ["revert", 0],
    ["revert", 30],
  ])("it does not wait for a %s that came %i ms before, which is still done", (request, headStartMs) => {
    const rig = rigWith(PRESETS.stepper, gains);
    rig.supervisor.start("excite", 0);
    advanceUntil(rig, () => rig.supervisor.holding);
    const ask = (...frame) => {
      rig.send(requestFrame(...frame));
      advanceUntil(rig, () => rig.receive().length > 0);
    };
    for (let at = 0; at < blob.length; at += CHUNK)
      ask("write", at / CHUNK, [at & 255, at >> 8, ...blob.subarray(at, at + CHUNK)]);
    if (request === "revert") ask("commit", 199, commit);
    rig.send(requestFrame(request, 200, commit));
    if (headStartMs) rig.advance(headStartMs);
    rig.send(requestFrame(request, 200, commit));
    expect(stop(rig, 700)).toEqual([
      ["stop", 201, "ok"],
      [request, 200, "ok"],
    ]);
    expect(rig.firmware.machine.stored.gains.onTrial).toBe(request === "commit");
  });
});
