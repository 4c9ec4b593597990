import { describe, expect, test } from "vitest";
import { COLOURS, Stage } from "../../../bench/tracker/stage.js";
import { BallFinder } from "../../../host-trainer/vision/ball-finder.js";
import { BALL_MEMORY } from "../../../host-trainer/vision/ball-memory.js";
import { at, ballAt, taughtOn } from "../../support/pictures.js";

const { orange, white, wood } = COLOURS;
const stored = (finder) => BALL_MEMORY.parse(JSON.parse(JSON.stringify(finder.memory())));
const TWIN = ballAt(210, 170);

describe("a recalled finder", () => {
  test.each([
    ["orange", orange],
    ["white", white],
    ["steel", "steel"],
  ])(
    "finds a ball that is %s elsewhere in its first picture, in another light, and nothing on an empty plate",
    (_, colour) => {
      const stage = new Stage({ plate: wood });
      const memory = stored(taughtOn(stage, ballAt(90, 60, { colour })));
      const ball = ballAt(220, 180, { colour });
      for (const light of [
        [1, 1, 1],
        [0.55, 0.55, 0.55],
        [1.1, 1, 0.75],
      ]) {
        expect(BallFinder.recall(memory).look(stage.render([ball], { light }))).toEqual(at(ball));
        expect(BallFinder.recall(memory).look(stage.render([], { light }))).toBeUndefined();
      }
    },
  );

  test("still refuses a twin, and remembers all that it was given", () => {
    const stage = new Stage();
    const taught = taughtOn(stage, ballAt(90, 60), [TWIN]);
    const finder = BallFinder.recall(stored(taught));
    expect(finder.taught).toEqual(taught.taught);
    expect([1, 2, 3].map(() => finder.look(stage.render([TWIN])))).toEqual([undefined, undefined, undefined]);
    expect(finder.memory()).toEqual(taught.memory());
    expect(finder.look(stage.render([TWIN, ballAt(100, 180)]))).toEqual(at(ballAt(100, 180)));
  });

  test("scales the ball and its twin to a larger picture, and keeps its memory in the size that it was taught on", () => {
    const memory = stored(taughtOn(new Stage(), ballAt(90, 60), [TWIN]));
    const stage = new Stage({ width: 640, height: 480 });
    const [twin, ball] = [ballAt(420.5, 340.5, { radius: 26 }), ballAt(250, 300, { radius: 26 })];
    const finder = BallFinder.recall(memory);
    expect([1, 2].map(() => finder.look(stage.render([twin])))).toEqual([undefined, undefined]);
    expect(finder.look(stage.render([twin, ball]))).toEqual(at(ball));
    expect(finder.memory()).toEqual(memory);
  });

  test("goes by the width in a picture of another shape, and finds nothing in one of a few pixels", () => {
    const finder = taughtOn(new Stage(), ballAt(90, 60));
    for (const [width, height] of [
      [0, 0],
      [1, 1],
      [3, 200],
    ])
      expect(finder.look({ data: new Uint8Array(4 * width * height), width, height })).toBeUndefined();
    const ball = ballAt(280, 100, { radius: 26 });
    expect(finder.look(new Stage({ width: 640, height: 360 }).render([ball]))).toEqual(at(ball));
  });
});

describe("a memory", () => {
  const twins = Array.from({ length: 24 }, (_, k) => ballAt(80 + 32 * (k % 6), 100 + 32 * Math.floor(k / 6)));
  const memory = taughtOn(new Stage(), ballAt(90, 50), twins).memory();

  test("is valid and under 5 kB, however many look-alikes there are", () => {
    expect(BALL_MEMORY.parse(memory)).toEqual(memory);
    expect(memory.lookAlikes.length).toBeGreaterThan(10);
    expect(JSON.stringify(memory).length).toBeLessThan(5000);
  });

  test.each([
    { width: 0 },
    { height: 240.5 },
    { ball: { x: 1, y: 1, radius: 0 } },
    { ball: { x: 1, y: 1, radius: 1000 } },
    { clarity: 2 },
    { thumbnails: { ...memory.thumbnails, ball: "AAAA" } },
    { thumbnails: { ...memory.thumbnails, scene: "!".repeat(1024) } },
    { lookAlikes: [{ x: 1, y: null, likeness: 0.5 }] },
  ])("is rejected with damage %#", (damage) => {
    expect(BALL_MEMORY.safeParse({ ...memory, ...damage }).success).toBe(false);
  });
});
