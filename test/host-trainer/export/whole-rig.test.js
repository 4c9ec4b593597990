// The export of a backup, in closed loop: from a simulated camera's raw sightings to the servos' places.
import { spawn } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { Plant } from "../../../bench/ports/plant.js";
import { formatGainsFile } from "../../../host-trainer/files/gains-format.js";
import { formatRigFile } from "../../../host-trainer/files/rig-format.js";
import { SightingLines } from "../../../host-trainer/link/sightings.js";
import { project } from "../../../host-trainer/simulator/optics.js";
import { miswired, PRESETS } from "../../../host-trainer/simulator/presets.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { bent } from "../../../shared/lens.js";
import { commandLimit, mixingOf } from "../../../shared/mixing.js";
import { cornerPixels } from "../../../shared/settings.js";
import { ballplate, tempFolder } from "../../support/cli.js";
import { missing, runIn, STRICT } from "../../support/compilers.js";
import { hostModel } from "../../support/ports.js";
import { learnedGains } from "../../support/rigs.js";

const [RISING, NO_BALL, CATCHING, APPROACHING, ON_PATH] = [0, 1, 2, 3, 4];
const LENS = { column: 150, row: 125, barrel: 0.08 };
const SCALE = 1000;

function backupOf(settings, gains) {
  const folder = tempFolder();
  cpSync("test/host-trainer/export/programs", folder, { recursive: true });
  mkdirSync(join(folder, "backup"));
  writeFileSync(join(folder, "backup/rig.yaml"), formatRigFile(settings));
  writeFileSync(join(folder, "backup/gains.json"), formatGainsFile(gains));
  return folder;
}

const exportIn = (folder, to, ...more) =>
  ballplate(
    "export",
    join(folder, "backup"),
    "--to",
    to,
    "--out",
    join(folder, to === "c" ? "controller.h" : "controller.py"),
    ...more,
  );

