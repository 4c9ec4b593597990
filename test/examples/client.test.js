import { describe, expect, test } from "vitest";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { until } from "../support/live.js";
import { missingGymnasium, missingPython, startPython } from "../support/python.js";
import { rigWith } from "../support/rigs.js";
import { describeUnless } from "../support/sdk.js";
import { serveRig } from "../support/served-rig.js";

const HEAD = `
from ballplate import *
def pd(now):
    return [1.2 * (now.target[i] - now.position[i]) - 0.5 * now.velocity[i] for i in (0, 1)]
`;

async function shownBy(script) {
  const { code, stderr, lines } = await startPython(HEAD + script).done;
  expect([code, stderr]).toEqual([0, ""]);
  return lines;
}

describeUnless(describe, missingPython)("the Python client", () => {
  test("the same script drives the simulator, and a rig on a serial port", async () => {
    const rig = rigWith(PRESETS.servo);
    const { port } = await serveRig(rig);
    for (const where of ['preset="servo"', JSON.stringify(port)]) {
      const [[simulated, result, mode]] = await shownBy(`
with Rig(${where}) as rig:
    show(rig.facts().simulated, rig.drive(pd, target=(0.03, -0.02), seconds=3), rig.status().mode)`);
      expect([simulated, result.seconds, mode]).toEqual([where.startsWith("preset"), 3, "idle"]);
      expect(result.rms_error).toBeLessThan(0.008);
    }
    expect(rig.hardware.physics.axes[0].position).toBeGreaterThan(0.015);
  });

  test("it sets up, learns, tracks and watches, and tells of events", async () => {
    const [[kept, codes], [position], [error]] = await shownBy(`
codes = set()
with Rig("sim", on_event=lambda event: codes.add(event.code)) as rig:
    rig.set_up(yes=True)
    show(rig.retrain(R=10, out="out").kept, sorted(codes))
    rig.aim(0.03, -0.02)
    show(next(now for now in rig.samples() if now.time > 3).position)
    show(rig.measure(path="circle", seconds=5, gains="out/gains.json").rms_error)`);
    expect([kept, codes]).toEqual(["new", expect.arrayContaining(["stage", "searching"])]);
    expect(Math.hypot(position[0] - 0.03, position[1] + 0.02)).toBeLessThan(0.003);
    expect(error).toBeLessThan(0.006);
  });

  test("a controller that raises or returns NaN ends with the motors off, and errors have codes", async () => {
    expect(
      await shownBy(`
def attempt(work):
    try: work()
    except Exception as error: show(getattr(error, "code", type(error).__name__), rig.status().mode)
with Rig(preset="servo") as rig:
    attempt(lambda: rig.drive(lambda now: 1 / 0, path="circle"))
    attempt(lambda: rig.drive(lambda now: [0, float("nan")], path="circle"))
    attempt(lambda: rig.track("circle"))
    attempt(lambda: rig.measure(second=3))`),
    ).toEqual([
      ["ZeroDivisionError", "idle"],
      ["controller-output", "idle"],
      ["no-gains", "idle"],
      ["bad-input", "idle"],
    ]);
  });

  test("a rig that cannot be opened is an error with the cause", async () => {
    const { code, stderr } = await startPython(`${HEAD}Rig(rig="nowhere.yaml")`).done;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/BallplateError: .*nowhere\.yaml/)]);
  });

  test.each(["SIGINT", "SIGKILL"])(
    "a real rig stops when the script gets %s in a long call",
    async (signal) => {
      const rig = rigWith(PRESETS.servo);
      const { port, requests } = await serveRig(rig);
      const { child } = startPython(`${HEAD}Rig(${JSON.stringify(port)}).record(seconds=600)`);
      await until(() => rig.supervisor.powered);
      requests.length = 0;
      child.kill(signal);
      await until(() => !rig.supervisor.powered);
      expect(requests).toContain("stop");
    },
  );
});

describeUnless(describe, missingGymnasium)("the Gymnasium environment", () => {
  test("passes check_env with no warning, on a gimbal, on a plate with no rim and on --port sim", async () => {
    const script = `
import gymnasium, warnings
from gymnasium.utils.env_checker import check_env
warnings.simplefilter("error")
for where in ({"preset": "servo"}, {"preset": "stepper"}, {"port": "sim"}):
    with gymnasium.make("BallPlate-v0", **where) as env:
        check_env(env.unwrapped)
        show(env.observation_space.shape)`;
    expect(await shownBy(script)).toEqual([[[14]], [[14]], [[14]]]);
  });

  test("a good policy earns nearly 1 a step until the time is up, and a bad one ends at the rim", async () => {
    const [good, bad] = await shownBy(`
with BallPlateEnv(preset="servo", target=(0.03, 0), seconds=4) as env:
    for policy in (lambda o: 0.7 * (o[4:6] - o[0:2]) - 0.3 * o[2:4], lambda o: [1, 0]):
        observation, _ = env.reset(seed=1)
        rewards, terminated, truncated = [], False, False
        while not (terminated or truncated):
            observation, reward, terminated, truncated, info = env.step(policy(observation))
            rewards.append(reward)
        show(len(rewards), sum(rewards), terminated, truncated, info.get("failure"))`);
    expect(good).toEqual([100, expect.closeTo(98, -0.7), false, true, null]);
    expect(bad.slice(2)).toEqual([true, false, expect.stringMatching(/rim|let go/)]);
    expect(bad[1]).toBeLessThan(25);
  });
});
