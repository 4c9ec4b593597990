import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ballplate, succeed, tempFile, tempFolder } from "../../support/cli.js";

const { stdout: help } = await ballplate("--help");
const COMMANDS = [...help.matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, name]) => name);

test.each(COMMANDS)("%s has help with an example, and a section in the manual", async (name) => {
  const { code, stdout } = await ballplate(name, "--help");
  expect([code, stdout]).toEqual([0, expect.stringContaining(`Example:\n  ballplate ${name}`)]);
  expect(readFileSync("docs/commands.md", "utf8")).toContain(`\`${name}`);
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
