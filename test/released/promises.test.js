// The two promises: what was written against a release keeps working, and what was stored with it opens whole.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { readRun } from "../../host-trainer/diagnosis/read-run.js";
import { readRigFile } from "../../host-trainer/files/rig-file.js";
import { readWaypointsFile } from "../../host-trainer/files/waypoints-file.js";
import * as library from "../../host-trainer/index.js";
import { FakePreferences } from "../../host-trainer/simulator/fake-preferences.js";
import { miswired, PRESETS } from "../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../host-trainer/simulator/true-settings.js";
import { ballplate, builtProgram } from "../support/cli.js";
import { advanceUntil, learnedGains } from "../support/rigs.js";
import { serveRig } from "../support/served-rig.js";
import { sampleShow } from "../support/shows.js";
import { missingTerminals } from "../support/terminals.js";
import { routesOf, visitPage } from "./page.js";
import { describeReleases, FIRST } from "./release.js";
import { lostFrom } from "./shapes.js";

const cables = vi.hoisted(() => new Map());
vi.mock("../../host-trainer/node/serial.js", async (original) => ({
  ...(await original()),
  openSerial: async (path) => cables.get(path)(),
}));

const PORT = ["--port", "cable"];
const WAYPOINTS = "x [mm],y [mm]\n50,0\n0,50\n-50,0\n";

async function resultOf(program, ...args) {
  const { code, stdout, stderr } = await program(...args, "--json");
  expect(code, `${args.join(" ")}: ${stderr}`).toBe(0);
  return JSON.parse(stdout);
}

/** A builder's first day, by one program in one folder. With `basic`, only what the first release had. Gives each step's JSON result. */
async function firstDay(program, folder, preset, port, basic) {
  mkdirSync(folder);
  const at = (name) => join(folder, name);
  writeFileSync(at("path.csv"), WAYPOINTS);
  const steps = {
    init: ["init", at("rig.yaml"), "--preset", preset],
    setup: ["setup", at("rig.yaml"), "--yes", ...port],
    record: ["record", "--seconds", 30, "--out", at("log.csv"), ...port],
    inspect: ["inspect", at("log.csv")],
    train: [
      "train",
      at("log.csv"),
      "--out",
      at("gains.json"),
      "--gamma",
      0.98,
      "--horizon",
      20,
      "--beta",
      0.9,
    ],
    simulate: ["simulate", at("gains.json"), "--seconds", 2],
    flash: ["flash", at("gains.json"), at("path.csv"), ...port],
    reflash: ["flash", at("softer.json"), ...port],
    rollback: ["rollback", ...port],
    timed: ["run", "circle", "--seconds", 5, ...port],
    ...(!basic && {
      recorded: ["run", "circle", "--seconds", 16, "--record", at("run.csv"), ...port],
      diagnose: ["diagnose", at("run.csv")],
      export: ["export", at("gains.json"), "--to", "c", "--out", at("gains.h")],
    }),
    run: ["run", "waypoints", ...port],
    status: ["status", ...port],
    stop: ["stop", ...port],
    backup: ["backup", "--out", at("backup"), ...port],
  };
  const results = {};
  for (const [name, args] of Object.entries(steps)) {
    if (name === "reflash") {
      const gains = JSON.parse(readFileSync(at("gains.json"), "utf8"));
      gains.axes.x.state[0] *= 0.9;
      writeFileSync(at("softer.json"), JSON.stringify(gains));
    }
    results[name] = await resultOf(program, ...args);
  }
  return { at, ...results };
}

function expectItWorked({ flash, reflash, timed, status, stop, backup }) {
  expect(reflash.gains).not.toBe(flash.gains);
  expect(timed.rmsError).toBeLessThan(0.015);
  expect(status).toMatchObject({ mode: "track", path: "waypoints", fault: "none" });
  expect(JSON.stringify(status)).toContain(flash.gains);
  expect([stop.mode, backup.files.length]).toEqual(["idle", 3]);
}

