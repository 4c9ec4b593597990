import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { parseLog, PRESETS, recordOnSimulator, scoreRun, simulate, train } from "../host-trainer/index.js";
import { tempFolder } from "./support/cli.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

test("the library's example runs, and it and programs for the first release type-check against the exports", async () => {
  const folder = tempFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/ballplate"), "junction");
  writeFileSync(
    join(folder, "example.mts"),
    /```ts\n([^]*?)```/.exec(readFileSync("docs/library.md", "utf8"))[1],
  );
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

test.each(PAGES)("every link in %s leads to a file", (page) => {
  const targets = [...readFileSync(page, "utf8").matchAll(/\]\((?!https:|#)([^)#]+)/g)].map(
    ([, target]) => target,
  );
  expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
});
