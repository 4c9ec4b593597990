import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { createController, exportLaw, readGainsFile } from "../../../host-trainer/index.js";
import { discretise } from "../../../host-trainer/learning/numerics/linear-model.js";
import { dot, tabulate } from "../../../host-trainer/learning/numerics/vectors.js";
import { sealOf, steeredAxes } from "../../../shared/gains.js";
import { clamp } from "../../../shared/numbers.js";
import { Random } from "../../../shared/random.js";
import { tempFolder } from "../../support/cli.js";
import { missing, runIn, STRICT } from "../../support/compilers.js";
import { optimum, randomPlant } from "../../support/plants.js";

const fixture = (name) => readGainsFile(`test/fixtures/gains-format-${name}.json`);
/** The full law alone: for a current-driven plate on x, and with friction for a servo on y. */
const FULL = fixture("2");
const PLAIN = { state: [53, 40, 167, 28], history: [], reference: [-53], offset: 2, horizon: 10, beta: 0.8 };
const noise = (count, seed) => {
  const random = new Random(seed);
  return tabulate(count, () => random.uniform(-0.1, 0.1));
};

const FORMATS = {
  "format 1": fixture("1"),
  "format 1 with a law": fixture("1-with-law"),
  "format 2": FULL,
  "a setpoint law with an integral, on y alone": { dt: 0.025, axes: { y: { ...PLAIN, integral: 9 } } },
  "plain gains that fill the room, beside a servo's": {
    dt: 0.01,
    axes: {
      x: { ...PLAIN, history: noise(16, 1), reference: [-34, -40, -53], horizon: 64, beta: 0.97 },
      y: { ...PLAIN, state: [-1, -0.5, 0, 0], history: [0.3], reference: [0.5, 1], offset: 1e-50 },
    },
  },
  "edited plain gains beside a law in force": {
    dt: 0.04,
    axes: { x: PLAIN, y: PLAIN },
    law: { x: { ...FULL.law.x, seal: 1 }, y: { ...FULL.law.x, seal: sealOf(PLAIN) } },
  },
  "a law that fills the room, beside the smallest": {
    dt: 0.1,
    axes: {},
    law: {
      x: {
        ...FULL.law.x,
        pole: 0.85,
        driftPole: 0.97,
        position: noise(13, 2),
        angle: noise(13, 3),
        command: noise(12, 4),
        drift: [0.3, -0.2, -0.01],
        rest: [0.02, -0.3],
        ahead: tabulate(24, (i) => 11 * i + 2),
        friction: -0.4,
        frictionAhead: 254,
      },
      y: { ...FULL.law.y, position: [1, 2], command: [0.1], ahead: [0], path: [-3], frictionAhead: 0 },
    },
  },
};

/** It moves, crawls so that friction is not saturated, and rests. */
const PATH = tabulate(900, (k) =>
  k < 500 ? 0.05 * (1 - Math.cos(k / 25)) : 0.03 + 1e-4 * Math.min(k - 500, 50),
);

/**
 * At each step `x ← plant · [x, applied] + push`. With a `limit`, the law's own saturated command is applied. With none
 * there is no plant, and each step is told what was applied, after its push. Gives each step's command, and 0 for a step
 * that is refused.
 */
function expected(gains, axis, { limit, plant, pushes }) {
  const law = createController(gains, axis);
  let [x, applied] = [[0, 0, 0, 0], 0];
  return pushes.map((push, k) => {
    x = limit ? plant.map((row, i) => push[i] + dot(row, [...x, applied])) : push.slice(0, 4);
    if (!push.every(Number.isFinite) && k > 0) return 0;
    const wanted = law.step(x, PATH.slice(k), limit ? applied : push[4]);
    applied = clamp(wanted, limit);
    return wanted;
  });
}

/** The same from the exported law, which must answer alike to a path that is a function and one that is an array. */
function trial(run, axis, { limit = 0, plant = new Array(20).fill(0), pushes }) {
  const input = [pushes.length, PATH.length, limit, plant, PATH, pushes].flat(2).join(" ");
  const lines = run(axis, input).trim().split("\n");
  const rows = lines.map((line) => line.split(" ").map(Number));
  expect(rows.map((row) => row[1])).toEqual(rows.map((row) => row[0]));
  return { commands: rows.map((row) => row[0]), refused: rows.flatMap((row, k) => (row[2] ? [k] : [])) };
}

