// The examples that lend a rig to ballplate: a program in Python, and a sketch.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { tempFile, tempFolder } from "../support/cli.js";
import { missing, runIn, STRICT } from "../support/compilers.js";
import { until } from "../support/live.js";

/** The example with its functions filled in. The motors' calls show on standard error. */
function startProgram({
  find = "time.sleep(0.02); return (-0.0123, 1e-7)",
  set = 'print("set", *places, file=sys.stderr)',
} = {}) {
  const text = readFileSync("examples/my_rig.py", "utf8")
    .replace(/raise NotImplementedError\(".*find_ball.*/, find)
    .replace(/raise NotImplementedError\(".*set_motors.*/, set)
    .replace(/"""Takes the power off.*/, 'print("off", file=sys.stderr)');
  const child = spawn("python3", [tempFile("my_rig.py", text)]);
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed)) child[name].on("data", (part) => (printed[name] += part));
  child.stdin.on("error", () => undefined);
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, printed, done: once(child, "close") };
}

test("the program sends sightings, obeys places, and lets go when told, in a silence and at the end", async ({
  skip,
}) => {
  skip(Boolean(missing.python), missing.python);
  const { child, printed, done } = startProgram();
  const says = (text) => until(() => printed.stderr.endsWith(text));
  await Promise.all([says("off\n"), until(() => printed.stdout.startsWith("$-0.0123,1e-07\n"))]);
  child.stdin.write("@0.12,-0.5,0\n");
  await says("set 0.12 -0.5 0.0\noff\n");
  const driving = setInterval(() => child.stdin.write("@1,1,1\n"), 20);
  await says("set 1.0 1.0 1.0\n").finally(() => clearInterval(driving));
  child.stdin.end();
  expect([await done, printed.stderr.endsWith("1.0\noff\n")]).toEqual([[0, null], true]);
});

test.for([
  ["camera", { find: "time.sleep(0.5); raise OSError('broken')" }],
  ["motor", { set: "raise OSError('broken')" }],
])("the program lets go and ends when its %s fails", async ([, functions], { skip }) => {
  skip(Boolean(missing.python), missing.python);
  const { child, printed, done } = startProgram(functions);
  const driving = setInterval(() => child.stdin.write("@1,1\n"), 20);
  await done.finally(() => clearInterval(driving));
  expect(printed.stderr).toContain("OSError: broken");
  expect(printed.stderr.match(/^(set|off)/gm).at(-1)).toBe("off");
});

test.for([
  ["servos", 0, "1548 1300 0 0 0", "1900 1100 0 0 0"],
  ["steppers", 1, "0 0 347 155 1", "0 0 620 0 1"],
])("the sketch reads a panel, places its %s, and lets go", ([, steppers, first, second], { skip }) => {
  skip(Boolean(missing.c), missing.c);
  const folder = tempFolder();
  const fakes = resolve("test/examples/sketch");
  const flags = [`-DSTEPPERS=${steppers}`, "-I", fakes, "-include", "Arduino.h", "-x", "c++"];
  runIn(folder, "c++", [...STRICT, ...flags, resolve("examples/my_rig/my_rig.ino"), "-o", "sketch"]);
  const off = "0 0 0 0 0";
  const steps = [
    ["30 0 0 0 ~", `$none ${off}`],
    ["30 1 300 812 @0.12,-0.5~", `$300,812 ${first}`],
    // Lines that are cut, spoilt or out of range move nothing.
    [`30 1 5 6 @1~@1,1,1~@2,0~@nan,0~@0.5,x~1,1~@${"1".repeat(99)}~`, `$5,6 ${first}`],
    ["400 1 5 6 @0.3,0.@1,-1~", `$5,6 ${second}`],
    ["30 1 5 6 @off~", `$5,6 ${off}`],
    ["450 1 5 6 @1,-1~", `$5,6 ${second}`],
    ["100 0 5 6 ~", `$none ${off}`],
  ];
  const printed = runIn(folder, "./sketch", [], steps.map(([command]) => `${command}\n`).join(""));
  expect(printed.trim().split("\n")).toEqual(steps.map(([, state]) => state));
});
