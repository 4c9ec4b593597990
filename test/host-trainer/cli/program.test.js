import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatGainsFile, PRESETS, recordOnSimulator } from "../../../host-trainer/index.js";
import { ballplate, succeed, tempFile, tempFolder } from "../../support/cli.js";
import { learnedGains } from "../../support/rigs.js";

const { stdout: help } = await ballplate("--help");
const COMMANDS = [...help.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);

test.each(COMMANDS)("%s has help with an example, and a section in the manual", async (name) => {
  const { code, stdout } = await ballplate(name, "--help");
  expect([code, stdout]).toEqual([0, expect.stringContaining(`Example:\n  ballplate ${name}`)]);
  expect(readFileSync("docs/reference/commands.md", "utf8")).toContain(`\`${name}`);
});

test("a bad argument is exit 2, and still one JSON value", async () => {
  const { code, stdout } = await ballplate("simulate", "--json");
  expect([code, JSON.parse(stdout).exitCode]).toEqual([2, 2]);
});

test("init keeps a file that exists", async () => {
  const path = tempFile("rig.yaml", "mine");
  expect([(await ballplate("init", path)).code, readFileSync(path, "utf8")]).toEqual([2, "mine"]);
});

test("demo tracks a rectangle, and simulate runs its gains on any path", async () => {
  const folder = tempFolder();
  const demo = await succeed(folder, "demo");
  expect([demo.seconds, demo.rmsError < 0.01]).toEqual([30, true]);
  expect(readFileSync(demo.report, "utf8")).toContain("A run on the simulated rig");
  expect((await succeed(folder, "simulate", demo.gains, "--seed", 2)).cost).toBe(demo.cost);
  for (const path of ["setpoint", "step", "composite", "circle", "figure-eight"]) {
    const { stdout } = await ballplate("simulate", demo.gains, "--path", path, "--json");
    expect(JSON.parse(stdout).rmsError).toBeLessThan(0.025);
  }

  const gains = JSON.parse(readFileSync(demo.gains, "utf8"));
  gains.axes.x.state[0] *= -1;
  writeFileSync(join(folder, "wrong.json"), JSON.stringify(gains));
  expect(await ballplate("simulate", join(folder, "wrong.json"))).toMatchObject({ code: 3, stdout: "" });
});

test.each(["data", "paper"])(
  "train --json gives the weights of the law that runs, by name: %s",
  async (method) => {
    const log = tempFile("log.csv", await recordOnSimulator(PRESETS.lab));
    // The estimate of a disturbance would add to the full law's gains.
    const options = ["--method", method, ...(method === "data" ? ["--no-offset"] : [])];
    const { stdout } = await ballplate("train", log, "--out", `${log}.json`, ...options, "--force", "--json");
    const { gains, axes } = JSON.parse(stdout);
    const { law, weights, history, change, iterations } = axes.x.qFunction;
    expect([change.length, history["u*s"].length, history["u*s"].at(-1)]).toEqual([
      iterations,
      iterations + 1,
      weights["u*s"],
    ]);
    expect(change.at(-1)).toBeLessThan(1e-4);
    // The greedy policy's gain on a quantity is its weight with the command, over that of the command's square.
    const gainOn = (name) => weights[`u*${name}`] / weights["u*u"];
    if (method === "paper") {
      const { state, reference, offset } = gains.axes.x;
      const scaled = ["s", "v", "alpha", "omega", "p2", "p1", "p0"].map((name) => 10 * gainOn(name));
      expect([law, Object.keys(weights).length]).toEqual(["plain", 45]);
      expect([...scaled, gainOn("1")]).toEqual(
        [...state, ...reference, offset].map((gain) => expect.closeTo(gain, 6)),
      );
    } else {
      const names = Object.keys(weights).slice(1);
      const both = await ballplate("train", log, "--out", `${log}.json`, "--json");
      expect(JSON.parse(both.stdout)).toMatchObject({
        gains: { axes: { x: {} } },
        axes: { x: { qFunction: { law } } },
      });
      expect([law, names.slice(0, 5)]).toEqual([
        "full",
        ["u*s", "u*alpha", "u*s_f1", "u*alpha_f1", "u*u_f1"],
      ]);
      const { position, angle, command } = gains.law.x;
      expect(["s", "s_f2", "alpha", "alpha_f1", "u_f3"].map(gainOn)).toEqual(
        [position[0], position[2], angle[0], angle[1], command[2]].map((gain) => expect.closeTo(gain, 2)),
      );
    }
  },
);

test("simulate --record keeps the run as the rig saw it, for diagnose", async () => {
  const gains = tempFile("gains.json", formatGainsFile(await learnedGains(PRESETS.servo)));
  const record = join(tempFolder(), "run.csv");
  const simulated = await ballplate(
    "simulate",
    gains,
    "--path",
    "circle",
    "--seconds",
    10,
    "--record",
    record,
    "--json",
  );
  const seen = JSON.parse((await ballplate("diagnose", record, "--json")).stdout);
  expect(seen).toMatchObject({ path: "circle", seconds: expect.closeTo(10, 0) });
  expect(seen.rmsError).toBeCloseTo(JSON.parse(simulated.stdout).rmsError, 2.7);
  expect((await ballplate("simulate", gains, "--record", gains)).code).toBe(2);
});
