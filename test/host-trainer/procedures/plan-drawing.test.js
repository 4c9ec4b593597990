import { describe, expect, test } from "vitest";
import { Dice } from "../../../bench/dice.js";
import { curveOf, straying } from "../../../bench/drawing/fidelity.js";
import { extentOf, planDrawing, planPoints } from "../../../host-trainer/procedures/plan-drawing.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { BALL_GAIN } from "../../../shared/numbers.js";
import { Outline } from "../../../shared/outline.js";
import { plateBudget } from "../../../shared/plate-limits.js";
import { drawingAt, lapSecondsOf, SHOW_LIMITS } from "../../../shared/show.js";

const SERVO = PRESETS.servo.settings;
const pairs = (numbers) => numbers.flatMap((x, i) => (i % 2 ? [] : [[x, numbers[i + 1]]]));
const open = (...numbers) => ({ points: pairs(numbers), closed: false });
const closed = (...numbers) => ({ points: pairs(numbers), closed: true });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const arc = (x, y, radius, turns, count = 90) =>
  times(count + 1, (i) => (2 * Math.PI * turns * i) / count).map((angle) => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
  ]);
const SQUARE = closed(0, 0, 1, 0, 1, 1, 0, 1);

const plan = (strokes, { settings = SERVO, ordered = false, leftOut = [] } = {}) =>
  planDrawing({ strokes, ordered, leftOut }, settings, "logo.svg");
const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const lengthOf = (...lines) =>
  lines.reduce(
    (sum, line) => line.reduce((more, point, i) => more + gap(point, line[i - 1] ?? point), sum),
    0,
  );
/** How many times over the ball travels the original's length. */
const passes = ({ drawing, strokes }) => lengthOf(curveOf(drawing)) / lengthOf(...strokes);
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const refusal = (words) =>
  expect.objectContaining({ code: "bad-drawing", message: expect.stringMatching(words) });

/** Judges the spline as it is played. The budget is for changes over `smoothing` seconds. */
function expectPlayable(drawing, settings, smoothing = drawing.interval) {
  const { points, interval, extent } = drawing;
  const outline = new Outline(settings);
  expect(points.length).toBeLessThanOrEqual(SHOW_LIMITS.points);
  expect(1000 * interval).toBeCloseTo(Math.round(1000 * interval), 9);
  expect(points.flat().every(Number.isFinite)).toBe(true);
  expect(largest(points.map((point) => outline.radial(...point)))).toBeLessThan(outline.playReach);
  expect(extent).toEqual(extentOf(points, settings));

  const moments = times(3 * points.length, (k) => (k * interval) / 3);
  let rows = moments.map((t) => times(5, (k) => drawingAt(drawing, t + k * smoothing)));
  const [, ...needs] = times(4, () => {
    rows = rows.map((row) =>
      row.slice(1).map((to, k) => to.map((value, i) => (value - row[k][i]) / smoothing)),
    );
    return largest(rows.flatMap((row) => row[0])) / BALL_GAIN;
  });
  plateBudget(settings).forEach((budget, i) => expect(needs[i]).toBeLessThan(1.001 * budget));

  if (outline.rim) return;
  const ahead = (settings["calibration.lag"] + 0.1) / 0.001;
  const headed = moments.map((t) => {
    const [now, next] = [t, t + 0.001].map((time) => drawingAt(drawing, time));
    return outline.radial(...now.map((value, i) => value + ahead * (next[i] - value)));
  });
  expect(largest(headed)).toBeLessThan(outline.playReach + 0.06);
}

function randomSettings(dice) {
  const width = dice.scale(0.1, 1);
  return {
    ...dice.pick(Object.values(PRESETS)).settings,
    "plate.width": width,
    "plate.depth": width * dice.scale(0.6, 1.5),
    "plate.shape": dice.pick(["round", SERVO["plate.shape"]]),
    "plate.rim": dice.chance(0.5),
    "limits.angle": dice.scale(0.05, 0.3),
    "limits.rate": dice.scale(0.2, 6),
    "calibration.lag": dice.uniform(0, 0.4),
  };
}

function randomStrokes(dice) {
  const [unit, offset] = [dice.scale(1e-6, 1e6), dice.around(100)];
  // Places on a coarse grid make strokes that touch, overlap and repeat a point.
  const place = () => times(2, () => (dice.chance(0.5) ? Math.round(dice.around(2)) : dice.around(2)));
  return times(Math.ceil(dice.scale(0.5, 7)), () => ({
    points: (dice.chance(0.6)
      ? [[dice.around(2), dice.around(2)], ...times(Math.ceil(dice.uniform(0, 4)), place)]
      : arc(...place(), dice.scale(0.01, 2), dice.uniform(0.1, 1), 30)
    ).map((point) => point.map((value) => unit * (value + offset))),
    closed: dice.chance(0.4),
  }));
}

