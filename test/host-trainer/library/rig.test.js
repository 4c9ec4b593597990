import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openRig, PRESETS, RigError } from "../../../host-trainer/index.js";
import { Rig } from "../../../host-trainer/library/rig.js";
import { RigSession } from "../../../host-trainer/link/rig-session.js";
import { timeLimit } from "../../../host-trainer/node/time-limit.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { ballplate, tempFolder } from "../../support/cli.js";
import { learnedGains, rigWith } from "../../support/rigs.js";

const gains = await learnedGains(PRESETS.servo);
const pd = ({ position, velocity, target }) =>
  [0, 1].map((i) => 0.8 * (target[i] - position[i]) - 0.5 * velocity[i]);

/** A rig whose insides the test can see. `pace` is how many times faster than real time it runs, if it does by itself. */
async function bench({ model = PRESETS.servo, stored = gains, pace, onEvent } = {}) {
  const simulated = rigWith(model, stored);
  const session = await RigSession.open(simulatedTransport(simulated, pace && (() => pace)));
  const rig = new Rig(session, { timeLimit, onEvent, close: () => Promise.resolve() });
  onTestFinished(() => rig.close());
  return { rig, simulated, isOn: () => simulated.supervisor.powered };
}

function simFile() {
  const file = join(tempFolder(), "sim.json");
  vi.stubEnv("BALLPLATE_SIM", file);
  onTestFinished(() => vi.unstubAllEnvs());
  return file;
}

describe("drive", () => {
  test("calls the controller once a step, needs no gains, and scores what it saw", async () => {
    const { rig, simulated, isOn } = await bench({ stored: null });
    const seen = [];
    const result = await rig.drive((now) => (seen.push(now), pd(now)), { target: [0.03, -0.02], seconds: 8 });
    const { dt } = await rig.facts();
    expect(seen.map(({ time }) => Math.round(time / dt))).toEqual(
      Array.from({ length: 8 / dt }, (_, k) => k),
    );
    expect(seen[50].command[0]).toBeCloseTo(pd(seen[49])[0], 6);
    const errors = seen.map(({ position: p, target: t }) => Math.hypot(p[0] - t[0], p[1] - t[1]));
    expect(result).toMatchObject({
      seconds: 8,
      maxError: expect.closeTo(Math.max(...errors), 6),
      failure: undefined,
    });
    expect(simulated.hardware.physics.axes[0].position).toBeCloseTo(0.03, 1.7);
    expect([isOn(), (await rig.status()).path]).toEqual([false, PRESETS.servo.settings["loop.path"]]);
  });

  test.each([
    ["throws", () => JSON.parse("{"), "controller-threw", "JSON"],
    ["rejects", () => Promise.reject(new Error("No model.")), "controller-threw", "No model."],
    [
      "loops for ever",
      () => {
        for (;;);
      },
      "controller-hung",
      "endless loop",
    ],
    ["waits for ever", () => new Promise(() => undefined), "controller-hung", "within 300 ms"],
    ["returns NaN", () => [0, NaN], "controller-output", "returned [0, NaN]"],
    ["returns one number", () => 0.1, "controller-output", "returned 0.1"],
    ["returns nothing", () => undefined, "controller-output", "returned undefined"],
    ["returns text", () => ["0", "0"], "controller-output", "two finite numbers"],
  ])("a controller that %s ends with the motors off and its own error", async (_, broken, code, words) => {
    const { rig, isOn } = await bench();
    const run = rig.drive((now) => (now.time < 1 ? pd(now) : broken()), { path: "circle", timeoutMs: 300 });
    await expect(run).rejects.toMatchObject({
      code,
      message: expect.stringContaining(words),
      details: { time: "1" },
    });
    expect(isOn()).toBe(false);
    expect((await rig.drive(pd, { seconds: 1 })).failure).toBeUndefined();
  });

  test.each(Object.keys(PRESETS))(
    "on %s, the wildest commands stay within the limits, and end the run",
    async (name) => {
      const { rig, isOn } = await bench({ model: PRESETS[name], stored: null });
      const { commandLimit } = await rig.facts();
      const { failure, run } = await rig.drive(() => [1e300, -1e300], { path: "circle" });
      expect(failure).toMatch(/rim|edge|let go|lost/);
      expect(Math.max(...run.axes.x.command.map(Math.abs))).toBeLessThanOrEqual(Math.fround(commandLimit));
      expect(isOn()).toBe(false);
    },
  );

  test("a trip is an error that names the way out, and not a poor score", async () => {
    const { rig, simulated } = await bench();
    const tripping = (now) => (now.time === 1 && simulated.supervisor.trip("angle"), pd(now));
    await expect(rig.drive(tripping)).rejects.toMatchObject({
      code: "faulted",
      details: { fault: "angle" },
      message: expect.stringContaining("rig.stop({ clear: true })"),
    });
    expect(await rig.stop({ clear: true })).toEqual({ mode: "idle", fault: "none" });
  });

  test("null ends it early, and aim moves its target", async () => {
    const { rig } = await bench();
    let last;
    async function controller(now) {
      if (now.time === 1) await rig.aim(0.04, 0);
      return (last = now).time < 6 ? pd(now) : null;
    }
    expect((await rig.drive(controller, { target: [0, 0] })).seconds).toBeCloseTo(6, 1);
    expect(last.target[0]).toBeCloseTo(0.04, 3);
  });
});

