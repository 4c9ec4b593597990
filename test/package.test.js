import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { parseLog, PRESETS, recordOnSimulator, scoreRun, simulate, train } from "../host-trainer/index.js";
import { builtProgram, tempFolder } from "./support/cli.js";
import { missingPython, pythonEnvironment } from "./support/python.js";

const blocksIn = (page, ...languages) =>
  [...readFileSync(page, "utf8").matchAll(/```(\w+)\n([^]*?)```/g)].filter(([, name]) =>
    languages.includes(name),
  );

test("the library's example runs, and it and programs for the first release type-check against the exports", async () => {
  const folder = tempFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/ballplate"), "junction");
  writeFileSync(join(folder, "example.mts"), blocksIn("docs/reference/library.md", "ts")[1][2]);
  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  const programs = ["released-rig", "released-training"].map((name) => {
    copyFileSync(`test/slips/${name}.ts`, join(folder, `${name}.mts`));
    return `${name}.mts`;
  });
  node(
    resolve("node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "example.mts",
    ...programs,
  );

  const log = parseLog(await recordOnSimulator(PRESETS.lab, { seconds: 48, seed: 1 }));
  const run = simulate(train(log, { R: 0.027 }).gains, PRESETS.lab, { path: "circle", seconds: 20 });
  expect(node("example.mjs")).toBe(`${(1000 * scoreRun(run).rmsError).toFixed(1)} mm RMS\n`);
});

/** The package's files, in a project that has only what it depends on. */
function installed() {
  const folder = tempFolder();
  const { files, dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  for (const path of ["package.json", ...files])
    cpSync(path, join(folder, "node_modules/ballplate", path), { recursive: true });
  for (const name of Object.keys(dependencies))
    symlinkSync(resolve("node_modules", name), join(folder, "node_modules", name), "junction");
  return folder;
}

test("a rig is set up, taught and driven from an installed package", () => {
  const folder = installed();
  const node = (...args) => execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  writeFileSync(join(folder, "manual.mts"), blocksIn("docs/reference/library.md", "ts")[0][2]);
  node(resolve("node_modules/typescript/bin/tsc"), "--strict", "--module", "nodenext", "manual.mts");
  const [learned, own] = node("manual.mjs").split(" mm\n").map(Number);
  expect([learned < 4, own > learned]).toEqual([true, true]);

  rmSync(join(folder, "ballplate-sim.json"));
  const script = `import { openRig } from "ballplate";
    const rig = await openRig({ port: "sim" });
    await rig.setUp({ yes: true });
    await rig.retrain();
    await rig.track("circle");
    await rig.aim(0.03, -0.02);
    let first;
    for await (first of rig.samples()) break;
    const still = ({ velocity }) => velocity.map((speed) => -0.5 * speed);
    const { seconds } = await rig.drive(still, { path: "circle", seconds: 2 });
    const { mode } = await rig.status();
    await rig.stop();
    await rig.close();
    console.log(JSON.stringify([first.target, seconds, mode]));`;
  expect(JSON.parse(node("--input-type=module", "--eval", script))).toEqual([
    [0.03, -0.02].map((metres) => expect.closeTo(metres, 3)),
    2,
    "idle",
  ]);
});

test.skipIf(missingPython)(
  "the Python example and the lab exercise run as written, and end as they say",
  () => {
    const cwd = tempFolder();
    symlinkSync(builtProgram(), join(cwd, "ballplate"));
    const { PATH } = pythonEnvironment();
    const options = { cwd, env: { ...process.env, PATH: `${cwd}:${PATH}` }, encoding: "utf8", stdio: "pipe" };
    let printed;
    for (const [, language, text] of blocksIn("docs/own-controller.md", "sh", "python")) {
      if (language === "python") writeFileSync(join(cwd, "mine.py"), text);
      else printed = execFileSync("sh", ["-ec", text], options);
    }
    expect(printed).toMatch(
      /closest was auto.json .*, then python3 mine.py .*, then PID .*, then paper.json/,
    );
    expect(
      execFileSync("python3", ["-c", blocksIn("docs/reference/library.md", "python")[0][2]], options),
    ).toMatch(/^\d\.\d mm/);
  },
);