describe("a sketch", () => {
  test.each(times(40, (i) => i + 1))("at random, with seed %i, is playable and faithful", (seed) => {
    const dice = new Dice(seed);
    const settings = randomSettings(dice);
    const planned = plan(randomStrokes(dice), { settings, ordered: dice.chance(0.4) });
    expectPlayable(planned.drawing, settings);
    expect(straying(planned) / settings["plate.width"]).toBeLessThan(0.007);
  });

  test("keeps its proportions, and is centred and nearly as large as there is room for", () => {
    const { settings } = PRESETS.touch;
    const { strokes, drawing, notes } = plan([closed(5, 5, 8, 5, 8, 6, 5, 6)], {
      settings,
      leftOut: ["An image."],
    });
    const [low, , high] = strokes[0];
    expect(high[0] / high[1]).toBeCloseTo(3);
    expect(gap(low, [-high[0], -high[1]])).toBeCloseTo(0, 9);
    expect(drawing.extent[0] / 0.11).toBeGreaterThan(0.74);
    expect(drawing.extent[1] / drawing.extent[0]).toBeCloseTo(0.08 / 0.11);
    expect([drawing.name, notes]).toEqual(["logo.svg", ["An image."]]);
  });

  test.each([
    ["a closed line", [SQUARE], 1],
    ["an open line", [open(0, 0, 1, 0, 1, 1)], 2],
    ["a C", [{ points: arc(0, 0, 1, 0.9), closed: false }], 2],
    ["a ring whose ends are close", [{ points: arc(0, 0, 1, 0.99), closed: false }], 1],
    ["a square of four lines", [open(0, 0, 1, 0), open(0, 1, 1, 1), open(1, 1, 1, 0), open(0, 0, 0, 1)], 1],
    ["a square with a diagonal", [SQUARE, open(0, 0, 1, 1)], 1.26],
    ["two rings that cross", [0, 1].map((x) => ({ points: arc(x, 0, 1, 1).slice(1), closed: true })), 1],
  ])("of %s is drawn with no needless travel", (_, strokes, expected) => {
    const planned = plan(strokes);
    expect(passes(planned)).toBeCloseTo(expected, 1);
    expect(lengthOf(...planned.joins)).toBeLessThan(0.008);
  });

  test("of separate parts is joined across the shortest gaps, whatever their order", () => {
    const moved = (by) => ({ ...SQUARE, points: SQUARE.points.map(([x, y]) => [x + by, y]) });
    const { joins, strokes } = plan([0, 4.5, 1.5, 3].map(moved));
    expect(lengthOf(...joins) / lengthOf(strokes[0])).toBeCloseTo((3 * 0.5) / 4, 2);
  });

  test("that is ordered keeps its order, and goes home along its lines", () => {
    const bars = [0, 1, 2, 3].map((x) => open(x, 3, x, 0));
    const { drawing, strokes, joins } = plan(bars, { ordered: true });
    const reached = strokes.map(([top]) => drawing.points.findIndex((point) => gap(point, top) < 0.002));
    expect(reached[0]).toBe(0);
    expect(reached).toEqual([...reached].sort((a, b) => a - b));
    expect(lengthOf(...joins)).toBeCloseTo(gap(strokes[0][0], strokes[3][0]), 6);
  });

  test("slows for a corner, and all but stops where it turns back", () => {
    const { drawing, strokes } = plan([open(0, 0, 1, 0, 1, 1)]);
    const curve = curveOf(drawing);
    const speeds = curve.slice(1).map((point, k) => gap(point, curve[k]));
    const slowestNear = (place) =>
      Math.min(...speeds.filter((_, k) => gap(curve[k], place) < 0.003)) / largest(speeds);
    expect(slowestNear(strokes[0][1])).toBeLessThan(0.35);
    expect(slowestNear(strokes[0][2])).toBeLessThan(0.05);
  });

  test("loses its specks and repeats, says so, and is sized without them", () => {
    const planned = plan([SQUARE, open(9, 9, 9.001, 9), open(1, 1, 1, 0), SQUARE]);
    expect(planned.notes).toEqual([expect.stringMatching(/1 speck /), expect.stringMatching(/2 lines /)]);
    expect(planned.drawing.extent[0]).toBeCloseTo(plan([SQUARE]).drawing.extent[0], 4);
    expect(lengthOf(curveOf(planned.drawing)) / lengthOf(planned.strokes[0])).toBeCloseTo(1, 1);
  });

  test("keeps the dots of a text", () => {
    const planned = plan([open(0, 0, 0, 1), open(0, 1.3, 0, 1.301)], { ordered: true });
    expect([planned.notes, planned.strokes.length]).toEqual([[], 2]);
    expect(straying(planned)).toBeLessThan(0.0015);
  });

  test("of thousands of tiny strokes that make one curve is drawn as that curve", () => {
    const ring = arc(0, 0, 1, 1, 3000);
    const pieces = ring.slice(1).map((point, i) => ({ points: [ring[i], point], closed: false }));
    const planned = plan(new Dice(1).shuffled(pieces));
    expect(planned.notes).toEqual([]);
    expect(passes(planned)).toBeCloseTo(1, 1);
    expect(planned.drawing.points.length).toBeLessThan(100);
  });

  test("that is too intricate, or has nothing to draw, is refused with the cure", () => {
    const dice = new Dice(1);
    const scribble = (count) => times(count, () => open(...times(4, () => dice.uniform())));
    for (const count of [400, 5000])
      expect(() => plan(scribble(count))).toThrow(refusal(/Remove some detail/));
    expect(() => plan([open(0, 0, 0, 0.001), open(5, 0, 5, 0.001)])).toThrow(refusal(/only specks/));
    expect(() => plan([open(1, 1, 1, 1)])).toThrow(refusal(/no line to draw/));
  });
});

