import { describe, expect, test } from "vitest";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { readLogs } from "../../../host-trainer/logs/read.js";
import { Random } from "../../../shared/random.js";
import { tempFile } from "../../support/cli.js";
import { beamRows, plateRows, refusalOf, toCsv } from "../../support/logs.js";

const lengths = (log) => log.axes.x.stretches.map(({ position }) => position.length);
const motion = (t) => 0.1 * Math.sin(t);
const csvAt = (times, position = motion) =>
  toCsv(
    "t,s,u",
    times.map((t) => [t, position(t), t / 1000]),
  );
const every = (dt, count = 200, from = 0) => Array.from({ length: count }, (_, k) => from + k * dt);

describe("even logs", () => {
  test.each([0.01, 0.0125, 0.04, 0.1])("keep their step of %f s, on any clock", (dt) => {
    const log = parseLog(
      csvAt(every(dt, 200, 1.7e9), () => 0)
        .replace(/,[^,]*$/gm, ",0")
        .replace(",0", ",u"),
    );
    expect([log.dt, lengths(log), log.warnings]).toEqual([dt, [199], []]);
  });

  test("keep 30 frames a second, though the clock is rounded to milliseconds", () => {
    const log = parseLog(csvAt(every(1 / 30, 900).map((t) => Number(t.toFixed(3)))));
    expect(log.dt).toBeCloseTo(1 / 30, 5);
    expect(log.warnings).toEqual([]);
  });

  test("are split at a gap and at a reset", () => {
    const log = parseLog(csvAt([...every(0.04, 50), ...every(0.04, 50, 2.04), ...every(0.04, 50)]));
    expect(lengths(log)).toEqual([49, 49, 49]);
    expect(log.warnings.join()).toMatch(/1 gap in time \(line 52\).*1 reset in time \(line 102\)/);
  });

  test("lose only the copy of a doubled row", () => {
    const text = csvAt(every(0.04));
    const log = parseLog(text.replace(/^2\.000000.*\n/m, "$&$&"));
    expect(log.axes).toEqual(parseLog(text).axes);
    expect(log.warnings.join()).toContain("1 row with the same time");
  });
});

describe("resampling", () => {
  const random = new Random(3);
  let now = 0;
  // Each step has its mirror image about 33 ms, which makes that the mean.
  const steps = Array.from({ length: 300 }, () => random.uniform(0.02, 0.046));
  const uneven = [0, ...[...steps, ...steps.map((step) => 0.066 - step)].map((step) => (now += step))];

  test("puts uneven rows on whole milliseconds, and a command's mean on each step", () => {
    const log = parseLog(csvAt(uneven));
    const [{ position, command }] = log.axes.x.stretches;
    expect(log.dt).toBe(0.033);
    position.forEach((s, k) => expect(s).toBeCloseTo(motion((k + 1) * 0.033), 3));

    const switched = uneven.map((t, k) => [t, motion(t), k < 300 ? 0 : 0.1]);
    const push = parseLog(toCsv("t,s,u", switched)).axes.x.stretches[0].command.reduce(
      (sum, u) => sum + u * 0.033,
      0,
    );
    expect(push).toBeCloseTo(0.1 * ((command.length + 1) * 0.033 - uneven[300]), 6);
  });

  test("keeps the camera's noise", () => {
    const { position } = parseLog(csvAt(uneven, () => 0.001 * random.normal())).axes.x.stretches[0];
    expect(Math.hypot(...position) / Math.sqrt(position.length) / 0.001).toBeCloseTo(1, 0.7);
  });

  test("slows a log that is faster than the device, and obeys --dt", () => {
    const text = csvAt(every(0.002, 1000));
    expect(parseLog(text)).toMatchObject({
      dt: 0.02,
      warnings: [expect.stringContaining("2 ms were resampled")],
    });
    expect(parseLog(text, { dt: 0.05 }).axes.x.stretches[0].position[9]).toBeCloseTo(motion(0.5), 5);
    expect(parseLog(csvAt(every(0.2)), { dt: 0.1 }).dt).toBe(0.1);
  });
});

