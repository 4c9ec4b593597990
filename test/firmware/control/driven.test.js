// Tracking with a controller on the host.
import { describe, expect, test } from "vitest";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { namedPath, PATHS } from "../../../shared/paths.js";
import { COMMAND_TIMEOUT_MS, DRIVEN, MODES, TARGET } from "../../../shared/protocol.js";
import { floats, repliesIn, requestFrame } from "../../support/frames.js";
import { advanceUntil, rigWith, variant } from "../../support/rigs.js";

const CIRCLE = PATHS.indexOf("circle");
const STEP_MS = 40;

/** A rig with no gains, and a host that takes one tick for each request. */
function hosted(model) {
  const rig = rigWith(model);
  let id = 0;
  const ask = (request, payload) => {
    rig.send(requestFrame(request, ++id & 255, payload));
    rig.advance(10);
    return repliesIn(rig.receive())[0][2];
  };
  const start = (path, ...scale) => ask("start", [MODES.indexOf("track"), path, DRIVEN, ...scale]);
  const reachPath = () => advanceUntil(rig, () => rig.supervisor.onPath || ask("status") !== "ok");
  const { axes } = rig.supervisor.plate;
  /** Returns the RMS distance from the reference. */
  const drive = (controller, seconds) => {
    const steps = (1000 * seconds) / STEP_MS;
    let squares = 0;
    for (let step = 0; step < steps; step++) {
      ask("command", floats(...axes.map((axis) => controller(axis, step))));
      rig.advance(STEP_MS - 10);
      for (const { position, reference } of axes) squares += (position - reference) ** 2;
    }
    return Math.sqrt(squares / steps);
  };
  return { rig, axes, ask, start, reachPath, drive, latch: rig.firmware.machine.latch };
}

function onPath(model, path = CIRCLE, ...scale) {
  const host = hosted(model);
  expect(host.start(path, ...scale)).toBe("ok");
  host.reachPath();
  return host;
}

const tiltFor = ({ position, velocity, reference }) => 0.8 * (reference - position) - 0.5 * velocity;
const currentFor = (tilt, { angle, rate }) => 200 * (tilt - angle) - 40 * rate;

describe.each(Object.entries(PRESETS))("on the %s preset", (name, model) => {
  const commandFor = name === "lab" ? currentFor : (tilt) => tilt;

  test("the rig brings the ball to the path, and the host's controller then moves it to a target", () => {
    const { rig, axes, ask, start, reachPath, drive } = onPath(model);
    const [x, y] = axes;
    expect(Math.hypot(x.position - x.reference, y.position - y.reference)).toBeLessThan(0.06 * x.halfWidth);
    expect(x.reference).toBeCloseTo(0.5 * Math.min(x.halfWidth, y.halfWidth), 6);
    start(TARGET);
    reachPath();
    ask("aim", floats(-0.4 * x.halfWidth, 0));
    drive((axis) => commandFor((name === "lab" ? 0.4 : 1) * tiltFor(axis), axis), 10);
    expect([rig.supervisor.mode, rig.supervisor.onPath]).toEqual(["track", true]);
    expect(x.reference / x.halfWidth).toBeCloseTo(-0.4, 2);
    expect(Math.abs(x.position - x.reference)).toBeLessThan(0.2 * x.halfWidth);
  });

  test.each([
    ["a constant full command", () => 99],
    ["bang-bang", ({ position, reference }) => 99 * Math.sign(reference - position)],
    ["a full command that swings in every step", (_, step) => (step % 2 ? 99 : -99)],
    ["a level plate with a full buzz on top", (axis, step) => commandFor(0, axis) + (step % 2 ? 20 : -20)],
  ])("%s is held to the limits, and is no fault", (_, controller) => {
    const { rig, drive, latch } = onPath(model);
    let most = 0;
    drive((axis, step) => {
      most = Math.max(most, Math.abs(axis.command) / axis.limit);
      return controller(axis, step);
    }, 10);
    expect([latch.fault, rig.hardware.powered, most <= 1]).toEqual(["none", true, true]);
  });

  test("with no commands the plate is held level, and then the motors go off with no fault", () => {
    const { rig, axes, ask } = onPath(model);
    ask("command", floats(0.1 * axes[0].limit, 0));
    const since = rig.time;
    while (rig.time - since < 420) ask("status");
    expect(Math.abs(name === "lab" ? axes[0].angle : axes[0].command)).toBeLessThan(0.01);
    while (rig.hardware.powered && rig.time - since < 1000) ask("status");
    expect(Math.abs(rig.time - since - COMMAND_TIMEOUT_MS)).toBeLessThanOrEqual(STEP_MS);
    expect(rig.supervisor.mode).toBe("idle");
  });
});

