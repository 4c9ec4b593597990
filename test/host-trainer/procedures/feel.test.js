import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Stored } from "../../../firmware/storage/stored.js";
import { formatRigFile, parseRigFile, readRigFile } from "../../../host-trainer/files/rig-file.js";
import { Trainer } from "../../../host-trainer/learning/train.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { flashBlob } from "../../../host-trainer/procedures/flash.js";
import { relearn } from "../../../host-trainer/procedures/relearn.js";
import { setUp } from "../../../host-trainer/procedures/setup/setup.js";
import { TrialRunner } from "../../../host-trainer/procedures/stiffness.js";
import { eventLine } from "../../../host-trainer/procedures/retrain-events.js";
import { trialGains } from "../../../host-trainer/procedures/trial.js";
import { describeTuning, keepingTuning, rememberTuning } from "../../../host-trainer/procedures/tuning.js";
import { roughnessOf, scoreRun } from "../../../host-trainer/run.js";
import { followOnSimulator, recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { withoutExtension } from "../../../shared/blob.js";
import { FEELS, withTuning } from "../../../shared/learning/feel.js";
import { stiffenedCost } from "../../../shared/learning/stiffness.js";
import { decodeSettings, encodeSettings } from "../../../shared/settings-blob.js";
import { advanceUntil, rigWith } from "../../support/rigs.js";
import { inCli } from "../../support/cli.js";

const log = parseLog(await recordOnSimulator(PRESETS.servo));
const trainer = new Trainer(log);
const laws = new Map();
function lawsAt(stiffness) {
  if (!laws.has(stiffness)) laws.set(stiffness, trainer.fullLaws(stiffenedCost(stiffness, true, 1)));
  return laws.get(stiffness);
}
const gainsFor = ({ Q }) => lawsAt(Q[0] / 800);
const OWN = { cost: { Q: [2400, 1.5, 400, 0.25], R: 0.027 } };

async function connected({ model = PRESETS.servo, gains, tuning } = {}) {
  const rig = rigWith(model, gains);
  const link = await RigLink.open(simulatedTransport(rig));
  if (tuning) await flashBlob(link, "settings", encodeSettings(withTuning(await link.settings(), tuning)));
  const said = [];
  return {
    rig,
    link,
    settings: await link.settings(),
    said,
    onEvent: (event) => said.push(inCli(eventLine(event))),
  };
}

async function findStiffness(link, settings, feel) {
  const search = new TrialRunner(link, settings, { feel });
  return { ...(await search.find({ gainsFor })), rungs: search.trials };
}

/** Stands in for the training, and has the full laws only. */
function tasksWith(lawsFor) {
  const train = (cost) => ({ gains: lawsFor(cost), cost });
  return { run: async (name, cost) => ({ train, fullLaws: lawsFor })[name]?.(cost) };
}

describe("finding a feel", () => {
  test("each harder feel is closer and rougher, and has passed every trial", async () => {
    let softer = { error: Infinity, roughness: 0 };
    for (const feel of FEELS) {
      const { link, settings } = await connected();
      const { cost, rungs, feel: reached } = await findStiffness(link, settings, feel);
      const own = rungs.filter(({ stiffness }) => stiffness === cost.Q[0] / 800);
      expect([reached, ...own.map(({ path, verdict }) => `${path} ${verdict}`)]).toEqual([
        feel,
        "figure-eight good",
        "step safe",
        ...(feel.startsWith("hard") ? ["corners safe"] : []),
      ]);
      const [error, roughness] = [scoreRun(own[1].run).rmsError, roughnessOf(own[0].run)];
      expect(error, feel).toBeLessThan(softer.error);
      expect(roughness, feel).toBeGreaterThan(1.2 * softer.roughness);
      expect(await link.read("waypoints")).toBeUndefined();
      softer = { error, roughness };
    }
  });

  test.each([
    ["hardest", "normal", 100, (stiffness) => stiffness > 100],
    ["softest", "soft", 13, (stiffness) => stiffness < 3],
  ])(
    "%s gives way to %s when the gate refuses it, and says so",
    async (feel, reached, stiffness, refused) => {
      const { link, settings, said, onEvent } = await connected();
      const tasks = tasksWith((cost) => (refused(cost.Q[0] / 800) ? undefined : gainsFor(cost)));
      const result = await relearn(link, settings, log, { feel, tasks, onEvent });
      expect([result.feel, result.training.cost.Q[0] / 800]).toEqual([reached, stiffness]);
      expect(said.join()).toContain(`the ${feel} feel cannot be had`);
    },
  );

  test("with no rim there is no trial in the corners, and so nothing stiffer than is trusted without", async () => {
    const { link, settings } = await connected();
    const rimless = { ...settings, "plate.rim": false };
    const { rungs, feel } = await findStiffness(link, rimless, "hardest");
    expect([feel, Math.max(...rungs.map(({ stiffness }) => stiffness))]).toEqual(["normal", 100]);
  });

  test.each([
    ["soft", { feel: "normal" }, "new"],
    ["soft", { feel: "soft" }, "new"],
    ["normal", { feel: "hard" }, "new"],
    ["normal", OWN, "new"],
    ["normal", { feel: "normal" }, "old"],
    ["hard", { feel: "normal" }, "old"],
  ])("softer gains for %s, after %j, against stiff ones: the %s stay", async (feel, oldTuning, kept) => {
    const { link, settings } = await connected({ gains: lawsAt(100) });
    const judging = { tuning: { feel }, oldTuning };
    expect((await trialGains(link, settings, lawsAt(1), PRESETS.servo.cost, judging)).kept).toBe(kept);
  });
});

describe("remembering", () => {
  const tasks = tasksWith(() => lawsAt(3));

  test("a cost outlasts a restart, and either half can be changed alone", async () => {
    const { rig, link, settings } = await connected();
    await relearn(link, settings, log, { ...OWN.cost, tasks });
    rig.restart();
    const again = await relearn(link, await link.settings(), log, { tasks });
    expect([again.training.cost, again.rungs]).toEqual([OWN.cost, []]);
    await relearn(link, await link.settings(), log, { R: 20, tasks });
    expect(inCli(describeTuning(await link.settings()))).toBe("your own cost (--Q 2400,1.5,400,0.25 --R 20)");
  });

  test("a feel is used again, and normal leaves the settings as they first were", async () => {
    const { link, settings } = await connected({ tuning: { feel: "soft" } });
    expect((await relearn(link, settings, log, { tasks })).feel).toBe("soft");
    await relearn(link, settings, log, { feel: "normal", tasks });
    expect(await link.read("settings")).toEqual(await (await connected()).link.read("settings"));
  });

  test("gains that fail leave what was remembered", async () => {
    const { link, settings } = await connected({ tuning: { feel: "soft" } });
    const { x, y } = lawsAt(3).law;
    let factor = 3;
    const wild = () => ({ ...lawsAt(3), law: { x: { ...x, path: x.path.map((gain) => factor * gain) }, y } });
    const recordLonger = async () => ((factor = 4), log);
    const result = await relearn(link, settings, log, { R: 1, tasks: tasksWith(wild), recordLonger });
    expect([result.fresh.failure, result.remembered]).toEqual([expect.any(String), false]);
    expect(describeTuning(await link.settings())).toBe("soft");
  });

  test("older firmware is sent no tuning, and the user is told the cure", async () => {
    const { link, settings, said, onEvent } = await connected();
    link.can.remembersFeel = false;
    expect(await rememberTuning(link, settings, { feel: "normal" }, onEvent)).toBe(true);
    expect(await rememberTuning(link, settings, { feel: "soft" }, onEvent)).toBe(false);
    expect(await keepingTuning(link, withTuning(settings, OWN), onEvent)).toEqual(settings);
    expect(await link.settings()).toEqual(settings);
    expect(said).toEqual(Array(2).fill(expect.stringContaining("`ballplate firmware`")));
  });

  test("setup keeps it", async () => {
    const { rig, link } = await connected({ tuning: { feel: "soft" } });
    await setUp(link, PRESETS.servo.settings, {
      say() {},
      askCorner: async () => rig.hardware.cornerOfBall(),
    });
    expect(describeTuning(await link.settings())).toBe("soft");
  });

  test.each([
    ["motors: { kind: servo }", /^your own cost/, 0],
    ["tuning: { feel: normal }", /^normal/, 1],
    ["tuning: { feel: hard, onError: 5 }", /^hard/, 1],
    ["motors: { kind: escon }", /^normal/, 1],
  ])("after a rig file with %s, a cost is %s", async (text, left, notes) => {
    const { link, said, onEvent } = await connected({ tuning: OWN });
    expect(describeTuning(await keepingTuning(link, parseRigFile(text, "rig.yaml"), onEvent))).toMatch(left);
    expect(said).toHaveLength(notes);
  });

  test.each([
    ["tuning: { onError: 5 }", "must be custom"],
    ["tuning: { feel: custom }", "onError must be above 0"],
    ["tuning: { feel: firm }", "softest, soft, normal"],
  ])("a rig file with %s is refused", (text, words) => {
    expect(() => parseRigFile(text, "rig.yaml")).toThrow(words);
  });

  test("its stored forms open whole, and a host of version 1 gets the rig without it", () => {
    const flash = JSON.parse(readFileSync("test/fixtures/preferences-2-with-tuning.json", "utf8"));
    const { settings } = new Stored(new FakePreferences(flash));
    const file = readRigFile("test/fixtures/rig-format-1-with-tuning.yaml");
    expect(settings.slots.current).toEqual(encodeSettings(file));
    expect(encodeSettings(parseRigFile(formatRigFile(settings.value), "rig.yaml"))).toEqual(
      encodeSettings(file),
    );
    expect([settings.value, decodeSettings(settings.slots.previous)].map(describeTuning).map(inCli)).toEqual([
      "your own cost (--Q 2400,1.5,400,0.25 --R 0.027)",
      "soft",
    ]);
    const plain = encodeSettings(readRigFile("test/fixtures/rig-format-1-with-lens.yaml"));
    expect(settings.read(false, 1)).toEqual(withoutExtension(plain));
  });
});

describe("learning on the rig", () => {
  test.each([[{ feel: "soft" }], [{ cost: { Q: [2400, 0, 400, 0], R: 10 } }]])(
    "with %j, it replaces stiff gains with calm ones",
    async (tuning) => {
      const { rig } = await connected({ gains: lawsAt(100), tuning });
      const { machine } = rig.firmware;
      const roughness = () => roughnessOf(followOnSimulator(rig, machine.stored.gains.value, "circle", 9));
      const stiff = roughness();
      machine.supervisor.stop();
      expect(machine.learn()).toBe("ok");
      advanceUntil(rig, () => !machine.learner, 200_000);
      expect(machine.learning.outcome).toBe("stored");
      expect(roughness()).toBeLessThan(0.65 * stiff);
    },
  );
});
