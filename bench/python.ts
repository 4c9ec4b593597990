// How many steps a second a Python script gets from the simulator: `npm run bench:python`.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { packageRoot } from "../host-trainer/files/package.js";
import { PRESET_NAMES } from "../host-trainer/files/rig-presets.js";
import { printTable } from "./table.js";

const LEAST_STEPS_A_SECOND = 1000;
/** Ten runs of 20 s, each with its homing and its way to the path, in `drive` and in the environment. */
const SCRIPT = `
import sys, time, ballplate

def pd(position, velocity, angle, rate, is_current):
    tilt = -0.5 * position - 0.35 * velocity
    return 200 * (tilt - angle) - 30 * rate if is_current else tilt

def drive():
    with ballplate.Rig(preset=sys.argv[1]) as rig:
        facts = rig.facts()
        law = lambda now: [
            pd(now.position[i], now.velocity[i], now.angle[i], now.rate[i], facts.command_unit == "A") for i in (0, 1)
        ]
        return sum(rig.drive(law, target=(0, 0), seed=seed).seconds / facts.dt for seed in range(10))

def environment():
    steps = 0
    with ballplate.BallPlateEnv(preset=sys.argv[1], target=(0, 0)) as env:
        for seed in range(10):
            (seen, _), ended = env.reset(seed=seed), False
            facts = env.rig.facts()
            while not ended:
                position, velocity = seen[0:2] * facts.half_widths, seen[2:4] * facts.half_widths
                command = pd(position, velocity, seen[8:10], seen[10:12], facts.command_unit == "A")
                seen, _, terminated, truncated, _ = env.step(command / facts.command_limit)
                steps, ended = steps + 1, terminated or truncated
    return steps

for work in [drive] + [environment] * ("gymnasium" in sys.modules):
    start = time.perf_counter()
    print(round(work() / (time.perf_counter() - start)))
`;

const env = {
  ...process.env,
  PYTHONPATH: join(packageRoot(), "examples"),
  PYTHONDONTWRITEBYTECODE: "1",
  BALLPLATE: join(packageRoot(), "dist/host-trainer/cli/main.js"),
};
const rows = PRESET_NAMES.map((preset) => {
  const python = process.env.BALLPLATE_PYTHON || "python3";
  const rates = execFileSync(python, ["-c", SCRIPT, preset], { env, encoding: "utf8" }).trim().split("\n");
  if (rates.some((rate) => Number(rate) < LEAST_STEPS_A_SECOND)) process.exitCode = 1;
  return [preset, rates[0], rates.at(1) ?? "no Gymnasium"];
});
printTable("Steps a second from Python", ["Preset", "drive", "BallPlateEnv"], rows);
