import { describe, expect, test } from "vitest";
import { DEGREE } from "../../../host-trainer/angles.js";
import { diagnose } from "../../../host-trainer/diagnosis/diagnose.js";
import { readRun } from "../../../host-trainer/diagnosis/read-run.js";
import { formatRun } from "../../../host-trainer/diagnosis/run-file.js";
import { charge } from "../../../host-trainer/diagnosis/suspects.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { followPath } from "../../../host-trainer/procedures/follow.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { tempFile } from "../../support/cli.js";
import { learnedGains, variant } from "../../support/rigs.js";

const learned = {};

/** A loop that needs 0.11 rad of tilt. */
const HASTY = Array.from({ length: 13 }, (_, i) => {
  const angle = (Math.PI * (i % 12)) / 6;
  return { t: 0.18 * i, x: 0.09 * Math.cos(angle), y: 0.09 * Math.sin(angle) };
});

/** A preset that was set up and taught while it was sound, and has changed since. */
async function runOn(
  preset,
  changes = {},
  { path = "figure-eight", seconds = 12, plain = false, each } = {},
) {
  const sound = variant(preset, { settings: changes.settings });
  const model = { ...variant(preset, changes), ...changes.parts };
  const both = await (learned[preset] ??= learnedGains(PRESETS[preset]));
  const gains = plain ? { ...both, law: undefined } : both;
  const settings = trueSettings(sound);
  const rig = new SimulatedRig(model, { seed: 7, preferences: storing(settings, gains, HASTY) });
  const samples = [];
  const onSample = (sample) => {
    samples.push(sample);
    each?.(rig, samples.length);
  };
  const options = { path, seconds, cost: model.cost, onSample };
  const run = await followPath(await RigLink.open(simulatedTransport(rig)), settings, gains, options);
  return { samples, settings, gains, run };
}

const diagnosisOf = ({ samples, settings, gains }) => diagnose(samples, settings, gains);
const causesOf = ({ findings }) => findings.map(({ cause }) => cause);

describe("a sound rig", () => {
  test.each(["servo", "lab", "three-arm"])("%s is told that nothing stands out", async (preset) => {
    const recorded = await runOn(preset);
    const diagnosis = diagnosisOf(recorded);
    expect(diagnosis).toMatchObject({ verdict: "Nothing stands out.", findings: [], seconds: 12 });
    expect(diagnosis.rmsError).toBeCloseTo(scoreRun(recorded.run).rmsError, 9);
  });

  test("that holds the ball still is told what such a run cannot show", async () => {
    const { findings, notes } = diagnosisOf(await runOn("servo", {}, { path: "setpoint" }));
    expect(findings).toEqual([]);
    expect(notes.join(" ")).toMatch(/too little about .*calibration.*figure eight/);
  });

  test("whose ball rests on a target, while noise moves the command, is not blamed for slack", () => {
    expect(diagnosisOf(readRun("test/slips/sound-run.csv")).verdict).toBe("Nothing stands out.");
  });
});

const slackArms = { linkage: { ...PRESETS["three-arm"].linkage, backlash: 4 * DEGREE } };

// The last number is the size that must be measured, in SI units, to within a quarter.
test.each([
  ["delay", "servo", { optics: { delay: 0.16 } }, 0.26],
  ["delay", "lab", { optics: { delay: 0.08 } }, 0.09],
  ["noise", "servo", { optics: { noise: 0.002 } }, 0.0018],
  ["backlash", "servo", { mechanics: { backlash: 0.8 * DEGREE } }, 0.9 * DEGREE],
  ["backlash", "lab", { mechanics: { backlash: 0.5 * DEGREE } }, 0.5 * DEGREE],
  ["backlash", "three-arm", { parts: slackArms }, 1.6 * DEGREE],
  ["stiction", "three-arm", { mechanics: { rollingFriction: 0.07 } }, 0.01],
  ["stiction", "lab", { mechanics: { motorStiction: 3 } }, 2.5],
  ["calibration", "three-arm", { optics: { rotation: 0.17 } }, 0.2],
  ["calibration", "servo", { mechanics: { lean: [0.055, -0.01] } }, 0.04],
])("%s alone is named on the %s rig, with its size", async (cause, preset, changes, size) => {
  const diagnosis = diagnosisOf(await runOn(preset, changes));
  expect(diagnosis.findings).toEqual([
    { cause, alike: [], evidence: expect.stringMatching(/\d/), cure: expect.stringMatching(/\w\W*\.$/) },
  ]);
  const { value } = diagnosis.measurements.find(({ value, limit }) => value > limit);
  expect(Math.abs(value / size - 1)).toBeLessThan(0.25);
});

test("dropouts alone are named, with their share of the time", async () => {
  const recorded = await runOn("servo", { optics: { dropRate: 0.45 } });
  const seen = recorded.samples.map(({ ball }) => ball === "seen");
  const sinceFound = seen.slice(seen.indexOf(true));
  const blind = sinceFound.filter((one) => !one).length / sinceFound.length;
  const diagnosis = diagnosisOf(recorded);
  expect(causesOf(diagnosis)).toEqual(["dropouts"]);
  expect(diagnosis.measurements.find(({ cause }) => cause === "dropouts").value).toBeCloseTo(blind, 9);
});

test("a run that ends with the ball out of sight is put down to that, however short the spell", async () => {
  const each = (rig, count) => (rig.hardware.camera.covered = count > 900);
  expect(diagnosisOf(await runOn("servo", {}, { seconds: 60, each })).findings).toMatchObject([
    { cause: "dropouts", evidence: expect.stringContaining("ended the run") },
  ]);
});