test("a PD follows the circle as closely as its equation says, and the chosen path stays", () => {
  const chosen = rigWith(PRESETS.servo).supervisor.path;
  const { rig, axes, drive, start } = onPath(PRESETS.servo);
  // It has no feed-forward, so at this pace its error is 0.57 of the radius.
  const radius = axes[0].reference;
  drive(tiltFor, 4);
  expect(drive(tiltFor, 7) / radius).toBeCloseTo(0.57, 1);
  start((chosen + 1) % 6);
  expect(rig.supervisor.path).toBe(chosen);
});

test("the reference is the path at its size and speed", () => {
  const { rig, axes, drive } = onPath(PRESETS.servo, CIRCLE, 50, 150);
  const path = namedPath("circle", rig.supervisor.plate.outline.halfWidths);
  drive(tiltFor, 3);
  for (const i of [0, 1]) expect(axes[i].reference).toBeCloseTo(0.5 * path[i](1.5 * 3), 9);
});

test.each(["lab", "servo", "stepper"])(
  "on the %s preset a command takes effect in the tick it arrives",
  (name) => {
    const [told, untold] = [0.1, 0].map((share) => {
      const { rig, axes, ask } = onPath(PRESETS[name]);
      ask("command", floats(share * axes[0].limit, 0));
      rig.advance(name === "servo" ? 19 : 5);
      return [
        axes[0].command / axes[0].limit,
        JSON.stringify(rig.hardware.physics.arms ?? rig.hardware.physics.axes),
      ];
    });
    expect(told[0]).toBeCloseTo(0.1, 6);
    expect(told[1]).not.toBe(untold[1]);
  },
);

test("several commands in a step share its slew limit", () => {
  const { axes, ask } = onPath(variant("servo", { settings: { "limits.rate": 1 } }));
  const before = axes[0].command;
  for (let tick = 0; tick < 12; tick++) ask("command", floats(1, 0));
  // Those ticks touch three or four steps, each of which allows 0.04 rad.
  expect(Math.round((axes[0].command - before) / 0.04)).toBeOneOf([3, 4]);
});

test.each([NaN, Infinity])("a command of %f is refused, and turns the motors off", (value) => {
  const { rig, ask } = onPath(PRESETS.servo);
  expect([ask("command", floats(0, value)), rig.hardware.powered]).toEqual(["bad-request", false]);
  expect(rig.supervisor.mode).toBe("idle");
});

test("commands count for nothing off the path, and a lost ball is brought back to it", () => {
  const { rig, axes, ask, drive, reachPath } = onPath(PRESETS.servo);
  rig.hardware.camera.covered = true;
  drive(() => 0, 1.5);
  expect([rig.supervisor.onPath, ask("command", floats(0.1, 0.1)), axes[0].command]).toEqual([
    false,
    "ok",
    0,
  ]);
  rig.hardware.camera.covered = false;
  reachPath();
  ask("stop");
  expect([ask("command", floats(0.1, 0.1)), rig.hardware.powered]).toEqual(["ok", false]);
});

test.each(["lab", "servo"])("a jam on the %s preset still trips", (name) => {
  const { rig, drive, latch } = onPath(variant(name, { mechanics: { lean: [0, 0] } }));
  Object.assign(rig.hardware.physics.axes[0], { jammed: true, angle: 0, velocity: 0 });
  drive((axis) => (axis === rig.supervisor.plate.axes[0] ? -99 : 0), 8);
  expect([latch.fault, rig.hardware.powered]).toEqual(["no-response", false]);
});

test("it needs a lease, and a path that the rig has", () => {
  const { rig, start } = hosted(PRESETS.servo);
  expect([start(PATHS.indexOf("waypoints")), start(99), start(CIRCLE)]).toEqual([
    "no-waypoints",
    "bad-request",
    "ok",
  ]);
  rig.advance(1100);
  expect(rig.hardware.powered).toBe(false);
});
