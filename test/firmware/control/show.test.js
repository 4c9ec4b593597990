import { describe, expect, test } from "vitest";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { followPath } from "../../../host-trainer/procedures/follow.js";
import { readShow } from "../../../host-trainer/procedures/show.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { BALL_GAIN } from "../../../shared/numbers.js";
import { CHOICES, lapSeconds, namedPath, PATHS, SHOW } from "../../../shared/paths.js";
import { plateBudget } from "../../../shared/plate-limits.js";
import { drawingAt, restsUnpowered } from "../../../shared/show.js";
import { advanceUntil, learnedGains, variant } from "../../support/rigs.js";
import { lap, ringDrawing, sampleShow } from "../../support/shows.js";

const PANEL = { "loop.atPowerUp": "track", "panel.stopPin": 15 };
const STICK = { "panel.joystickXPin": 26, "panel.joystickYPin": 27 };

async function showRig(preset, { settings = {}, show } = {}) {
  const model = variant(preset, { settings: { ...PANEL, ...settings } });
  const gains = await learnedGains(PRESETS[preset]);
  const preferences = storing(trueSettings(model), gains, undefined, show ?? sampleShow(model.settings));
  return Object.assign(new SimulatedRig(model, { preferences }), { gains, settings: trueSettings(model) });
}

const connect = (rig) => RigLink.open(simulatedTransport(rig));
const referenceOf = ({ supervisor }) => supervisor.plate.axes.map(({ reference }) => reference);
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const ballOf = ({ hardware }) => hardware.physics.axes.map(({ position }) => position);
const until = (rig, activity, index) =>
  advanceUntil(
    rig,
    () =>
      rig.supervisor.activity === activity &&
      (index ?? rig.supervisor.player.index) === rig.supervisor.player.index,
    120_000,
  );

function press(rig, milliseconds) {
  rig.hardware.buttonDown = true;
  rig.advance(milliseconds);
  rig.hardware.buttonDown = false;
  rig.advance(100);
}

/** Each control step until `done`. */
function record(rig, done) {
  const steps = [];
  while (!done(steps)) {
    rig.advance(40);
    const { activity, player } = rig.supervisor;
    steps.push({
      activity,
      index: player.index,
      reference: referenceOf(rig),
      ball: ballOf(rig),
      powered: rig.hardware.powered,
    });
  }
  return steps;
}

test.each(PATHS.slice(0, -1))("the %s comes round in its lap's time", (name) => {
  for (const curve of namedPath(name, [1, 1]))
    for (const time of [2.3, 5.1, 9.7]) expect(curve(time + lapSeconds(name))).toBeCloseTo(curve(time), 9);
});

describe.each(Object.keys(PRESETS))("a show on the %s preset", (preset) => {
  test("starts at power-up, glides from step to step, rests, and comes round", async () => {
    const rig = await showRig(preset);
    until(rig, "following");
    const steps = record(
      rig,
      (so) =>
        so.length > 5000 ||
        (so.at(-1)?.index === 0 && so.at(-1).activity === "following" && so.some(({ index }) => index === 3)),
    );
    const unpowered = restsUnpowered(rig.settings);
    const story = steps
      .map(({ activity, index }) => `${activity} ${index}`)
      .filter((now, i, all) => now !== all[i - 1]);
    expect(story).toEqual([
      ...["following 0", "gliding 1", "following 1", "gliding 2", "following 2", "gliding 3", "resting 3"],
      ...(unpowered ? ["approaching 0"] : []),
      ...["gliding 0", "following 0"],
    ]);
    const seconds = (activity, index) =>
      0.04 * steps.filter((step) => step.activity === activity && step.index === index).length;
    expect(seconds("following", 1)).toBeCloseTo(14 / 1.2, 0);
    expect(seconds("resting", 3)).toBeCloseTo(6, 0);
    expect(
      new Set(
        steps
          .filter(({ activity }) => activity === "resting")
          .slice(2)
          .map(({ powered }) => powered),
      ),
    ).toEqual(new Set([!unpowered]));

    const { outline } = rig.supervisor.plate;
    const played = steps.slice(
      0,
      steps.findIndex(({ activity }) => activity === "resting"),
    );
    const tilts = played.slice(2).map(({ reference }, i) => {
      const bend = reference.map(
        (place, axis) => place - 2 * played[i + 1].reference[axis] + played[i].reference[axis],
      );
      return Math.hypot(...bend) / 0.04 ** 2 / BALL_GAIN;
    });
    expect(Math.max(...tilts)).toBeLessThan(plateBudget(rig.settings)[0]);
    expect(Math.max(...played.map(({ reference }) => outline.radial(...reference)))).toBeLessThan(
      outline.playReach,
    );
    expect(Math.max(...played.map(({ ball, reference }) => distance(ball, reference)))).toBeLessThan(
      0.12 * outline.halfWidths[0],
    );
    expect(rig.firmware.machine.latch.lastFault).toBe("none");
  });
});

