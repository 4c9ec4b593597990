import { expect, test } from "vitest";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { StiffnessSearch } from "../../shared/learning/search.js";
import { losesToOld } from "../../shared/learning/trials.js";

const TOPS = { normal: 100, hard: Infinity };

/** `lap` gives a stiffness's score, or else the verdict on it. */
function climb(lap, feel = "normal", search = new StiffnessSearch(PRESETS.lab.settings, feel, TOPS)) {
  const tried = [];
  do {
    for (let next; (next = search.next()) > 0;) {
      tried.push(next);
      if (typeof lap(next) === "string") search.reject(next, lap(next));
      else search.judge(next, lap(next));
    }
  } while (search.nextFeel());
  return [tried, search.best?.stiffness];
}

const closer = (stiffness) => ({ error: 1 / stiffness, roughness: 0.1 });
const unless = (verdict, isBad) => (stiffness) => (isBad(stiffness) ? verdict : closer(stiffness));

test.each([
  ["rise while that pays", closer, [10, 30, 100], 100],
  ["look below the first if stiffer ones are worse", (s) => ({ error: s, roughness: 0.1 }), [10, 30, 3], 3],
  ["stop short of rough ones", (s) => ({ error: 1 / s, roughness: (s / 26) ** 0.4 }), [10, 20], 20],
  [
    "keep well below ones that begin to ring, however close their lap",
    (s) => ({ error: 1 / s, roughness: s < 100 ? 0.2 : 0.95 }),
    [10, 30, 100],
    30,
  ],
  ["fall after a failure", unless("failed", (s) => s > 5), [10, 3, 5.5], 3],
  ["keep the best before a failure", unless("failed", (s) => s > 30), [10, 30, 100, 55], 30],
  ["end if all fail, and never rise above a failure", () => "failed", [10, 3, 1], undefined],
  ["go on above gains that are refused as too soft", unless("refused", (s) => s < 30), [10, 3, 30, 100], 100],
  ["go on above one refusal", unless("refused", (s) => s === 30), [10, 30, 100], 100],
  ["go part of the way to refused ones", unless("refused", (s) => s > 20), [10, 30, 100, 17], 17],
  ["end if all are refused", () => "refused", [10, 3, 30, 1], undefined],
  ["take the softest if all are rough", (s) => ({ error: 1 / s, roughness: 2 }), [10, 3, 1], 1],
])("the stiffnesses %s", (_, lap, tried, best) => {
  expect(climb(lap)).toEqual([tried, best]);
});

test.each([
  ["softest", closer, [1.6], 1.6],
  ["softest", unless("failed", (s) => s < 3), [1.6, 13], 13],
  ["soft", unless("failed", (s) => s === 13), [13], 100],
  ["hardest", closer, [320, 1000], 1000],
  ["hard", unless("failed", (s) => s > 200), [320, 180], 180],
])("the %s feel starts from the normal one", (feel, lap, tried, best) => {
  expect(climb(lap, feel)).toEqual([[10, 30, 100, ...tried], best]);
});

test("a cost of the user's own has one trial", () => {
  expect(climb(() => "failed", "", new StiffnessSearch(PRESETS.lab.settings, undefined, TOPS))).toEqual([
    [1],
    undefined,
  ]);
});

test("when the best fail a later trial, the ones before take their place", () => {
  const search = new StiffnessSearch(PRESETS.lab.settings, "normal", TOPS);
  climb(closer, "normal", search);
  search.reject(100, "failed");
  expect([search.best.stiffness, search.next()]).toEqual([30, 55]);
  search.hurried = true;
  expect(search.next()).toBe(0);
});

test("softer gains that lost to the best stand in for them", () => {
  const search = new StiffnessSearch(PRESETS.lab.settings, "normal", TOPS);
  expect(
    climb(
      unless("failed", (s) => s > 10),
      "normal",
      search,
    ),
  ).toEqual([[10, 30, 17, 3], 10]);
  search.reject(10, "failed");
  expect(search.best.stiffness).toBe(3);
});

test.each([
  ["skips a stiffness", closer, [10, 100], 100],
  [
    "goes back to it if the leap gains nothing",
    (s) => ({ error: s === 30 ? 1 : 2, roughness: 0.1 }),
    [10, 100, 30],
    30,
  ],
  ["or fails", unless("failed", (s) => s > 40), [10, 100, 30, 55], 30],
  ["or buzzes", (s) => ({ error: s === 10 ? 2 : 1, roughness: s / 200 }), [10, 100, 30], 30],
  ["skips none once it is less calm", (s) => ({ error: 1 / s, roughness: 0.25 }), [10, 30, 100], 100],
])("a calm servo %s", (_, lap, tried, best) => {
  expect(climb(lap, "normal", new StiffnessSearch(PRESETS.servo.settings, "normal", TOPS))).toEqual([
    tried,
    best,
  ]);
});

test.each([
  ["go on", { 10: 1, 30: 0.95, 100: 0.7 }, [10, 30, 100], 100],
  ["turn back if the next are no closer", { 10: 1, 30: 1.05, 3: 2 }, [10, 30, 3], 10],
])("after a gain too small to count, a buzzing servo's stiffnesses %s", (_, errors, tried, best) => {
  const lap = (s) => ({ error: errors[s], roughness: 0.45 });
  expect(climb(lap, "normal", new StiffnessSearch(PRESETS.servo.settings, "normal", TOPS))).toEqual([
    tried,
    best,
  ]);
});

const OWN = { cost: { Q: [800, 0, 400, 0], R: 10 } };
const tuningOf = (feel) => (feel === "own" ? OWN : { feel });

// A lap is its error, its roughness, and on the host its cost.
test.each([
  ["normal", "normal", [1.1, 0.5], [1, 0.9], true],
  ["normal", "normal", [1.1, 0.5], [1, 1.2], false],
  ["normal", "normal", [0.5, 1.2], [1, 0.9], true],
  ["hard", "hard", [0.5, 1.2], [1, 0.9], false],
  ["hard", "normal", [1.1, 0.5], [1, 0.5], false],
  ["hard", "normal", [1.2, 0.5], [1, 0.5], true],
  ["soft", "soft", [2, 0.2], [1, 0.5], false],
  ["soft", "soft", [2, 0.2], [1, 0.2], true],
  ["soft", "normal", [2, 0.2], [1, 0.1], false],
  ["normal", "own", [2, 0.2], [1, 0.1], false],
  ["own", "own", [2, 0.2], [1, 0.5], false],
  ["own", "own", [2, 0.2], [1, 0.2], true],
  ["own", "normal", [2, 0.2, 5], [1, 0.2, 6], false],
  ["own", "normal", [1, 0.2, 6], [2, 0.2, 5], true],
])("new gains for %s after %s, with a lap of %j against %j, lose: %s", (feel, before, lap, old, loses) => {
  const score = ([error, roughness, cost]) => ({ error, roughness, cost });
  expect(losesToOld(score(lap), score(old), tuningOf(feel), tuningOf(before))).toBe(loses);
});
