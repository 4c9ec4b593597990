// A plate with no rim: the ball stays on, and a fall costs none of the work.
import { expect, test } from "vitest";
import { handRequestWords } from "../../../host-trainer/link/hand-requests.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { keepingBall } from "../../../host-trainer/procedures/ball-keeping.js";
import { recordLog } from "../../../host-trainer/procedures/record.js";
import { relearn } from "../../../host-trainer/procedures/relearn.js";
import { setUp } from "../../../host-trainer/procedures/setup/setup.js";
import { tryGains } from "../../../host-trainer/procedures/trial.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { rebuilt } from "../../support/mechanisms.js";
import { learnedGains, rigWith } from "../../support/rigs.js";

const knockOff = (rig) => (rig.hardware.physics.axes[0].velocity = 2);

async function connect(model) {
  const rig = rigWith(model);
  const link = await RigLink.open(simulatedTransport(rig));
  const told = [];
  link.job.onHandRequest = (request) => told.push(handRequestWords(request));
  return { rig, link, told, settings: await link.settings() };
}

/** Knocks the ball off, once, after the rig has been `busy` for so many ms. */
function knockDuring(rig, busy, after, knock = knockOff) {
  const advance = rig.advance.bind(rig);
  rig.advance = (milliseconds) => {
    advance(milliseconds);
    if (after > 0 && busy() && (after -= milliseconds) <= 0) knock(rig);
  };
}

async function retrain({ link, settings }, onRow) {
  return keepingBall(link, settings, async () => {
    const { log, failure } = await recordLog(link, { seconds: 48, onRow });
    expect(failure).toBeUndefined();
    return { log, ...(await relearn(link, settings, parseLog(log.text()))) };
  });
}

test("the ball is placed once and taken off once, and never falls, in all of retrain", async () => {
  const bench = await connect(PRESETS.stepper);
  expect((await retrain(bench)).kept).toBe("new");
  expect(bench.told).toEqual([expect.stringContaining("Hold the ball"), expect.stringContaining("Take")]);
  expect([bench.rig.hardware.physics.falls, bench.rig.hardware.powered]).toEqual([0, false]);
});

test("after a fall in the recording and one in a trial, it levels, waits, and carries on", async () => {
  const bench = await connect(PRESETS.stepper);
  const { rig } = bench;
  knockDuring(rig, () => rig.supervisor.onPath, 3000);
  const { log, kept, rungs } = await retrain(bench, ({ rows }) => rows === 600 && knockOff(rig));
  expect([rig.hardware.physics.falls, log.usableRows, kept]).toEqual([2, 1200, "new"]);
  expect(rungs.length).toBeGreaterThan(2);
});

test("a fall on the way to the path fails a trial, and the next gains are tried", async () => {
  const bench = await connect(PRESETS.stepper);
  const { rig } = bench;
  knockDuring(rig, () => rig.supervisor.mode === "track", 300);
  const { kept, rungs } = await retrain(bench);
  expect([rig.hardware.physics.falls, rungs[0].run.failure, rungs[1].verdict, kept]).toEqual([
    1,
    "The ball fell off on the way to the path.",
    "good",
    "new",
  ]);
});

test("a ball that nobody puts back ends the recording with its rows so far, on a level plate", async () => {
  const { rig, link } = await connect(PRESETS.stepper);
  let [steepest, recorded] = [0, 0];
  const onRow = ({ rows, usableRows }) => {
    if (rows === 300) {
      knockOff(rig);
      rig.hardware.hand.away = true;
      recorded = usableRows;
    }
    if (rows > 350)
      steepest = Math.max(steepest, ...rig.hardware.physics.axes.map(({ angle }) => Math.abs(angle)));
  };
  const { log, failure } = await recordLog(link, { seconds: 48, onRow });
  expect([log.usableRows >= recorded, failure.message]).toEqual([true, expect.stringContaining("no ball")]);
  expect(recorded).toBeGreaterThan(250);
  expect(steepest).toBeLessThan(0.01);
  expect(rig.hardware.powered).toBe(false);
});

test("setup asks for a ball that has jumped the rim, and carries on", async () => {
  const { rig, link, told } = await connect(PRESETS["three-arm"]);
  const jump = () => rig.hardware.physics.takeOff();
  knockDuring(rig, () => rig.supervisor.mode === "arms", 3000, jump);
  const guide = { askCorner: async () => undefined };
  expect((await setUp(link, rig.hardware.model.settings, guide))["calibration.stage"]).toBe("done");
  expect(told).toEqual([expect.stringContaining("Hold the ball")]);
});

test("setup carries on after a fall", async () => {
  const model = rebuilt("three-arm", { "plate.rim": false });
  const { rig, link } = await connect(model);
  const said = [];
  knockDuring(rig, () => said.at(-1) === "measuring-arms", 5000);
  const guide = { onEvent: ({ code }) => said.push(code), askCorner: async () => undefined };
  expect((await setUp(link, model.settings, guide))["calibration.stage"]).toBe("done");
  expect(rig.hardware.physics.falls).toBeGreaterThan(0);
  expect(new Set(said).size).toBe(said.length);
});

test("a ball that leaves the plate during homing does not fail the gains on trial", async () => {
  const { rig, link, settings } = await connect(PRESETS.stepper);
  const { physics } = rig.hardware;
  physics.hold([0.02, 0]);
  let removed = false;
  function onSample({ mode, ball }) {
    if (mode !== "homing" || ball !== "seen") return;
    physics.takeOff();
    removed = true;
  }
  const gains = await learnedGains(PRESETS.stepper);
  const { failure } = await tryGains(link, settings, gains, { path: "circle", seconds: 1, onSample });
  expect([removed, failure]).toEqual([true, undefined]);
});