test.each([undefined, 20])("at a pace of %s, a stop, a signal and a close each end a call", async (pace) => {
  const abort = new AbortController();
  for (const end of [(rig) => rig.stop(), () => abort.abort(), (rig) => rig.close()]) {
    const { rig, isOn } = await bench({ pace });
    const signal = abort.signal.aborted ? undefined : abort.signal;
    const run = rig.measure({ seconds: 3000, signal }).catch((error) => error);
    for await (const { onPath } of rig.samples()) if (onPath) break;
    await expect(rig.track("step")).rejects.toMatchObject({ code: "busy" });
    expect((await rig.status()).mode).toBe("track");
    await end(rig);
    expect([(await run).code, isOn()]).toEqual(["interrupted", false]);
  }
});

test("gains on trial are measured, and not stored", async () => {
  const { rig } = await bench({ stored: null });
  await expect(rig.measure()).rejects.toMatchObject({
    code: "no-gains",
    message: expect.stringContaining("rig.retrain()"),
  });
  expect((await rig.measure({ gains, path: "circle", seconds: 5 })).rmsError).toBeLessThan(0.003);
  expect((await rig.status()).stored.gains).toBeNull();
  await rig.flash(gains);
  await rig.aim(0.03, -0.02);
  for await (const { time, position } of rig.samples()) {
    if (time < 5) continue;
    expect(position).toEqual([expect.closeTo(0.03, 2), expect.closeTo(-0.02, 2)]);
    break;
  }
});

test("on a plate with no rim, the user is asked for the ball, and to take it", async () => {
  const asked = [];
  const { rig } = await bench({
    model: PRESETS.stepper,
    stored: null,
    onEvent: (event) => asked.push(event),
  });
  await rig.drive(pd, { target: [0, 0], seconds: 1 });
  expect(asked[0].request).toBe("place");
  expect(asked.at(-1)).toEqual({
    code: "hand",
    request: "remove",
    message: "Take the ball off the plate.",
    warning: false,
  });
});

test.each([
  [(rig) => rig.aim(30, -20), "It is in metres"],
  [(rig) => rig.aim(NaN, 0), "two numbers"],
  [(rig) => rig.track("cirle"), "circle"],
  [(rig) => rig.track("circle", { size: 500 }), "up to a size of"],
  [(rig) => rig.drive([0, 0]), "is a function"],
  [(rig) => rig.drive(pd, { seconds: -1 }), "`seconds` must be"],
  [(rig) => rig.drive(pd, { path: "step", target: [0, 0] }), "not both"],
  [(rig) => rig.setUp(), "`yes: true`"],
])("%s is refused before anything moves", async (call, words) => {
  const { rig, isOn } = await bench();
  await expect(call(rig)).rejects.toMatchObject({ exitCode: 2, message: expect.stringContaining(words) });
  expect(isOn()).toBe(false);
});

describe("openRig", () => {
  test("has the status of the CLI, keeps other commands out, and lets their stop in", async () => {
    simFile();
    const printed = JSON.parse((await ballplate("status", "--port", "sim", "--json")).stdout);
    const rig = await openRig({ port: "sim" });
    onTestFinished(() => rig.close());
    const status = await rig.status();
    expect([Object.keys(status), status.stored]).toEqual([Object.keys(printed), printed.stored]);
    await expect(openRig({ port: "sim" })).rejects.toMatchObject({ code: "in-use" });

    const recording = rig.record({ seconds: 7000 }).catch((error) => error);
    expect((await ballplate("stop", "--port", "sim")).stdout).toBe("The motors are off.\n");
    expect(await recording).toMatchObject({ code: "interrupted", details: { by: "stop" } });
    await rig.close();
    await expect(rig.status()).rejects.toBeInstanceOf(RigError);
    expect((await ballplate("status", "--port", "sim")).code).toBe(0);
  });

  test("a setup for another preset that is abandoned leaves the simulated rig as it was", async () => {
    simFile();
    const rig = await openRig({ port: "sim" });
    onTestFinished(() => rig.close());
    await rig.flash(await learnedGains(PRESETS.lab));
    const abort = new AbortController();
    const setup = rig.setUp({
      yes: true,
      preset: "touch",
      signal: abort.signal,
      onEvent: () => abort.abort(),
    });
    await expect(setup).rejects.toMatchObject({ code: "interrupted" });
    expect((await rig.measure({ path: "circle", seconds: 2 })).failure).toBeUndefined();
  });

  test("that fails lets go of the rig, and changes nothing", async () => {
    const file = simFile();
    writeFileSync(file, "{");
    for (let tries = 2; tries > 0; tries--)
      await expect(openRig({ port: "sim" })).rejects.toMatchObject({ exitCode: 2 });
    expect(readFileSync(file, "utf8")).toBe("{");
    await expect(openRig({ port: `${file}.none` })).rejects.toMatchObject({ code: "no-rig" });
    expect(existsSync(`${file}.none`)).toBe(false);
  });
});
