// Every fault, in every state that has power, on every mechanism.
import { describe, expect, test } from "vitest";
import { campaignModel } from "../../../bench/campaign.js";
import { LONGEST_STRAIN, motorFaultsOf, suffer } from "../../../bench/campaign-motors.js";
import { bringTo, statesOf } from "../../../bench/campaign-stages.js";
import { GENTLE, STALL, STATES } from "../../../firmware/control/states.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { hasSteppers } from "../../../shared/parts.js";
import { ARM_RIGS, SWITCHED_RIGS } from "../../support/mechanisms.js";
import { advanceUntil, carryBall, learnedGains, rigWith, variant } from "../../support/rigs.js";

const latchOf = (rig) => rig.firmware.machine.latch;
const failing = () => {
  throw new Error("a bug");
};

/** Toward the middle, so that no stop is in the way. */
function knock({ hardware }, rate = 3) {
  const [plate] = hardware.physics.axes;
  plate.rate = plate.angle > 0 ? -rate : rate;
}

function pushOver({ hardware }) {
  Object.defineProperty(hardware.physics.axes[0], "rate", { get: () => 1, set() {} });
}

const GIMBALS = {
  "ESCON drivers": PRESETS.lab,
  "PWM and direction drivers": variant("lab", { settings: { "motors.kind": "pwm-direction" } }),
};
const RIGS = [];
for (const [name, preset] of Object.entries({ ...GIMBALS, ...ARM_RIGS, ...SWITCHED_RIGS })) {
  const settings = { ...preset.settings, "panel.stopPin": 14, "panel.buttonPin": 255 };
  const model = name in GIMBALS ? campaignModel(preset) : { ...preset, settings };
  RIGS.push([name, model, await learnedGains(name in GIMBALS ? PRESETS.lab : model)]);
}

/** A rig in a state. It has homed before, unless the state is the one that homes. */
function rigIn(state, model, gains) {
  const rig = rigWith(model, gains);
  if (state === "levelling") bringTo(rig, "manual");
  expect(bringTo(rig, state)).toBe(true);
  rig.advance(50);
  expect([rig.supervisor.state, rig.hardware.powered || state === "nudge"]).toEqual([STATES[state], true]);
  return rig;
}

test("a state that allows more than the gentle current watches for a stall", () => {
  const unwatched = Object.entries(STATES).filter(
    ([, { cap, watches }]) => cap > GENTLE && !(watches & STALL),
  );
  expect([GENTLE, unwatched]).toEqual([0.7, []]);
});

describe.each(RIGS)("with %s", (name, model, gains) => {
  describe.each(statesOf(model.settings))("in the %s state", (state) => {
    test.each([
      ["emergency-stop", 10, (rig) => (rig.hardware.stopPressed = true)],
      ["deadline", 60, (rig) => (rig.board.stall = 50)],
      ["non-finite", 40, (rig) => (rig.supervisor.plate.axes[1].trim = NaN)],
      ["exception", 10, (rig) => (rig.supervisor.plate.ball.sensor.sample = failing)],
      ["watchdog", 110, (rig) => (rig.board.stall = Infinity)],
      ...(name in GIMBALS ? [["rate", 20, knock]] : []),
      ...(name in GIMBALS && STATES[state].levelled ? [["angle", 400, pushOver]] : []),
    ])("%s takes the power off, and latches", (fault, within, provoke) => {
      const rig = rigIn(state, model, gains);
      provoke(rig);
      expect(advanceUntil(rig, () => latchOf(rig).fault !== "none")).toBeLessThanOrEqual(within);
      rig.hardware.stopPressed = false;
      rig.advance(100);
      expect([latchOf(rig).fault, rig.supervisor.start("track", 0), rig.hardware.powered]).toEqual([
        fault,
        "faulted",
        false,
      ]);
    });

    test.each(["covered", "false ball"])("a sensor that shows %s for 5 s is no trip", (trouble) => {
      const rig = rigIn(state, model, gains);
      const { camera, panel } = rig.hardware;
      const set = (on) =>
        trouble === "covered"
          ? Object.assign(panel ?? camera, { lifted: on, covered: on })
          : ((panel ?? camera).lookAlike = on ? [0.3 * model.settings["plate.width"], 0] : undefined);
      set(true);
      rig.advance(5000);
      set(false);
      rig.advance(3000);
      expect(latchOf(rig).fault).toBe("none");
    });

    if (name in GIMBALS) {
      test.each(motorFaultsOf(model.settings).flatMap((fault) => [0, 1].map((axis) => [fault, axis])))(
        "%s on axis %i gets more than the gentle current for under a second, and the rig tracks once it is mended",
        (fault, axis) => {
          const rig = rigIn(state, model, gains);
          expect(suffer(rig, fault, axis, 20_000)).toBeLessThan(LONGEST_STRAIN);
          // A nudge ends by itself, and a plate that is told to stand still may rightly do so.
          if (state !== "nudge" && state !== "manual") expect(latchOf(rig).fault).not.toBe("none");
          rig.supervisor.clear();
          expect(bringTo(rig, "track")).toBe(true);
          advanceUntil(rig, () => rig.supervisor.onPath);
        },
      );
    } else if (STATES[state].probes) {
      test("motors that die under a ball that lies amiss are a trip", () => {
        const rig = rigIn(state, model, gains);
        const { physics, hand } = rig.hardware;
        advanceUntil(rig, () => rig.supervisor.plate.ball.known);
        hand.away = true;
        for (const arm of physics.arms) arm.jammed = true;
        carryBall(rig, [-0.3 * model.settings["plate.width"], 0], (place) => physics.ball.hold(place));
        // That looks the same as a held ball, which tracking waits for.
        const patience = state === "track" ? 90_000 : 20_000;
        expect(advanceUntil(rig, () => !rig.hardware.powered, 100_000)).toBeLessThan(patience);
        expect(latchOf(rig).fault).toBeOneOf([
          "no-response",
          ...(hasSteppers(model.settings) ? ["lost-steps"] : []),
        ]);
      });
    }
  });
});

