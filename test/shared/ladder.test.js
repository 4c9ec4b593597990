import { expect, test } from "vitest";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { Ladder } from "../../shared/learning/ladder.js";

const TOPS = { normal: 100, hard: Infinity };

/** `lap` gives a stiffness's score, or else the verdict on it. */
function climb(lap, feel = "normal", ladder = new Ladder(PRESETS.lab.settings, feel, TOPS)) {
  const tried = [];
  do {
    for (let next; (next = ladder.next()) > 0;) {
      tried.push(next);
      if (typeof lap(next) === "string") ladder.reject(next, lap(next));
      else ladder.judge(next, lap(next));
    }
  } while (ladder.nextFeel());
  return [tried, ladder.best?.stiffness];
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
  expect(climb(() => "failed", "", new Ladder(PRESETS.lab.settings, undefined, TOPS))).toEqual([
    [1],
    undefined,
  ]);
});

test("when the best fail a later trial, the ones before take their place", () => {
  const ladder = new Ladder(PRESETS.lab.settings, "normal", TOPS);
  climb(closer, "normal", ladder);
  ladder.reject(100, "failed");
  expect([ladder.best.stiffness, ladder.next()]).toEqual([30, 55]);
  ladder.hurried = true;
  expect(ladder.next()).toBe(0);
});

test("softer gains that lost to the best stand in for them", () => {
  const ladder = new Ladder(PRESETS.lab.settings, "normal", TOPS);
  expect(
    climb(
      unless("failed", (s) => s > 10),
      "normal",
      ladder,
    ),
  ).toEqual([[10, 30, 17, 3], 10]);
  ladder.reject(10, "failed");
  expect(ladder.best.stiffness).toBe(3);
});

test.each([
  ["skips a rung", closer, [10, 100], 100],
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
  expect(climb(lap, "normal", new Ladder(PRESETS.servo.settings, "normal", TOPS))).toEqual([tried, best]);
});

test.each([
  ["go on", { 10: 1, 30: 0.95, 100: 0.7 }, [10, 30, 100], 100],
  ["turn back if the next are no closer", { 10: 1, 30: 1.05, 3: 2 }, [10, 30, 3], 10],
])("after a gain too small to count, a buzzing servo's stiffnesses %s", (_, errors, tried, best) => {
  const lap = (s) => ({ error: errors[s], roughness: 0.45 });
  expect(climb(lap, "normal", new Ladder(PRESETS.servo.settings, "normal", TOPS))).toEqual([tried, best]);
});