test("a drawing is played whole from its first point, at its size and speed", async () => {
  const drawing = ringDrawing(PRESETS.servo.settings);
  const steps = [lap("setpoint"), lap("ring", { size: 60, speed: 125, laps: 2 })];
  const rig = await showRig("servo", { show: { drawings: [drawing], steps } });
  until(rig, "following", 1);
  const played = record(rig, (so) => so.at(-1)?.activity === "gliding");
  const missAt = (offset) =>
    Math.max(
      ...played.slice(0, -1).map(({ reference }, k) =>
        distance(
          reference,
          drawingAt(drawing, 1.25 * 0.04 * (k + offset)).map((place) => 0.6 * place),
        ),
      ),
    );
  expect(played.length).toBeCloseTo((2 * 12.5) / 1.25 / 0.04, -0.5);
  expect(Math.min(...[0, 0.5, 1, 1.5, 2].map(missAt))).toBeLessThan(2e-5);
});

test("a drawing that was made for a larger plate is shrunk to the room for play", async () => {
  const rig = await showRig("servo", {
    show: { drawings: [ringDrawing(PRESETS.lab.settings)], steps: [lap("ring", { size: 200 })] },
  });
  until(rig, "following");
  const { outline } = rig.supervisor.plate;
  const reaches = record(rig, (so) => so.length > 320).map(({ reference }) => outline.radial(...reference));
  expect(Math.max(...reaches)).toBeCloseTo(outline.playReach, 2);
});

test("after the ball has been out of sight, the show goes on where it was", async () => {
  const rig = await showRig("servo");
  until(rig, "following", 1);
  rig.advance(5000);
  rig.hardware.camera.covered = true;
  until(rig, "waiting");
  const { secondsLeft } = rig.supervisor;
  rig.advance(20_000);
  rig.hardware.camera.covered = false;
  until(rig, "following");
  expect(rig.supervisor.player.index).toBe(1);
  expect(rig.supervisor.secondsLeft).toBeCloseTo(secondsLeft, 0);
  expect(secondsLeft).toBeCloseTo(14 / 1.2 - 5.8, 0);
});

describe("a rest with the motors off ends for good on", () => {
  const resting = async () => {
    const rig = await showRig("servo", { show: { drawings: [], steps: [{ rest: 5 }, lap("circle")] } });
    until(rig, "resting");
    rig.advance(200);
    expect([rig.supervisor.mode, rig.hardware.powered]).toEqual(["track", false]);
    return rig;
  };
  test.each([
    ["the button", (rig) => press(rig, 100), "idle"],
    ["a host's stop", async (rig) => (await connect(rig)).stop(), "idle"],
    ["the emergency stop", (rig) => (rig.hardware.stopPressed = true), "fault"],
  ])("%s", async (_, act, mode) => {
    const rig = await resting();
    await act(rig);
    rig.advance(10_000);
    expect([rig.supervisor.mode, rig.hardware.powered]).toEqual([mode, false]);
  });

  test("the end of a host's lease, and nothing is stored meanwhile", async () => {
    const rig = await resting();
    const link = await connect(rig);
    await link.track("show", false);
    while ((await link.nextSample()).playing.activity !== "resting");
    await link.nextSample();
    await expect(link.sendShow(new Uint8Array(10))).rejects.toMatchObject({ code: "busy" });
    rig.advance(10_000);
    expect([rig.supervisor.mode, rig.hardware.powered]).toEqual(["idle", false]);
  });
});

