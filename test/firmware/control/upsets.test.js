import { describe, expect, test } from "vitest";
import { DEGREE } from "../../../host-trainer/angles.js";
import { createController } from "../../../host-trainer/controller.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { followPath } from "../../../host-trainer/procedures/follow.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { followOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { decodeGains, encodeGains } from "../../../shared/gains-blob.js";
import { namedPath, PATHS } from "../../../shared/paths.js";
import {
  advanceUntil,
  carryBall,
  learnedGains,
  rigWith,
  trackingRig,
  variant,
  worstError,
} from "../../support/rigs.js";

const GAINS = { lab: await learnedGains(PRESETS.lab), servo: await learnedGains(PRESETS.servo) };
const gainsOf = (preset, law) => (law === "full" ? GAINS[preset] : { ...GAINS[preset], law: undefined });
const faultOf = (rig) => rig.firmware.machine.latch.fault;
const EACH = ["lab", "servo"].flatMap((preset) => ["full", "plain"].map((law) => [preset, law]));

/** Covers the ball for `blind` ms of every `period`. */
function blink(rig, blind, period) {
  const { camera } = rig.hardware;
  Object.defineProperty(camera, "covered", { get: () => rig.time % period >= period - blind });
  return rig;
}

/** A rig that was set up, and whose desk then came to lean further along x. */
function leaning(preset, gains, degrees, mechanics) {
  const model = variant(preset, { mechanics });
  const rig = rigWith(model, gains);
  model.mechanics.lean = [model.mechanics.lean[0] + degrees * DEGREE, model.mechanics.lean[1]];
  return rig;
}

describe.each(EACH)("on the %s rig with the %s law", (preset, law) => {
  const gains = gainsOf(preset, law);
  const half = PRESETS[preset].settings["plate.width"] / 2;

  test.each([300, 500])("tracking starts and carries on, with %d ms blind in every 3 s", (blind) => {
    const run = followOnSimulator(
      blink(rigWith(PRESETS[preset], gains), blind, 3000),
      gains,
      "figure-eight",
      30,
    );
    expect(run.failure).toBeUndefined();
    expect(scoreRun(run).rmsError).toBeLessThan(0.035 * half);
  });

  test("a ball that stays out of sight is reported as lost, by the simulator and over the link", async () => {
    const covered = () => blink(rigWith(PRESETS[preset], gains), 3000, 25_000);
    expect(followOnSimulator(covered(), gains, "circle", 30).failure).toBe("The sensor lost the ball.");
    const link = await RigLink.open(simulatedTransport(covered()));
    const options = { path: "circle", seconds: 30, cost: PRESETS[preset].cost };
    expect((await followPath(link, await link.settings(), gains, options)).failure).toBe(
      "The sensor lost the ball.",
    );
  });

  test("a ball that was moved while out of sight starts the path again", () => {
    const rig = trackingRig(PRESETS[preset], gains, { path: "setpoint" });
    rig.hardware.camera.covered = true;
    rig.advance(300);
    rig.hardware.physics.axes[0].position = 0.6 * half;
    rig.hardware.camera.covered = false;
    rig.advance(300);
    expect(rig.supervisor.onPath).toBe(false);
    advanceUntil(rig, () => rig.supervisor.onPath);
    expect(worstError(rig, 3000)).toBeLessThan(0.1 * half);
  });
});

test.each([
  ["lab", 1],
  ["servo", 1],
  ["servo", 3],
])(
  "on the %s rig the full law brings the ball to the middle after the desk tilts by %d°",
  (preset, degrees) => {
    const rig = leaning(preset, GAINS[preset], degrees);
    const { failure, axes } = followOnSimulator(rig, GAINS[preset], "setpoint", 20);
    expect(failure).toBeUndefined();
    expect(Math.max(...axes.x.position.slice(-100).map(Math.abs))).toBeLessThan(0.003);
  },
);

describe.each([
  ["the full law", "full", "track", 0],
  ["plain gains", "plain", "track", 0],
  ["plain gains on a circle", "plain", "track", PATHS.indexOf("circle")],
  ["shaking", "plain", "excite", 1],
])("a servo under %s", (_, law, mode, argument) => {
  test.each([
    ["a rubber ball", 0, { rollingFriction: 0.15 }],
    ["a level that has moved by 3°", 3, {}],
    ["both", -3, { rollingFriction: 0.1 }],
  ])("is not taken for dead on account of %s", (_, degrees, mechanics) => {
    const rig = leaning("servo", gainsOf("servo", law), degrees, mechanics);
    rig.supervisor.start(mode, argument);
    rig.advance(90_000);
    expect([faultOf(rig), rig.supervisor.mode]).toEqual(["none", mode]);
  });

  test.each([
    ["level", 0],
    ["tilted", 0.03],
  ])("trips when it has died %s", (_, angle) => {
    const rig = rigWith(PRESETS.servo, gainsOf("servo", law));
    rig.supervisor.start(mode, argument);
    rig.advance(10_000);
    carryBall(rig, [0.03, 0], ([position]) =>
      Object.assign(rig.hardware.physics.axes[0], { jammed: true, angle, velocity: 0, position }),
    );
    expect(advanceUntil(rig, () => !rig.hardware.powered)).toBeLessThan(14_500);
    expect(faultOf(rig)).toBe("no-response");
  });
});

test("a full law that swings from limit to limit is let go of", () => {
  const { position } = GAINS.servo.law.x;
  const stronger = { ...GAINS.servo.law.x, position: position.map((gain) => 12 * gain) };
  const wild = { ...GAINS.servo, law: { ...GAINS.servo.law, x: stronger } };
  const thrashed = rigWith(PRESETS.servo, wild);
  thrashed.supervisor.start("track", 0);
  const [axis] = thrashed.supervisor.plate.axes;
  advanceUntil(thrashed, () => Math.abs(axis.command) >= axis.limit);
  expect(advanceUntil(thrashed, () => axis.reference === axis.position)).toBeLessThan(8000);
  thrashed.advance(500);
  expect([Math.abs(axis.command) < 0.5 * axis.limit, faultOf(thrashed)]).toEqual([true, "none"]);
});

test("stiff gains ride out a hard shove on the heavy plate, within its limits", async () => {
  const gains = await learnedGains(PRESETS.lab, { Q: [8000, 0, 400, 0] });
  const rig = trackingRig(PRESETS.lab, gains, { path: "setpoint" });
  rig.hardware.physics.axes[0].velocity = 0.6;
  rig.advance(8000);
  expect([faultOf(rig), rig.supervisor.onPath]).toEqual(["none", true]);
  expect(worstError(rig, 2000)).toBeLessThan(0.005);
});

test.each(EACH)("on the %s rig, createController commands what the firmware's %s law does", (preset, law) => {
  const gains = gainsOf(preset, law);
  const rig = rigWith(variant(preset, { settings: { "loop.keepLearning": false } }), gains);
  rig.supervisor.start("track", PATHS.indexOf("figure-eight"));
  while (!rig.supervisor.onPath) rig.advance(40);
  const stored = decodeGains(encodeGains(gains));
  const controller = createController(stored, "x");
  const axis = rig.supervisor.plate.axes[0];
  const [curve] = namedPath("figure-eight", [axis.halfWidth, axis.halfWidth]);
  let applied;
  for (let k = 0; k < 1000; k++) {
    const path = Array.from({ length: controller.horizon }, (_, i) => curve((k + i) * 0.04));
    const wanted = controller.step([axis.position, axis.velocity, axis.angle, axis.rate], path, applied);
    // The two started from different pasts, which they forget.
    if (k > 800)
      expect([axis.reference, Math.abs(wanted - axis.command) < 1e-4 * axis.limit]).toEqual([path[0], true]);
    applied = axis.command;
    rig.advance(40);
  }
});

test("a plate with no rim keeps to its path when the ball skips on the panel, at a 10 ms step too", async () => {
  const model = variant("stepper", { settings: { "loop.stepMs": 10 } });
  const rig = trackingRig(model, await learnedGains(model), { path: "circle" });
  for (let skip = 0; skip < 30; skip++) {
    rig.hardware.panel.lifted = true;
    rig.advance(130);
    rig.hardware.panel.lifted = false;
    rig.advance(1000);
    expect(rig.supervisor.onPath).toBe(true);
  }
});

describe.each([10, 20, 40])("near a bare edge, at a step of %i ms", (stepMs) => {
  const model = variant("three-arm", { settings: { "plate.rim": false, "loop.stepMs": stepMs } });

  test("sightings that jitter do not end the path", async () => {
    const noisy = { ...model, optics: { ...model.optics } };
    const rig = trackingRig(noisy, await learnedGains(model), { path: "circle" });
    noisy.optics.noise = 0.001;
    for (let time = 0; time < 30_000; time += stepMs) {
      rig.advance(stepMs);
      expect(rig.supervisor.onPath).toBe(true);
    }
  });

  test("a ball that is shoved toward it is taken from the law in time", async () => {
    const rig = trackingRig(model, await learnedGains(model), { path: "circle" });
    const { axes, ball } = rig.hardware.physics;
    const out = Math.hypot(axes[0].position, axes[1].position);
    for (const axis of axes) axis.velocity += (0.15 * axis.position) / out;
    advanceUntil(rig, () => !rig.supervisor.onPath, 1000);
    expect(Math.hypot(axes[0].position, axes[1].position)).toBeLessThan(0.45 * model.settings["plate.width"]);
    advanceUntil(rig, () => rig.supervisor.onPath);
    expect(ball.falls).toBe(0);
  });
});
