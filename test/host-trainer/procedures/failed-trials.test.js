// What `retrain` does when gains are refused or fail, and what ends it at once.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Interrupted, RigError, TrainingError } from "../../../host-trainer/errors.js";
import { readGainsFile } from "../../../host-trainer/files/gains-file.js";
import { train, Trainer } from "../../../host-trainer/learning/train.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { retrainToFolder } from "../../../host-trainer/node/retrain-to-folder.js";
import { RECORDING_SECONDS } from "../../../host-trainer/procedures/record.js";
import { relearn } from "../../../host-trainer/procedures/relearn.js";
import { TrialRunner } from "../../../host-trainer/procedures/stiffness.js";
import { trialGains } from "../../../host-trainer/procedures/trial.js";
import { recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { stiffenedCost } from "../../../shared/learning/stiffness.js";
import { inCli } from "../../support/cli.js";
import { rigWith, variant } from "../../support/rigs.js";

const log = parseLog(await recordOnSimulator(PRESETS.servo));
const [soft, good] = [1, 10].map((stiffness) => new Trainer(log).fullLaws(stiffenedCost(stiffness, true, 1)));
const scaled = (name, factor) => ({
  ...good,
  law: { ...good.law, x: { ...good.law.x, [name]: good.law.x[name].map((gain) => factor * gain) } },
});
/** One kind takes the ball to the rim on the path, and the other swings the plate so hard that it never gets there. */
const [overshooting, ringing] = [scaled("path", 3), scaled("command", 30)];
const stiffnessOf = ({ Q }) => Q[0] / 800;
const story = ({ trials }) => trials.map(({ stiffness, verdict }) => `${stiffness} ${verdict}`).join(", ");

async function connected(model = PRESETS.servo, gains) {
  const rig = rigWith(model, gains);
  const abort = new AbortController();
  const transport = simulatedTransport(rig);
  const link = await RigLink.open(transport, abort.signal);
  return { rig, link, transport, abort, settings: await link.settings() };
}

/** A search for the normal feel. `onTrial` gets the number of each trial as it begins. */
function searchOn({ link, settings }, gainsAt, onTrial = () => {}) {
  const search = new TrialRunner(
    link,
    settings,
    { feel: "normal" },
    ({ code }) => code === "stage" && onTrial(search.trials.length),
  );
  return { search, found: search.find({ gainsFor: (cost) => gainsAt(stiffnessOf(cost)) }) };
}

/** Calls `act` when the rig has taken 8 s more of samples. */
function soon({ link, rig }, act) {
  const at = rig.time + 8000;
  let done = false;
  link.watch({
    onStatus() {},
    onCommit() {},
    onSample: () => rig.time > at && !done && ((done = true), act()),
  });
}

describe("a failed trial counts against its stiffness", () => {
  test("if the ball never comes to the path", async () => {
    const bench = await connected();
    const { search, found } = searchOn(bench, (s) => ({ 10: soft, 30: good, 100: ringing })[s]);
    expect([stiffnessOf((await found).cost), story(search)]).toEqual([
      30,
      "10 good, 100 failed, 30 good, 30 safe",
    ]);
    expect([search.trials[1].run.failure, bench.rig.hardware.powered]).toEqual([
      "The ball never came to the path.",
      false,
    ]);
  });

  test("if the ball is gone, once the user has put it back", async () => {
    const bench = await connected();
    const { camera } = bench.rig.hardware;
    bench.link.job.onHandRequest = () => (camera.covered = false);
    const { search, found } = searchOn(
      bench,
      (s) => (s <= 30 && s !== 17 ? good : undefined),
      (n) => n === 1 && (camera.covered = true),
    );
    await found;
    expect(story(search)).toMatch(/^10 good, 30 failed, .* safe$/);
  });

  test("if it rings in the step, though its lap was good", async () => {
    const model = variant("servo");
    const bench = await connected(model);
    const { search, found } = searchOn(
      bench,
      (s) => ({ 10: soft, 100: good })[s],
      // A noisy camera, in the first step's trial alone, stands in for a frame that only quick moves shake.
      (n) => (model.optics.noise = (n === 2 ? 12 : 1) * PRESETS.servo.optics.noise),
    );
    expect([stiffnessOf((await found).cost), story(search)]).toEqual([
      10,
      "10 good, 100 good, 100 too rough, 10 safe",
    ]);
  });

  test("and old gains that never reach the path give way", async () => {
    const { link, settings } = await connected(PRESETS.servo, ringing);
    const { kept, old } = await trialGains(link, settings, good, PRESETS.servo.cost);
    expect([kept, old.failure]).toEqual(["new", "The ball never came to the path."]);
  });
});

test("old gains get a second chance after the ball was hidden in their trial", async () => {
  const bench = await connected(PRESETS.servo, good);
  const { link, settings, rig } = bench;
  const { camera } = rig.hardware;
  const asked = [];
  link.job.onHandRequest = (request) => (asked.push(request), (camera.covered = false));
  const onEvent = ({ stage }) => stage === "trying" && soon(bench, () => (camera.covered = true));
  const judging = { tuning: { feel: "normal" }, onEvent };
  const { kept, old } = await trialGains(link, settings, soft, PRESETS.servo.cost, judging);
  expect([asked.length, kept, old.failure]).toEqual([1, "old", undefined]);
});

test.each([
  ["Ctrl-C", ({ abort }) => abort.abort(), Interrupted, "none"],
  ["the rig's button", ({ rig }) => (rig.hardware.buttonDown = true), /button was pressed/, "none"],
  [
    "the emergency stop",
    ({ rig }) => rig.supervisor.trip("emergency-stop"),
    /emergency stop/,
    "emergency-stop",
  ],
  ["a trip that gains cannot cause", ({ rig }) => rig.supervisor.trip("deadline"), RigError, "deadline"],
  ["a restart", ({ rig }) => rig.restart(), RigError, "none"],
  ["a lost line", ({ transport }) => (transport.write = () => {}), RigError, "none"],
  [
    "a ball that nobody brings back",
    ({ rig }) => (rig.hardware.camera.covered = true),
    /sees no ball/,
    "none",
  ],
])("%s ends the search, with the motors off", async (_, act, error, fault) => {
  const bench = await connected();
  const begun = [];
  const { found } = searchOn(
    bench,
    () => good,
    (n) => begun.push(n) === 2 && soon(bench, () => act(bench)),
  );
  await expect(found).rejects.toThrow(error);
  const { hardware, firmware } = bench.rig;
  expect([begun, hardware.powered, firmware.machine.latch.fault]).toEqual([[0, 1], false, fault]);
});

describe("gains that trip the rig", async () => {
  const calm = train(parseLog(await recordOnSimulator(PRESETS.lab)), { horizon: 30 }).gains;
  const wild = {
    ...calm,
    axes: { ...calm.axes, x: { ...calm.axes.x, state: calm.axes.x.state.with(2, -100) } },
  };

  test("leave the best before them, and nothing as stiff is tried again", async () => {
    const bench = await connected(PRESETS.lab);
    const { search, found } = searchOn(bench, (s) => (s <= 10 ? calm : wild));
    expect([stiffnessOf((await found).cost), story(search)]).toEqual([
      10,
      "10 good, 30 failed, 17 failed, 10 safe",
    ]);
    expect((await bench.link.status()).fault).toBe("none");
    const asked = [];
    await search.find({ gainsFor: (cost) => void asked.push(stiffnessOf(cost)) });
    expect(asked).toEqual([10, 3, 1]);
  });

  test("are cleared twice at most", async () => {
    const bench = await connected(PRESETS.lab);
    expect(await searchOn(bench, () => wild).found.catch(inCli)).toMatch(/Three sets of gains.*--clear/);
    expect([(await bench.link.status()).fault === "none", bench.rig.hardware.powered]).toEqual([
      false,
      false,
    ]);
  });

  test("do not take the blame for a trip before their trial", async () => {
    const bench = await connected(PRESETS.lab);
    const { search, found } = searchOn(
      bench,
      () => calm,
      () => bench.rig.supervisor.trip("rate"),
    );
    await expect(found).rejects.toThrow("limits.rate");
    expect([story(search), (await bench.link.status()).fault]).toEqual(["", "rate"]);
  });
});

describe("when no gains pass", () => {
  /** Learns with a stand-in for the training. `gainsAt` is given the choice of law, whether the log is the longer one, and the stiffness. */
  async function relearnWith(gainsAt, wish = {}) {
    const { link, settings } = await connected();
    const longer = { ...log };
    const steps = [];
    let studied;
    const gains = (cost, choice = "best") => gainsAt(choice, studied === longer, stiffnessOf(cost));
    const tasks = {
      study: (given) => void (studied = given),
      fullLaws: gains,
      plainGains: gains,
      train: (cost, choice) => (steps.push(choice), { gains: gains(cost, choice), cost }),
      refusal: () => ({ words: "Axis x: the gains lose the ball.", unsafe: true }),
    };
    const result = await relearn(link, settings, log, {
      ...wish,
      tasks: { run: async (name, ...args) => tasks[name](...args) },
      recordLonger: async (seconds) => (steps.push(seconds > 2.5 * RECORDING_SECONDS && "longer"), longer),
    });
    return { ...result, steps, stored: await link.read("gains") };
  }
  const at10 = (gains, stiffness) => (stiffness === 10 ? gains : undefined);

  test.each([
    ["the other learner's law is tried", (choice) => (choice === "other" ? good : overshooting), ["other"]],
    ["a longer log comes next", (_, longer) => (longer ? good : undefined), ["longer", "best"]],
    ["and plain gains last", (choice) => (choice === "plain" ? good : undefined), ["longer", "plain"]],
  ])("%s", async (_, gainsOf, expected) => {
    const { steps, stored } = await relearnWith((choice, longer, s) => at10(gainsOf(choice, longer), s));
    expect([steps, stored]).toEqual([expected, encodeGains(good)]);
  });

  test("gains that have failed are not run again, and nothing is stored", async () => {
    const result = await relearnWith((_, longer, s) => (longer ? at10(overshooting, s) : undefined));
    expect([story({ trials: result.rungs }), result.kept, result.stored]).toEqual([
      "10 failed",
      "old",
      undefined,
    ]);
  });

  test("no setting is named as the cure, since all were tried", async () => {
    const error = await relearnWith(() => undefined).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TrainingError);
    expect(inCli(error)).toMatch(/^Axis x: the gains lose the ball\. [^-]*`ballplate setup`\.$/);
  });

  test("the cure for a cost of the user's own works", async () => {
    const gainsAt = (_, __, stiffness) => at10(good, stiffness);
    expect(await relearnWith(gainsAt, { Q: [8, 0, 400, 0] }).catch(inCli)).toContain("With --feel normal");
    expect((await relearnWith(gainsAt, { feel: "normal" })).kept).toBe("new");
  });
});

test("a log that is too short gives way to a longer one, which is the one that is saved", async () => {
  const folder = mkdtempSync(join(tmpdir(), "retrain-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { link } = await connected();
  const done = await retrainToFolder(link, { folder, seconds: 3, R: 200 });
  const saved = parseLog(readFileSync(done.log, "utf8"));
  const expected = encodeGains(new Trainer(saved).train(done.training.cost).gains);
  expect([await link.read("gains"), encodeGains(readGainsFile(done.gains))]).toEqual([expected, expected]);
  expect(done.training.axes.x.rows * saved.dt).toBeGreaterThan(8);
});