test("the button starts the show, and a long press goes through what the rig has", async () => {
  const rig = await showRig("servo", { settings: { "loop.atPowerUp": "idle" } });
  rig.advance(500);
  press(rig, 100);
  expect([rig.supervisor.path, rig.supervisor.player.index]).toEqual([SHOW, 0]);
  press(rig, 100);
  const chosen = Array.from({ length: 7 }, () => (press(rig, 1000), CHOICES[rig.supervisor.path]));
  expect(chosen).toEqual([...PATHS.slice(0, -1), "show"]);
});

test("a host's list plays in place of the show, is measured across a rest, and is gone after a restart", async () => {
  const rig = await showRig("servo");
  const link = await connect(rig);
  await expect(link.track("list", true)).rejects.toMatchObject({ code: "no-show" });
  const { drawings } = await readShow(link);
  const seen = new Set();
  const path = { steps: [lap("Zoë"), { rest: 2 }, lap("step")], drawings };
  const run = await followPath(link, rig.settings, rig.gains, {
    path,
    seconds: 35,
    onSample: ({ playing }) => seen.add(playing?.step),
  });
  expect([run.failure, [...seen]]).toEqual([undefined, [0, 1, 2]]);
  expect(scoreRun(run).rmsError).toBeLessThan(0.004);
  expect(await link.status()).toMatchObject({ mode: "idle", path: "list" });
  rig.restart();
  expect(await (await connect(rig)).status()).toMatchObject({
    path: "show",
    activity: "approaching",
    playing: { step: 0 },
  });
});

describe.each(["servo", "lab", "three-arm"])("the joystick on the %s preset", (preset) => {
  test("takes the ball from the show at once, and gives it back", async () => {
    const rig = await showRig(preset, { settings: STICK });
    until(rig, "following", 1);
    rig.advance(2000);
    const { secondsLeft, plate } = rig.supervisor;
    const { halfWidths, playReach } = plate.outline;
    rig.hardware.joystick = [-1, 0];
    expect(until(rig, "visitor")).toBeLessThan(100);
    const steps = record(rig, (so) => so.length > 200);
    expect(Math.max(...steps.map(({ ball, reference }) => distance(ball, reference)))).toBeLessThan(
      0.15 * halfWidths[0],
    );
    expect(distance(ballOf(rig), [-playReach * halfWidths[0], 0])).toBeLessThan(0.05 * halfWidths[0]);
    rig.hardware.joystick = [0.05, -0.08];
    expect(until(rig, "following")).toBeLessThan(10_000);
    expect([rig.supervisor.player.index, rig.firmware.machine.latch.lastFault]).toEqual([1, "none"]);
    expect(rig.supervisor.secondsLeft).toBeCloseTo(secondsLeft, 0);
  });
});

test("a joystick that is unplugged from the start never counts, and one that jams counts for a minute", async () => {
  const rig = await showRig("servo", { settings: STICK, show: { drawings: [], steps: [] } });
  rig.hardware.joystick = [-1, -1];
  advanceUntil(rig, () => rig.supervisor.onPath);
  expect(rig.supervisor.activity).toBe("following");
  rig.hardware.joystick = [0, 0];
  rig.advance(100);
  rig.hardware.joystick = [0.6, 0];
  rig.advance(59_000);
  expect(rig.supervisor.activity).toBe("visitor");
  expect(advanceUntil(rig, () => rig.supervisor.activity === "following")).toBeLessThan(10_000);
});

test("the joystick leaves a trial, a host's target and a rest alone", async () => {
  const rig = await showRig("servo", {
    settings: STICK,
    show: { drawings: [], steps: [{ rest: 20 }, lap("circle")] },
  });
  const wiggle = async (wait) => {
    for (const joystick of [
      [0, 0],
      [1, 0],
    ]) {
      rig.hardware.joystick = joystick;
      await wait();
    }
    const { activity } = rig.supervisor;
    rig.hardware.joystick = [0, 0];
    return activity;
  };
  until(rig, "resting");
  expect([await wiggle(() => rig.advance(500)), rig.hardware.powered]).toEqual(["resting", false]);
  const link = await connect(rig);
  for (const start of [
    () => link.rehearsing(() => link.track("circle", false)),
    () => link.track([0.02, 0], false),
  ]) {
    await start();
    while (!(await link.nextSample()).onPath);
    expect(await wiggle(() => link.statusAfter(200))).toBe("following");
  }
  expect(rig.supervisor.plate.course.target[0]).toBeCloseTo(0.02);
});