function folderWith(gains, language) {
  const folder = tempFolder();
  cpSync("test/host-trainer/export/programs", folder, { recursive: true });
  writeFileSync(join(folder, language === "c" ? "gains.h" : "gains.py"), exportLaw(gains, language));
  return folder;
}

const PICKY = [...STRICT, "-Wconversion", "-Wdouble-promotion", "-Wshadow", "-Wfloat-equal"];
const RUNNERS = {
  c: (folder) => (axis, input) => {
    const names = [`-DSTEP=ballplate_step_${axis}`, `-DSTEP_ARRAY=ballplate_step_${axis}_array`];
    runIn(folder, "cc", ["-std=c99", ...PICKY, ...names, "loop.c", "-o", "loop"]);
    return runIn(folder, join(folder, "loop"), [], input);
  },
  python: (folder) => (axis, input) => runIn(folder, "python3", ["-B", "-S", "loop.py", axis], input),
};

/** The largest difference, as a share of the largest command. */
function miss(commands, truth) {
  expect(commands).toHaveLength(truth.length);
  return Math.max(...truth.map((u, k) => Math.abs(u - commands[k]))) / Math.max(...truth.map(Math.abs));
}

function closedLoop({ A, b, drift }, limit, shove) {
  const pushes = tabulate(600, (k) => drift.map((value, i) => value + (k === 200 && i === 1 ? shove : 0)));
  return { limit, pushes, plant: A.map((row, i) => [...row, b[i]]) };
}

const plate = (gain, damping, topHeavy, imbalance) => {
  const A = [
    [0, 1, 0, 0],
    [0, 0, 7, 0],
    [0, 0, 0, 1],
    [0, 0, topHeavy, -damping],
  ];
  return discretise({ A, b: [0, 0, 0, gain], drift: [0, 0, 0, gain * imbalance] }, 0.04);
};
const LINEAR = randomPlant(4);
const LOOPS = {
  "plain gains": [
    { dt: LINEAR.dt, axes: { x: optimum(LINEAR, { discount: 0.99 }) } },
    "x",
    closedLoop(LINEAR.model, LINEAR.limit, 0.3),
  ],
  "the full law": [FULL, "x", closedLoop(plate(0.177, 2.3, 3.96, 2.2), 20, 0.35)],
  "a servo's full law": [FULL, "y", closedLoop(plate(500, 38, -500, 0.01), 0.1, 0.3)],
};

describe.for([
  ["c", 2e-5],
  ["python", 1e-11],
])("in %s", ([language, tolerance]) => {
  const runner = (gains, skip) => {
    skip(Boolean(missing[language]), missing[language]);
    return RUNNERS[language](folderWith(gains, language));
  };

  test.for(Object.keys(FORMATS))("%s gives createController's commands, step by step", (name, { skip }) => {
    const gains = FORMATS[name];
    const run = runner(gains, skip);
    const pushes = tabulate(600, (k) => noise(5, k));
    // The first step ignores what was applied. A later one with such a number is refused, and leaves no trace.
    [pushes[0][4], pushes[40][0], pushes[41][3], pushes[90][4]] = [NaN, NaN, Infinity, NaN];
    for (const axis of steeredAxes(gains)) {
      const { commands, refused } = trial(run, axis, { pushes });
      expect(refused).toEqual([40, 41, 90]);
      expect(miss(commands, expected(gains, axis, { pushes }))).toBeLessThan(tolerance);
    }
  });

  test.for(Object.keys(LOOPS))(
    "%s meets a shove in closed loop as createController does",
    (name, { skip }) => {
      const [gains, axis, loop] = LOOPS[name];
      const truth = expected(gains, axis, loop);
      // It saturates, and recovers.
      expect(Math.max(...truth.slice(200, 250).map(Math.abs))).toBeGreaterThan(loop.limit);
      expect(Math.max(...truth.slice(350, 430).map(Math.abs))).toBeLessThan(0.5 * loop.limit);
      expect(miss(trial(runner(gains, skip), axis, loop).commands, truth)).toBeLessThan(tolerance);
    },
  );
});