describeReleases((release) => {
  const { load: released, ballplate: releasedBallplate } = release;
  const isFirst = release === FIRST;
  const dayOf = (program, name, preset, port) => firstDay(program, join(folder, name), preset, port, isFirst);
  let folder, old, day, simFile;
  const stored = () => JSON.parse(readFileSync(simFile, "utf8")).preferences;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "ballplate-"));
    simFile = join(folder, "sim.json");
    vi.stubEnv("BALLPLATE_SIM", simFile);
    old = await released("host-trainer/index");
    day = await dayOf(releasedBallplate, "release", "servo", ["--port", "sim"]);
  });
  afterAll(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });

  test("its logs, gains, rig files and waypoints open with the same values", async () => {
    const { at } = day;
    const { dt, axes, metadata, warnings } = old.readLogs([at("log.csv")]);
    expect(library.readLogs([at("log.csv")])).toMatchObject({ dt, axes, metadata, warnings });
    for (const name of ["gains.json", "backup/gains.json"])
      expect(library.readGainsFile(at(name))).toEqual(old.readGainsFile(at(name)));

    const rigFiles = await released("host-trainer/files/rig-file");
    const presets = Object.keys(old.PRESETS);
    for (const preset of presets) await resultOf(releasedBallplate, "init", at(preset), "--preset", preset);
    for (const name of [...presets, "backup/rig.yaml"])
      expect(readRigFile(at(name))).toMatchObject(rigFiles.readRigFile(at(name)));
    const waypoints = await released("host-trainer/files/waypoints-file");
    for (const name of ["path.csv", "backup/waypoints.csv"])
      expect(readWaypointsFile(at(name))).toEqual(waypoints.readWaypointsFile(at(name)));
  });

  test.skipIf(isFirst)("its recorded run opens with the same values", async () => {
    const { readRun: readThen } = await released("host-trainer/diagnosis/run-file");
    expect(readRun(day.at("run.csv"))).toMatchObject(readThen(day.at("run.csv")));
  });

  test("its simulated rig opens, and today's firmware gives back its blobs and runs them", async () => {
    const { at } = day;
    writeFileSync(at("sim.json"), readFileSync(simFile));
    vi.stubEnv("BALLPLATE_SIM", at("sim.json"));
    onTestFinished(() => void vi.stubEnv("BALLPLATE_SIM", simFile));
    const onSim = (...args) => resultOf(ballplate, ...args, "--port", "sim");

    await onSim("backup", "--out", at("again"));
    for (const name of ["gains.json", "waypoints.csv"])
      expect(readFileSync(at(`again/${name}`), "utf8")).toBe(readFileSync(at(`backup/${name}`), "utf8"));
    expect(readRigFile(at("again/rig.yaml"))).toEqual(readRigFile(at("backup/rig.yaml")));
    expect((await onSim("run", "circle", "--seconds", 5)).rmsError).toBeLessThan(1.5 * day.timed.rmsError);
    expect(JSON.stringify(await onSim("rollback"))).toContain(day.reflash.gains);
    expect(await onSim("flash", ...day.backup.files)).toMatchObject(day.flash);
    cpSync(at("backup"), at("reused"), { recursive: true });
    expect((await onSim("backup", "--out", at("reused"))).files).toHaveLength(3);
  });

  test("each of its commands, flags and choices is still there", async () => {
    const wordsIn = async (program, pattern, ...command) =>
      (await program(...command, "--help")).stdout.match(pattern) ?? [];
    const commands = await wordsIn(releasedBallplate, /(?<=^ {2})\w+(?= \[options\])/gm);
    expect(commands).toHaveLength(isFirst ? 17 : 20);
    const flagsAndChoices = /(?<=^ {2})--[\w-]+( <)?|(?<=choices:[^):]*)"[\w-]+"/gm;
    for (const command of commands) {
      expect(await wordsIn(ballplate, flagsAndChoices, command), command).toEqual(
        expect.arrayContaining(await wordsIn(releasedBallplate, flagsAndChoices, command)),
      );
    }
  });

  test("its library's exports are still there, and take its values", async () => {
    expect(lostFrom({ ...old }, { ...library })).toEqual([]);
    const gains = old.readGainsFile(day.at("gains.json"));
    const [then, now] = [old, library].map(({ simulate, scoreRun }) => {
      const run = simulate(gains, old.PRESETS.servo, { path: "circle", seconds: 5 });
      return { run, score: scoreRun(run) };
    });
    expect(lostFrom(then, now)).toEqual([]);
    expect(now.score.rmsError).toBeLessThan(1.5 * then.score.rmsError);
    const log = library.parseLog(await library.recordOnSimulator(old.PRESETS.lab, { seconds: 2 }));
    expect([log.dt, log.axes.x.servo]).toEqual([0.04, false]);
    expect(library.formatGainsFile(gains)).toBe(old.formatGainsFile(gains));
    for (const [name, model] of Object.entries(old.PRESETS))
      expect(await library.recordOnSimulator(model, { seconds: 1 }), name).toMatch(/^t,s_x/m);
  });

  test("its program takes today's firmware through a first day", async () => {
    const rig = new SimulatedRig(miswired(PRESETS.lab), { preferences: new FakePreferences() });
    (await released("host-trainer/link/serial")).cables.set("cable", () => simulatedTransport(rig));
    expectItWorked(await dayOf(releasedBallplate, "old-program", "lab", PORT));
  });

  test.skipIf(missingTerminals)("its program reaches today's firmware over a serial port", async () => {
    const rig = new SimulatedRig(miswired(PRESETS.servo), { preferences: new FakePreferences(stored()) });
    const { port } = await serveRig(rig);
    const command = (...args) => resultOf(releasedBallplate, ...args, "--port", port);
    expect(await command("flash", day.at("softer.json"))).toEqual(day.reflash);
    expect(JSON.stringify(await command("status"))).toContain(day.reflash.gains);
  });

  test("today's program takes its firmware through a first day, with every JSON key, or asks for new firmware", async () => {
    const [rigs, presets, flash] = await Promise.all(
      ["simulated-rig", "presets", "fake-preferences"].map((name) =>
        released(`host-trainer/simulator/${name}`),
      ),
    );
    const rig = new rigs.SimulatedRig(presets.miswired(presets.PRESETS.servo), {
      preferences: new flash.FakePreferences(),
    });
    const { simulatedTransport: cableTo } = await released("host-trainer/simulator/transport");
    cables.set("cable", () => cableTo(rig));
    const today = await dayOf(ballplate, "old-firmware", "servo", PORT);
    expectItWorked(today);
    expect(lostFrom(day, today)).toEqual([]);
    // What today's program writes, the release's readers take.
    expect(old.readGainsFile(today.at("gains.json")).axes).toEqual(
      library.readGainsFile(today.at("gains.json")).axes,
    );

    await resultOf(ballplate, "init", today.at("touch.yaml"), "--preset", "touch");
    const tooNew = [
      ["flash", "test/fixtures/rig-format-1-with-tracking.yaml"],
      ["flash", "test/fixtures/show-format-1.yaml"],
      ["flash", "--text", "Zoe"],
      ["run", "--text", "Zoe"],
      ["run", "docs/rigs/servo.svg"],
      ["run", today.at("path.csv"), "--name", "mine"],
      ["run", "circle", "step"],
      ["run", "circle", "--keep"],
      ["run", "show"],
      ["show"],
      ["show", "--clear"],
    ];
    if (isFirst)
      tooNew.push(["run", "circle", "--size", 50], ["learn"], ["setup", today.at("touch.yaml"), "--yes"]);
    for (const args of tooNew) {
      expect(await ballplate(...args, ...PORT)).toMatchObject({
        code: 4,
        stderr: expect.stringContaining("ballplate firmware"),
      });
    }
  });

  test.each(["show", "list"])("its status and stop work on a rig that plays a %s", async (kind) => {
    const { settings } = PRESETS.servo;
    const gains = await learnedGains(PRESETS.servo);
    const preferences = storing(trueSettings(PRESETS.servo), gains, undefined, sampleShow(settings));
    const rig = new SimulatedRig(PRESETS.servo, { preferences });
    for (const each of [cables, (await released("host-trainer/link/serial")).cables])
      each.set("cable", () => simulatedTransport(rig));
    await resultOf(ballplate, "run", ...(kind === "show" ? ["show"] : ["Zoë", "rest:9"]), ...PORT);
    if (kind === "list") advanceUntil(rig, () => rig.supervisor.activity === "resting");
    expect(await resultOf(releasedBallplate, "status", ...PORT)).toMatchObject({
      mode: "track",
      fault: "none",
    });
    expect(await resultOf(releasedBallplate, "stop", ...PORT)).toMatchObject({ mode: "idle" });
    rig.advance(12_000);
    expect(rig.hardware.powered).toBe(false);
  });

  test("the live page's routes answer, and its events keep their keys", async () => {
    const { PATHS } = await released("shared/paths");
    const routes = routesOf(PATHS, isFirst ? undefined : readFileSync(day.at("backup/rig.yaml"), "utf8"));
    const programs = [release.at("host-trainer/cli/main.js"), builtProgram()];
    const [then, now] = await Promise.all(programs.map((program) => visitPage(program, simFile, routes)));
    expect(lostFrom(then, now)).toEqual([]);
  });
});