describe("on the lab rig", () => {
  const [, model, gains] = RIGS[0];

  test.each(motorFaultsOf(model.settings))(
    "%s between a stop and the next start trips within 2 s",
    (fault) => {
      const rig = rigIn("track", model, gains);
      rig.supervisor.stop();
      rig.advance(3000);
      rig.supervisor.start("track", 0);
      const started = rig.time;
      expect(suffer(rig, fault, 0, 20_000)).toBeLessThan(LONGEST_STRAIN);
      expect([latchOf(rig).fault, latchOf(rig).lastMode]).toEqual(["no-response", "homing"]);
      expect(rig.time - started).toBeLessThan(2000);
    },
  );

  test("a plate that only swings through level is levelled on, until it stays there", () => {
    const rig = rigIn("levelling", model, gains);
    const { axes } = rig.supervisor.plate;
    const level = () => axes.every(({ angle }) => Math.abs(angle) < 0.015);
    advanceUntil(rig, level);
    knock(rig, 1);
    advanceUntil(rig, () => !level());
    expect(rig.supervisor.state).toBe(STATES.levelling);
    advanceUntil(rig, () => rig.supervisor.state !== STATES.levelling);
    expect([level(), rig.supervisor.mode]).toEqual([true, "track"]);
  });

  test("a host that changes the mode again and again does not keep a jammed motor going", () => {
    const rig = rigIn("manual", model, gains);
    rig.advance(2000);
    rig.hardware.physics.axes[0].jammed = true;
    let strain = 0;
    for (let k = 0; k < 3000 && rig.hardware.powered; k++) {
      if (k % 30 === 0) rig.supervisor.start("manual", 0);
      rig.supervisor.manual.aim(1, 0);
      rig.advance(10);
      if (Math.abs(rig.hardware.physics.axes[0].input) > GENTLE * model.settings["limits.current"])
        strain += 10;
    }
    expect([strain < LONGEST_STRAIN, latchOf(rig).fault]).toEqual([true, "no-response"]);
  });

  test.each(["nudge", "homing"])("the %s state keeps to its cap", (state) => {
    const rig = rigIn(state, model, gains);
    rig.hardware.physics.axes[0].jammed = state === "nudge";
    let most = 0;
    for (; rig.supervisor.state === STATES[state]; rig.advance(10))
      most = Math.max(most, ...rig.hardware.physics.axes.map(({ input = 0 }) => Math.abs(input)));
    expect(most).toBeCloseTo(GENTLE * model.settings["limits.current"], 4);
  });
});

describe("in manual mode on servos", () => {
  function tilted(model, x, y) {
    const rig = rigWith(model);
    rig.supervisor.start("manual", 0);
    advanceUntil(rig, () => rig.supervisor.mode === "manual");
    rig.supervisor.manual.aim(x, y);
    return rig;
  }

  test("a sticky ball under a slight tilt is no trip, and the plate tilts no further than it is told", () => {
    const rig = tilted(variant("servo", { mechanics: { rollingFriction: 0.1 } }), 0.004, 0);
    carryBall(rig, [0.05, 0], ([position]) => Object.assign(rig.hardware.physics.axes[0], { position }));
    rig.advance(60_000);
    expect([rig.supervisor.mode, rig.hardware.physics.axes[0].position]).toEqual(["manual", 0.05]);
    expect(rig.supervisor.plate.axes[0].command).toBeCloseTo(0.004, 6);
  });

  test("nor is a ball that a round rim holds against a steep tilt along both axes", () => {
    const rig = tilted(PRESETS["three-arm"], 1, 1);
    rig.advance(30_000);
    expect(rig.supervisor.mode).toBe("manual");
  });

  test("a ball that lies still under a steep tilt is one", () => {
    const rig = tilted(variant("servo", { settings: { "limits.angle": 0.25 } }), 1, 0);
    Object.assign(rig.hardware.physics.axes[0], { jammed: true, angle: 0, velocity: 0 });
    rig.advance(10_000);
    expect(latchOf(rig).fault).toBe("no-response");
  });
});