test("the header's own example builds in C and in C++, twice in one program", ({ skip }) => {
  skip(Boolean(missing.c), missing.c);
  const folder = folderWith(FULL, "c");
  const example = [...exportLaw(FULL, "c").matchAll(/^ \* {5}( {0,2}\S.*)$/gm)].map(([, line]) => line);
  writeFileSync(join(folder, "one.c"), `#include "gains.h"\n${example.join("\n")}\n`);
  writeFileSync(
    join(folder, "two.c"),
    '#include "gains.h"\nint main(void) { return BALLPLATE_HORIZON_Y; }\n',
  );
  for (const flags of ["cc -std=c99 -O2", "c++ -x c++ -std=c++11"]) {
    const [compiler, ...rest] = flags.split(" ");
    runIn(folder, compiler, [...rest, ...PICKY, "one.c", "two.c", "-o", "both"]);
    expect(spawnSync(join(folder, "both")).status).toBe(64);
  }
  expect(example.join()).toContain("ballplate_step_x(&law");

  writeFileSync(join(folder, "other.h"), exportLaw(fixture("1"), "c"));
  const both = '#include "gains.h"\n#include "other.h"\n';
  expect(() => runIn(folder, "cc", ["-fsyntax-only", "-x", "c", "-"], both)).toThrow(/redefin/);
});

test("the module's own example runs, and its errors name the cure", ({ skip }) => {
  skip(Boolean(missing.python), missing.python);
  const gains = { dt: 0.04, axes: { x: { ...PLAIN, reference: [-9, -53] } } };
  const folder = folderWith(gains, "python");
  const python = (code) => runIn(folder, "python3", ["-B", "-S", "-c", `import gains\n${code}`]);
  const example = /^ {4}from gains[^]*?(?=^\S)/m.exec(exportLaw(gains, "python"))[0].replace(/^ {4}/gm, "");
  expect(python(`${example}\ncontrol_step(0.1, 0, 0, 0, 5)\nprint(u)`)).toBe("-5\n");
  expect(() => python("gains.Controller('y')")).toThrow("no axis y. Ask for x.");
  expect(() => python("gains.Controller('x').step([0], [0])")).toThrow("needs 10 path samples");
  expect(() => python("law = gains.Controller('x')\nfor _ in 1, 2: law.step([0], [0] * 10)")).toThrow(
    "the command that was applied",
  );
});

describe("on an ATmega328P", () => {
  const build = (gains, ...compiler) => {
    const folder = folderWith(gains, "c");
    runIn(folder, compiler[0], [...compiler.slice(1), ...STRICT, "-mmcu=atmega328p", "-Os", "avr.c"]);
    const [flash, data, zeroed] = runIn(folder, "avr-size", ["a.out"]).match(/\d+/g).map(Number);
    return { folder, flash: flash + data, ram: data + zeroed };
  };

  test("two axes of the largest law take under a quarter of the flash and of the RAM", ({ skip }) => {
    skip(Boolean(missing.avr), missing.avr);
    const { x } = FORMATS["a law that fills the room, beside the smallest"].law;
    const { flash, ram } = build({ dt: 0.01, axes: {}, law: { x, y: x } }, "avr-g++", "-std=gnu++11");
    expect(flash).toBeLessThan(8192);
    expect(ram).toBeLessThan(512);
  });

  test("emulated, it gives createController's commands within the shortest step", ({ skip }) => {
    skip(Boolean(missing.avr ?? missing.simavr), missing.avr ?? missing.simavr);
    const { folder } = build(FULL, "avr-gcc", "-std=c99");
    const options = { cwd: folder, encoding: "utf8", timeout: 60_000 };
    const { stdout, stderr } = spawnSync("simavr", ["-m", "atmega328p", "-f", "16000000", "a.out"], options);
    const words = (stdout + stderr).match(/(?<=#)[\da-f]{8}/g).map((word) => Buffer.from(word, "hex"));
    const column = (index) => words.filter((_, i) => i % 3 === index);
    [20, 0.25].forEach((limit, i) => {
      const commands = column(i).map((word) => word.readFloatBE());
      const law = createController(FULL, "xy"[i]);
      const truth = tabulate(50, (k) => {
        const state = [((k * 7) % 11) / 512, 0, i === 0 ? (k % 5) / 1024 : 0, 0];
        const path = tabulate(law.horizon, (ahead) => (k + ahead) / 4096);
        return law.step(state, path, clamp(commands[k - 1], limit));
      });
      expect(miss(commands, truth)).toBeLessThan(2e-5);
    });
    expect(Math.max(...column(2).map((word) => word.readUInt32BE()))).toBeLessThan(0.01 * 16e6);
  });
});
