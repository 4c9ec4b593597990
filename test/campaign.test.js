// The day of faults in small: each way in which it upsets learning or a state, once.
import { describe, expect, test } from "vitest";
import { BREACHES, Campaign, campaignModel } from "../bench/campaign.js";
import { UPSETS } from "../bench/campaign-learning.js";
import { MOMENTS, VISITS } from "../bench/campaign-show.js";
import { statesOf } from "../bench/campaign-stages.js";
import { readGainsFile } from "../host-trainer/files/gains-file.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { learnedGains } from "./support/rigs.js";

function expectNoHarm({ counts, largestCommand }) {
  const harm = [...counts].filter(
    ([name, count]) => count && (BREACHES.includes(name) || /^False trips/.test(name)),
  );
  expect(harm).toEqual([]);
  expect(largestCommand).toBeLessThan(1 + 1e-6);
}

describe("learning in the day of faults", () => {
  test("every upset and every stage, on a plate with no rim", async () => {
    const model = campaignModel(PRESETS.stepper);
    const campaign = new Campaign(model, [await learnedGains(model, { method: "paper" })]);
    const { stages } = campaign.learning;
    const upsets = [
      ...stages.map((stage) => ({ kind: "Power cut", stage })),
      ...UPSETS.map((kind, i) => ({ kind, stage: stages.at(-1 - (i % stages.length)) })),
    ];
    for (const [i, upset] of upsets.entries())
      await campaign.learn({ by: i % 2 ? "link" : "button", upset: { ...upset, after: 200 } });
    const missed = upsets.filter(({ kind, stage }) => !campaign.counts.has(`${kind} while ${stage}`));
    expect(missed).toEqual([]);
    expectNoHarm(campaign);
  });

  test("a power cut in the flash writes leaves the old gains, and one just after them the new", async () => {
    const campaign = new Campaign(campaignModel(PRESETS.lab), [
      readGainsFile("test/fixtures/gains-format-1.json"),
    ]);
    for (const cutAfterWrites of [0, 3, 100]) await campaign.learn({ by: "button", cutAfterWrites });
    expect(Object.fromEntries(campaign.counts)).toMatchObject({
      "Learning's end: power cut in a flash write": 2,
      "Learning's end: stored": 1,
    });
    expectNoHarm(campaign);
  });
});

test("jams, lost encoders and false balls in every state do no harm", async () => {
  const model = campaignModel(PRESETS.lab);
  const campaign = new Campaign(model, [await learnedGains(PRESETS.lab)]);
  const faults = ["Jam", "Lost encoder", "False ball"];
  const upsets = statesOf(model.settings).flatMap((state) => faults.map((fault) => [fault, state]));
  for (const upset of upsets) campaign.upset(...upset);
  expect(upsets.filter((upset) => !campaign.counts.has(upset.join(" in ")))).toEqual([]);
  expect(campaign.longestStrain).toBeGreaterThan(0);
  expectNoHarm(campaign);
});

describe("the show in the day of faults", () => {
  test.each(["three-arm", "stepper"])(
    "on the %s rig, it goes on after every kind of visitor",
    async (preset) => {
      const campaign = new Campaign(campaignModel(PRESETS[preset]), [await learnedGains(PRESETS[preset])]);
      for (const [i, visit] of VISITS.entries()) campaign.visit(visit, MOMENTS[(i + 2) % MOMENTS.length]);
      expect(MOMENTS.filter((moment) => !campaign.counts.has(`Visits while ${moment}`))).toEqual([]);
      expectNoHarm(campaign);
    },
  );

  test("a power cut while it is stored leaves the old one, and one just after that the new", async () => {
    const campaign = new Campaign(campaignModel(PRESETS.servo), [await learnedGains(PRESETS.servo)]);
    const replaced = [];
    for (const writes of [0, 3, 100]) replaced.push(await campaign.cutShow(writes));
    expect(replaced).toEqual([false, false, true]);
    expectNoHarm(campaign);
  });
});