describe("points", () => {
  const placesOf = (points) => points.map(([x, y]) => ({ x, y }));
  const planned = (points, settings = SERVO) => planPoints(points, settings, "path.csv");
  const timedRing = (seconds) =>
    placesOf(arc(0.02, 0, 0.06, 1, 200)).map((place, i) => ({ t: 5 + (seconds * i) / 200, ...place }));

  test.each(times(20, (i) => i + 1))("at random, with seed %i, are playable", (seed) => {
    const dice = new Dice(seed);
    const settings = randomSettings(dice);
    const [size, timed, pause] = [dice.scale(0.02, 1), dice.chance(0.5), dice.scale(0.1, 3)];
    const points = times(Math.ceil(dice.uniform(0, 9)), (i) => ({
      ...(timed && { t: pause * (i + dice.uniform(0, 0.9)) }),
      x: dice.around(size),
      y: dice.around(size),
    }));
    const result = planned(points, settings);
    expectPlayable(result.drawing, settings, Math.max(result.drawing.interval, timed ? 0.3 : 0));
    if (!timed) expect(straying(result) / settings["plate.width"]).toBeLessThan(0.007);
  });

  test("stay where they are, with all their detail", () => {
    const flower = times(600, (i) => (2 * Math.PI * i) / 600).map((angle) => {
      const radius = 0.07 + 0.012 * Math.sin(20 * angle);
      return [0.02 + radius * Math.cos(angle), radius * Math.sin(angle)];
    });
    const result = planned(placesOf(flower));
    expect([result.notes, result.strokes]).toEqual([[], [flower]]);
    expect(straying(result)).toBeLessThan(0.003);
  });

  test("lose a hand's jitter", () => {
    const dice = new Dice(1);
    const ring = arc(0, 0, 0.08, 1, 600);
    const [clean, shaky] = [0, 0.001].map((jitter) =>
      lapSecondsOf(
        planned(placesOf(ring.map((point) => point.map((value) => value + dice.around(jitter))))).drawing,
      ),
    );
    expect(shaky / clean).toBeLessThan(1.2);
  });

  test("keep their times", () => {
    const points = timedRing(9);
    const { drawing, notes } = planned(points);
    expect(notes).toEqual([]);
    expect(lapSecondsOf(drawing)).toBeCloseTo(9, 1);
    expect(largest(points.map(({ t, x, y }) => gap(drawingAt(drawing, t - 5), [x, y])))).toBeLessThan(0.002);
  });

  test("keep a wait, and a long lap keeps its length", () => {
    const stops = [
      [0, 0],
      [20, 0],
      [21, 0.05],
      [300, 0.05],
      [301.7, 0],
    ];
    const { drawing } = planned(stops.map(([t, x]) => ({ t, x, y: 0 })));
    expect(drawingAt(drawing, 19.5)[0]).toBeCloseTo(0, 3);
    expect(drawingAt(drawing, 299.5)[0]).toBeCloseTo(0.05, 3);
    expect(Math.abs(lapSecondsOf(drawing) - 301.7)).toBeLessThan(0.2);
  });

  test("that are too fast are slowed, with a note", () => {
    const { drawing, notes } = planned(timedRing(0.8));
    expect(notes).toEqual([expect.stringMatching(/^Slowed from 0.8 s to 1.\d s a lap/)]);
    expectPlayable(drawing, SERVO, 0.3);
  });

  test("that go too far out are shrunk, with a note", () => {
    const reaching = (x) => planned(placesOf(pairs([0, 0, x, 0])));
    expect(reaching(0.15).notes).toEqual(["Shrunk to 80% of its size, to keep the ball clear of the rim."]);
    expect(reaching(0.15).strokes[0][1][0]).toBeCloseTo(0.12);
    expect(reaching(100).notes[0]).toMatch("x [mm]");
  });

  test.each([
    [[], /no points/],
    [[{ x: NaN, y: 0 }], /point 1 is not a place/],
    [
      [
        { t: 0, x: 0, y: 0 },
        { x: 0, y: 0 },
      ],
      /point 2 has no time/,
    ],
    [[1, 1].map((t) => ({ t, x: 0, y: 0 })), /point 2 must have a later time/],
    [[0, 5000].map((t) => ({ t, x: 0, y: 0 })), /write t \[ms\]/],
  ])("%j are refused", (points, words) => {
    expect(() => planned(points)).toThrow(refusal(words));
  });
});
