import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { toHex } from "../../../host-trainer/bytes.js";
import { readRun } from "../../../host-trainer/diagnosis/read-run.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { miswired, modelFor, PRESETS } from "../../../host-trainer/simulator/presets.js";
import { storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { ballplate, tempFile, tempFolder } from "../../support/cli.js";
import { learnedGains } from "../../support/rigs.js";
import { lap, ringDrawing, sampleShow } from "../../support/shows.js";

const MODEL = miswired(modelFor(PRESETS.servo.settings));
const gains = await learnedGains(PRESETS.servo);
const svg = (shape) => `<svg xmlns="http://www.w3.org/2000/svg"><image width="1" height="1"/>${shape}</svg>`;
const failure = (code, words) => ({ code, stderr: expect.stringContaining(words) });

/** Puts a rig behind `--port sim`. Gives a function that reads what it has stored, and what it is tracking. */
function plugIn(show, preferences = storing(trueSettings(MODEL), gains, undefined, show)) {
  const hardware = toHex(encodeSettings(PRESETS.servo.settings));
  const file = tempFile(
    "sim.json",
    JSON.stringify({ format: 1, hardware, preferences, seed: 1, fault: "none" }),
  );
  vi.stubEnv("BALLPLATE_SIM", file);
  onTestFinished(() => void vi.unstubAllEnvs());
  return () => JSON.parse(readFileSync(file, "utf8"));
}
const onRig = (...args) => ballplate(...args, "--port", "sim");
async function resultOf(...args) {
  const { code, stdout, stderr } = await onRig(...args, "--json");
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

test("run stores a file and a text, plays them in the order given, and writes only what is new", async () => {
  const show = sampleShow(MODEL.settings);
  const rig = plugIn(show);
  const file = tempFile("ring.svg", svg('<circle r="5"/>'));
  const first = await resultOf("run", "--text", "I", file, "--laps", 2, "rest:3", "--text=L", "circle");
  const twice = (path) => lap(path, { laps: 2 });
  expect(first.steps).toEqual([twice("I"), twice("ring"), { rest: 3 }, twice("L"), twice("circle")]);
  expect(first.stderr).toMatch(
    /Left out 1 image[^]*Stored the drawing "I"[^]*Replaced the rig's drawing "ring": \d+ × \d+ mm, and a lap takes \d+ s/,
  );
  expect(await resultOf("status")).toMatchObject({
    mode: "track",
    path: "list",
    activity: expect.any(String),
  });
  const listed = await resultOf("show");
  expect(listed).toMatchObject({ steps: show.steps, room: { drawings: 12, steps: 28 } });
  expect(listed.drawings.map(({ name }) => name)).toEqual(["ring", "Zoë", "I", "L"]);

  const stored = rig().preferences;
  const again = await resultOf("run", file, "--seconds", 10);
  expect([again.path, rig().preferences]).toEqual(["ring", stored]);
  expect(again.stderr).toContain("already has");
  expect(again.rmsError).toBeLessThan(0.004);
});

test("--keep stores the list, and status and show tell where it is", async () => {
  plugIn(sampleShow(MODEL.settings));
  expect((await onRig("run", "Zoë".normalize("NFD"))).stdout).toContain("--keep");
  const kept = await onRig("run", "Zoë", "rest:90", "--size", 50, "--keep");
  expect(kept.stdout).toMatch(/button now starts the show[^]*loop.atPowerUp: track/);
  expect(kept.stderr).toContain("Before, it was: ring, then circle");
  for (const command of ["status", "show"])
    expect((await onRig(command)).stdout).toContain("resting, in step 2 of the show");
  expect(await resultOf("run")).toMatchObject({
    path: "show",
    steps: [lap("Zoë", { size: 50 }), { rest: 90 }],
  });
});

test("whatever is wrong with a command, the rig goes on and nothing is stored", async () => {
  const drawings = Array.from({ length: 16 }, (_, i) =>
    ringDrawing(MODEL.settings, { name: `ring${i}`, count: 40, interval: 0.3 }),
  );
  const rig = plugIn({ drawings, steps: [] });
  await resultOf("run", "circle");
  const stored = rig().preferences;
  const [one, other] = ["<circle r='5'/>", "<rect width='5' height='5'/>"].map((shape) =>
    tempFile("a.svg", svg(shape)),
  );
  for (const [args, code, words] of [
    [["run", "rign1"], 2, 'a slip for "ring1"'],
    [["run", "gone.svg"], 2, "Check its spelling"],
    [["run", tempFile("cat.png", "")], 2, "must be an SVG"],
    [["run", "test/fixtures/show-format-1.yaml"], 2, "ballplate flash"],
    [["run", "show"], 4, "--keep"],
    [["run", "rest:5"], 2, "only rests"],
    [["run", "circle", "rest:soon"], 2, "rest:30"],
    [["run", "circle", "ring1", "--size", 200, "--keep"], 2, "The plate has room"],
    [["run", "circle", "--name", "a"], 2, "exactly one file"],
    [["run", "--keep"], 2, "Give some"],
    [["run", one, other], 2, 'would be named "a"'],
    [["run", one], 2, "ballplate show --remove NAME"],
    [
      ["flash", tempFile("show.yaml", "show: [circle, star]")],
      2,
      'Step 2: The rig has no path or drawing named "star"',
    ],
    [["show", "--remove", "star"], 2, "no drawing named"],
    [["show", "--remove", "ring1"], 4, "ballplate stop"],
  ]) {
    expect(await onRig(...args), args.join(" ")).toMatchObject(failure(code, words));
    expect([rig().tracking, rig().preferences]).toEqual(["circle", stored]);
  }
});

test("a CSV file alone is the waypoints, and --name makes it a drawing", async () => {
  plugIn();
  const rows = Array.from({ length: 100 }, (_, i) =>
    [Math.cos, Math.sin].map((wave) => 0.05 * wave((2 * Math.PI * i) / 100)),
  );
  const file = tempFile("round.csv", `x,y\n${rows.join("\n")}\n`);
  expect(await resultOf("run", file)).toEqual({
    path: "waypoints",
    stderr: expect.stringContaining("--name"),
  });
  expect((await resultOf("status")).stored).toMatchObject({ waypoints: expect.any(String), show: null });
  expect(await resultOf("run", file, "--name", "mine")).toMatchObject({
    drawings: [{ name: "mine", width: expect.closeTo(0.1, 2) }],
  });
});

test("a recorded show leaves out its rests, which are no fault of the rig", async () => {
  plugIn();
  const record = join(tempFolder(), "run.csv");
  const result = await resultOf("run", "circle", "rest:2", "--seconds", 75, "--record", record);
  expect(result).toMatchObject({ path: "list", findings: [] });
  expect(result.notes.join()).not.toContain("let go");
  expect(result.stderr.match(/Tracking: 18 of/g)).toHaveLength(1);
  const { samples } = readRun(record);
  const gaps = samples.filter(({ sequence }, i) => i > 0 && sequence - samples[i - 1].sequence > 40);
  expect(gaps.length).toBeGreaterThanOrEqual(3);
});

test("flash adds drawings to the show once, a show file replaces its steps, and show removes them", async () => {
  plugIn({ drawings: [ringDrawing(MODEL.settings)], steps: [lap("circle")] });
  expect((await resultOf("flash", "--text", "I", "--text", "I")).steps).toEqual([lap("circle"), lap("I")]);
  const file = tempFile("rig.yaml", "show:\n  - I\n  - rest: 9\n  - path: ring\n    laps: 3\n");
  expect(await resultOf("flash", file)).toMatchObject({
    steps: [lap("I"), { rest: 9 }, lap("ring", { laps: 3 })],
    removed: [],
  });
  expect(await resultOf("show", "--remove", "I")).toMatchObject({
    drawings: [{ name: "ring" }],
    steps: [{ rest: 9 }, { path: "ring", seconds: 37.5 }],
  });
  expect(await resultOf("show", "--clear")).toMatchObject({ drawings: [{ name: "ring" }], steps: [] });
  await resultOf("show", "--remove", "ring");
  expect((await resultOf("backup", "--out", tempFolder())).files).toHaveLength(2);
});

test("a backup brings back the same show, on a blank rig too, even if it has outgrown the plate", async () => {
  const large = ringDrawing(PRESETS.lab.settings, { name: "large" });
  const show = { drawings: [large], steps: [lap("large", { size: 120 }), lap("waypoints")] };
  const waypoints = [0, 0.05, 0].map((x, i) => ({ t: 4 * i, x, y: 0 }));
  plugIn(undefined, storing(trueSettings(MODEL), gains, waypoints, show));
  const { stored } = await resultOf("status");
  const folder = tempFolder();
  await resultOf("backup", "--out", folder);
  expect(readFileSync(join(folder, "bug-report.txt"), "utf8")).toMatch(
    new RegExp(`^Show +${stored.show}`, "m"),
  );

  plugIn(undefined, new FakePreferences());
  const { stderr } = await resultOf("flash", ...readdirSync(folder).map((name) => join(folder, name)));
  expect(stderr).toMatch(/"large" is too large[^]*no longer suits the rig/);
  expect((await resultOf("status")).stored).toEqual(stored);

  plugIn(sampleShow(MODEL.settings));
  expect((await onRig("flash", folder)).stdout).toMatch(
    /Removed the rig's drawing "ring"[^]*Removed the rig's drawing "Zoë"/,
  );
  expect((await resultOf("status")).stored.show).toBe(stored.show);

  // Once it is edited, it is a show file like any other.
  plugIn(sampleShow(MODEL.settings));
  const file = join(folder, "show.yaml");
  writeFileSync(file, readFileSync(file, "utf8").replace("size: 120", "size: 50"));
  await resultOf("flash", folder);
  expect((await resultOf("show")).drawings).toHaveLength(3);
});

test("a backup takes the place of an earlier one with a show, and keeps a copy of that", async () => {
  const folder = tempFolder();
  plugIn(sampleShow(MODEL.settings));
  await resultOf("backup", "--out", folder);
  await resultOf("show", "--remove", "ring");
  await resultOf("backup", "--out", folder);
  expect(readFileSync(join(folder, "show.yaml"), "utf8")).not.toContain('"ring"');
  const [copy] = readdirSync(join(folder, ".earlier"), { recursive: true }).filter((name) =>
    name.endsWith("show.yaml"),
  );
  expect(readFileSync(join(folder, ".earlier", copy), "utf8")).toContain('"ring"');

  plugIn(undefined);
  await resultOf("backup", "--out", folder);
  expect(readdirSync(folder)).not.toContain("show.yaml");
});

test("a damaged show is told of, with a cure that works", async () => {
  const preferences = storing(trueSettings(MODEL), gains, undefined, sampleShow(MODEL.settings));
  preferences.set("show", "0.2", new ArrayBuffer(512));
  plugIn(undefined, preferences);
  for (const args of [["status"], ["stop"], ["show"], ["run", "show"], ["backup", "--out", tempFolder()]]) {
    const { stdout, stderr } = await onRig(...args);
    expect(stdout + stderr, args[0]).toMatch(/are damaged.*ballplate show --clear/);
  }
  await resultOf("show", "--clear");
  expect((await resultOf("status")).showDamaged).toBeUndefined();
});
