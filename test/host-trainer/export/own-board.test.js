import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startBallplate, tempFolder } from "../../support/cli.js";
import { missing, runIn, STRICT } from "../../support/compilers.js";

const PAGE = readFileSync("docs/own-board.md", "utf8");
const samples = (language) =>
  [...PAGE.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map(([, code]) => code);

test("the page's sketches and commands lead from a shaken run to a ball on its path", async ({ skip }) => {
  skip(Boolean(missing.c ?? missing.python), missing.c ?? missing.python);
  const folder = tempFolder();
  cpSync("test/host-trainer/export/programs", folder, { recursive: true });
  const [declarations] = samples("cpp");
  const run = (name) => {
    const sketch = readFileSync(`examples/${name}/${name}.ino`, "utf8");
    writeFileSync(join(folder, "sketch.cpp"), `#include "Arduino.h"\n${declarations}${sketch}`);
    runIn(folder, "c++", [...STRICT, "sketch.cpp", "-o", "sketch"]);
    const { stdout, stderr } = spawnSync(join(folder, "sketch"), { encoding: "utf8" });
    const places = stderr.trim().split("\n");
    return { stdout, places: places.map((line) => line.split(" ").map(Number)) };
  };

  const shaken = run("shaken_log");
  expect(Math.max(...shaken.places.flat().map(Math.abs))).toBeLessThan(0.12);
  writeFileSync(join(folder, "log.csv"), shaken.stdout);
  for (const line of samples("sh")[1].trim().split("\n")) {
    const { code, stderr } = await startBallplate(folder, ...line.split(" ").slice(1)).done;
    expect(code, stderr).toBe(0);
  }

  // The sketch starts anew after the camera was covered, at 20.44 s.
  const { places } = run("follow_circle");
  expect(Math.max(...places.flat().map(Math.abs))).toBeLessThan(0.12);
  const errors = places.slice(300).map(([x, y], i) => {
    const angle = (2 * Math.PI * (30 + i / 10 - 20.44)) / 7;
    return Math.hypot(x - 0.06 * Math.cos(angle), y - 0.06 * Math.sin(angle));
  });
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.003);

  cpSync("examples/hold_centre.py", join(folder, "hold.py"));
  const end = runIn(folder, "python3", ["-B", "hold.py"]).split(" ").map(Number);
  expect([end.length, Math.hypot(...end) < 0.001]).toEqual([2, true]);
});