describe("camera faults", () => {
  test("repeated frames are interpolated", () => {
    const rows = every(0.02, 400).map((t, k) => [t, motion(k % 4 === 3 ? t - 0.02 : t), 0]);
    const log = parseLog(toCsv("t,s,u", rows));
    const velocity = log.axes.x.stretches[0].velocity.subarray(0, -1);
    velocity.forEach((v, k) => expect(v).toBeCloseTo(0.1 * Math.cos((k + 0.5) * 0.02), 2));
    expect(log.warnings.join()).toMatch(/rows repeat the camera frame/);
  });

  test("a coarse sensor's repeats are left alone", () => {
    const rows = beamRows({ noise: 0 }).map(([t, s, u]) => [t, Math.round(s * 500) / 500, u]);
    expect(parseLog(toCsv("t,s,u", rows)).warnings).toEqual([]);
  });

  test("a false detection costs its rows", () => {
    const rows = beamRows({ count: 200 }).map(([t, s, u], k) => [t, k === 100 || k === 101 ? 0.4 : s, u]);
    const log = parseLog(toCsv("t,s,u", rows));
    expect(lengths(log)).toEqual([99, 97]);
    expect(log.warnings.join()).toContain("2 rows where the position jumps");
  });
});

test.each([
  ["milliseconds", csvAt(every(40), () => 0).replace(/,[\d.]+$/gm, ",0"), {}, "--column t=1:ms"],
  ["a row count", csvAt(every(1)), {}, "--column t=none --dt SECONDS"],
  [
    "5 rows a second",
    csvAt(every(0.2)),
    {},
    "Record at least 10 rows a second, or interpolate these with --dt 0.1",
  ],
  ["newest rows first", csvAt(every(0.04).reverse()), {}, "does not rise"],
  ["no clock", "s,u\n0,0\n0.1,0.1\n", {}, "--dt SECONDS"],
  ["no clock and a slow --dt", "s,u\n0,0\n0.1,0.1\n", { dt: 0.5 }, "--dt is in seconds"],
  ["a --dt that the device cannot run", csvAt(every(0.04)), { dt: 0.005 }, "Give 0.01 to 0.1 seconds"],
])("says what to do about %s", (_, text, options, cure) => {
  expect(refusalOf(() => parseLog(text, options))).toMatch(cure);
});

describe("several logs", () => {
  const file = (dt) => tempFile("log.csv", csvAt(every(dt)));

  test("stay separate stretches", () => {
    expect(lengths(readLogs([file(0.04), file(0.04)]))).toEqual([199, 199]);
  });

  test("need --dt if their steps differ", () => {
    const paths = [file(0.04), file(0.02)];
    expect(refusalOf(() => readLogs(paths))).toMatch(/40 ms in .* and 20 ms in .*--dt/);
    expect(lengths(readLogs(paths, { dt: 0.04 }))).toEqual([199, 98]);
  });

  test("must have the same columns", () => {
    const plate = tempFile("plate.csv", toCsv("t,s,v,alpha,omega,u", plateRows({ count: 50 })));
    expect(refusalOf(() => readLogs([file(0.04), plate]))).toMatch("the same columns");
  });
});

test("the library names its own options, in errors and in warnings, and gives each error its code", () => {
  const rows = beamRows({ count: 100, dt: 0.005 });
  expect(parseLog(toCsv("t,s,u", rows)).warnings.join()).toContain("`dt` chooses another");
  expect(readLogs([tempFile("log.csv", toCsv("t,s,u", rows))]).warnings.join()).toContain("`dt` chooses");
  const failure = (code, words) => expect.objectContaining({ code, message: expect.stringContaining(words) });
  expect(() => parseLog(toCsv("t,s,MV", rows))).toThrow(
    failure("bad-log", 'with `columns: ["u_x=SOURCE"]`.'),
  );
  expect(() => parseLog("")).toThrow(failure("bad-log", "is empty"));
  expect(() => readLogs([tempFile("log.csv", "")])).toThrow(failure("bad-log", "is empty"));
  expect(() => readLogs(["missing.csv"])).toThrow(failure("unreadable-file", "no such file"));
  expect(() => parseLog(toCsv("t,s,u", rows), { dt: 0 })).toThrow(failure("bad-input", "`dt` must be"));
});