/** All that a rig streams in so many s, whether it keeps to its path or not. `each` is given the rig at every step. */
async function wholeRunOn(preset, changes, seconds, each) {
  const gains = await (learned[preset] ??= learnedGains(PRESETS[preset]));
  const settings = trueSettings(PRESETS[preset]);
  const rig = new SimulatedRig(variant(preset, changes), { seed: 7, preferences: storing(settings, gains) });
  const link = await RigLink.open(simulatedTransport(rig));
  await link.track("figure-eight", true);
  const samples = [];
  while (rig.time < 1000 * seconds) {
    samples.push(await link.nextSample());
    each?.(rig);
  }
  return { samples, settings, gains };
}

test("one long dropout is named on a plate with no rim, in the words of its panel", async () => {
  const each = ({ hardware, time }) => (hardware.panel.lifted = time > 30_000 && time < 31_000);
  const { findings, measurements } = diagnosisOf(await wholeRunOn("stepper", {}, 60, each));
  expect(findings).toMatchObject([
    { cause: "dropouts", evidence: expect.stringMatching(/^The touch panel .* let go of the path once/) },
  ]);
  const { value, limit } = measurements.find(({ cause }) => cause === "dropouts");
  expect(value).toBeLessThan(limit);
});

test("a ball that races round the rim is not put down to the frames that it is missed in", async () => {
  const recorded = await wholeRunOn("three-arm", { optics: { delay: 0.2 } }, 40);
  // The run's calm start is no longer in it.
  const diagnosis = diagnosisOf({ ...recorded, samples: recorded.samples.slice(-500) });
  expect(diagnosis.verdict).toMatch(/^It is limited by delay or calibration/);
});

test("findings name the rig's own parts, also for steppers behind a sketch", async () => {
  const { samples, settings, gains } = await runOn(
    "three-arm",
    { parts: slackArms, optics: { delay: 0.16 } },
    { seconds: 8 },
  );
  const parts = { "board.kind": "lines", "motors.kind": "stepper", "sensor.kind": "touch" };
  const words = JSON.stringify(diagnose(samples, { ...settings, ...parts }, gains).findings);
  expect(words).toContain("A late touch panel and a slow stepper");
  expect(words).not.toMatch(/camera|servo|steppers\.\w/);
});

test("plain gains on a desk that leans a little are told of their steady miss", async () => {
  const recorded = await runOn("servo", { mechanics: { lean: [0.025, -0.01] } }, { plain: true });
  expect(diagnosisOf(recorded).findings).toMatchObject([
    { cause: "calibration", evidence: expect.stringContaining("to one side of the path") },
  ]);
});

test("saturation alone is named, with the limit to raise", async () => {
  const recorded = await runOn("servo", { settings: { "limits.angle": 0.06 } }, { path: "waypoints" });
  expect(diagnosisOf(recorded).findings).toMatchObject([
    { cause: "saturation", cure: expect.stringContaining("limits.angle") },
  ]);
});

test.each([
  [["backlash", "stiction"], { backlash: 1.6 * DEGREE, rollingFriction: 0.045 }],
  [["stiction", "backlash"], { backlash: 0.55 * DEGREE, rollingFriction: 0.11 }],
])("two faults come with the larger first: %s", async (causes, mechanics) => {
  const diagnosis = diagnosisOf(await runOn("servo", { mechanics }));
  expect(diagnosis.verdict).toBe(`It is limited by ${causes[0]}, then by ${causes[1]}.`);
});

test("a run that swings to the rim is put down to its delay, and not to the saturation that follows", async () => {
  const recorded = await runOn("lab", { optics: { delay: 0.15 } }, { seconds: 30 });
  expect(recorded.run.failure).toBeDefined();
  expect(diagnosisOf(recorded).findings).toMatchObject([
    { cause: "delay" },
    { cause: "saturation", cure: expect.stringContaining("first cure any other fault") },
  ]);
});

test("two causes that fit a run equally well are both given, each as alike to the other", () => {
  // This run shows only that the two add up to 3.
  const fitter = {
    fit(_, { delay = [0, 9], friction = [0, 9] }) {
      const model = {
        delay: Math.min(3, delay[1]),
        friction: Math.min(Math.max(0, 3 - delay[1]), friction[1]),
      };
      return { model, misfit: 100 * (3 - model.delay - model.friction) };
    },
  };
  const suspect = (cause, name) => ({
    cause,
    shows: (model) => model[name] > 1,
    sound: { [name]: [0, 0.8] },
  });
  const suspects = [suspect("delay", "delay"), suspect("stiction", "friction")];
  expect(charge(fitter, fitter.fit({}, {}), suspects, 100)).toMatchObject([
    { cause: "delay", alike: ["stiction"] },
    { cause: "stiction", alike: ["delay"] },
  ]);
});

test("too few samples give no verdict of soundness", async () => {
  const { samples, settings } = await runOn("servo", {}, { seconds: 1 });
  for (const some of [[], samples.slice(0, 1), samples.slice(-20)])
    expect(diagnose(some, settings)).toMatchObject({
      verdict: expect.stringContaining("too little"),
      findings: [],
    });
});

test("a run's file gives the same diagnosis, through blind spells and lost samples", async () => {
  const { samples, settings, gains } = await runOn("servo", { optics: { dropRate: 0.45 } }, { seconds: 6 });
  const recorded = { samples: samples.filter((_, k) => k % 150 !== 149), settings, gains };
  const [before, after] = [recorded, readRun(tempFile("run.csv", formatRun(recorded)))].map(diagnosisOf);
  expect(after.findings).toEqual(before.findings);
  expect(after.rmsError).toBeCloseTo(before.rmsError, 8);
});