/** Gives a function from a sighting to the state and the places. */
async function start(folder, to) {
  const { code, stderr } = await exportIn(folder, to);
  expect(code, stderr).toBe(0);
  if (to === "c") {
    runIn(folder, "c++", [...STRICT, "-x", "c++", "-fsyntax-only", "control.c"]);
    runIn(folder, "cc", [...STRICT, "-std=c99", "control.c", "-o", "control", "-lm"]);
  }
  const child =
    to === "c"
      ? spawn("./control", { cwd: folder })
      : spawn("python3", ["-B", "control.py"], { cwd: folder });
  onTestFinished(() => void child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return async (pixel) => {
    child.stdin.write(pixel ? `1 ${pixel.join(" ")}\n` : "0 0 0\n");
    return (await lines.next()).value.split(" ").map(Number);
  };
}

test.for(["three-arm", "servo"])(
  "C and Python alike take the %s rig from rest to a circle, through upsets",
  async (preset, { skip }) => {
    skip(Boolean(missing.c ?? missing.python), missing.c ?? missing.python);
    const model = miswired(hostModel(preset));
    // The sensor has a lens, and counts in units of a thousand pixels.
    const settings = { ...trueSettings(model), "calibration.sensorScale": SCALE, "servos.rest1": "min" };
    for (const corner of ["frontLeft", "frontRight", "backRight", "backLeft"]) {
      const keys = ["column", "row"].map((part) => `calibration.${corner}.${part}`);
      [settings[keys[0]], settings[keys[1]]] = bent(
        LENS,
        keys.map((key) => settings[key]),
      );
    }
    for (const part of Object.keys(LENS)) settings[`calibration.lens.${part}`] = LENS[part];
    const folder = backupOf(settings, await learnedGains(hostModel(preset)));
    const [inC, inPython] = [await start(folder, "c"), await start(folder, "python")];

    const plant = new Plant(model);
    const lines = new SightingLines();
    const [states, errors] = [[], []];
    let [pixel, last] = [undefined, [-1, 0, 0]];
    for (let k = 0; k < 1100; k++) {
      plant.hardware.camera.covered = (k >= 400 && k < 403) || (k >= 600 && k < 630);
      let raw = pixel && bent(LENS, pixel).map((part) => part / SCALE);
      if (k === 450) raw = [raw[0] + 0.06, raw[1]];
      if (k === 460) raw = ["nan", "inf"];
      if (k === 470) raw = [9, 9];
      const [[state, ...places], twin] = await Promise.all([inC(raw), inPython(raw)]);
      expect(twin).toEqual([state, ...places.map((place) => expect.closeTo(place, 2))]);
      if (state === RISING)
        expect(Math.max(...places.map((place, i) => Math.abs(place - last[i])))).toBeLessThan(0.045);
      if (states.at(-1) !== state) states.push(state);
      plant.setPulses(plant.pulsesFor((last = places)));
      const angle = (2 * Math.PI * k * 0.04) / 7;
      const [x, y] = plant.hardware.physics.axes.map(({ position }) => position);
      if ((k > 350 && k < 600) || k > 950)
        errors.push(Math.hypot(x - 0.05 * Math.cos(angle), y - 0.05 * Math.sin(angle)));
      pixel = (lines.sightingsIn(plant.advance(40)).at(-1) ?? { pixel }).pixel;
    }
    const again = [NO_BALL, CATCHING, APPROACHING, ON_PATH];
    expect(states).toEqual([RISING, ...again, ...again]);
    expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(0.003);
  },
);

test("whatever the sightings, the tilt and its rate keep to the rig file's limits", async ({ skip }) => {
  skip(Boolean(missing.c), missing.c);
  const settings = { ...trueSettings(hostModel("three-arm")), "limits.angle": 0.1, "limits.rate": 0.5 };
  const step = await start(backupOf(settings, await learnedGains(hostModel("three-arm"))), "c");
  const [a, b] = mixingOf(settings);
  const [corner, , opposite] = cornerPixels(settings);
  let [last, steepest] = [[0, 0], 0];
  for (let k = 0; k < 600; k++) {
    const share = 0.5 + 0.3 * Math.sin(k / 6);
    const [state, ...places] = await step(corner.map((at, i) => at + share * (opposite[i] - at)));
    if (state === RISING) continue;
    const [p, q] = [places[0] - a.level, places[1] - b.level];
    const tilt = [p * b.y - q * a.y, q * a.x - p * b.x].map((part) => part / (a.x * b.y - a.y * b.x));
    expect(Math.max(...tilt.map((part, i) => Math.abs(part - last[i])))).toBeLessThan(0.0201);
    steepest = Math.max(steepest, ...(last = tilt).map(Math.abs));
  }
  expect(steepest).toBeCloseTo(commandLimit(settings), 4);
});

test("the manual's loop takes the place of the example sketch's, and tilts against the ball", async ({
  skip,
}) => {
  skip(Boolean(missing.c), missing.c);
  const settings = trueSettings(hostModel("servo"));
  const folder = backupOf(settings, await learnedGains(hostModel("servo")));
  await exportIn(folder, "c");
  const sketch = readFileSync("examples/my_rig/my_rig.ino", "utf8").split("void loop()")[0];
  const [, loop] = /```c\n([^]*?)```/.exec(readFileSync("docs/own-board.md", "utf8"));
  cpSync("test/examples/sketch", folder, { recursive: true });
  writeFileSync(join(folder, "sketch.cpp"), `#include "Arduino.h"\n${sketch}${loop}`);
  runIn(folder, "c++", [...STRICT, "-I.", "sketch.cpp", "-o", "sketch"]);
  const [column, row] = project(hostModel("servo"), 0.05, -0.05).map(Math.round);
  const printed = runIn(folder, "./sketch", [], `500 0 0 0 ~\n500 1 ${column} ${row} ~\n`);
  const [level, tilted] = printed
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" ").map(Number));
  expect([tilted[0] < level[0] - 10, tilted[1] > level[1] + 10]).toEqual([true, true]);
});

test("it compiles for an Uno", async ({ skip }) => {
  skip(Boolean(missing.avr), missing.avr);
  const folder = backupOf(trueSettings(hostModel("three-arm")), await learnedGains(hostModel("three-arm")));
  await exportIn(folder, "c");
  runIn(folder, "avr-gcc", [...STRICT, "-std=c99", "-mmcu=atmega328p", "-Os", "control.c", "-o", "control"]);
  const [, flash, data, zeroed] = /(\d+)\s+(\d+)\s+(\d+)/
    .exec(runIn(folder, "avr-size", ["control"]))
    .map(Number);
  expect([flash < 16_000, data + zeroed < 600]).toEqual([true, true]);
});

test("a backup that cannot give a whole controller says why", async () => {
  const [settings, gains] = [trueSettings(hostModel("servo")), await learnedGains(hostModel("servo"))];
  const refusal = async (...backup) => (await exportIn(backupOf(...backup), "c")).stderr;
  expect(await refusal(hostModel("servo").settings, gains)).toContain("holds no calibration");
  expect(await refusal({ ...settings, "loop.stepMs": 20 }, gains)).toContain("for a step of 40 ms");
  expect(await refusal(settings, { dt: gains.dt, axes: { x: gains.axes.x } })).toContain("only one axis");
  const lab = backupOf(trueSettings(PRESETS.lab), await learnedGains(PRESETS.lab));
  expect((await exportIn(lab, "c")).stderr).toContain("only its law is exported");
  expect(readFileSync(join(lab, "controller.h"), "utf8")).not.toContain("ballplate_control");
});
