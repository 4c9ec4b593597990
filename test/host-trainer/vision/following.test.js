import { describe, expect, test } from "vitest";
import { clipOf } from "../../../bench/tracker/scenes.js";
import { COLOURS, Stage } from "../../../bench/tracker/stage.js";
import { distance } from "../../../host-trainer/vision/picture.js";
import { Sweep } from "../../../host-trainer/vision/sweep.js";
import { at, ballAt, taughtOn } from "../../support/pictures.js";
import { BallFinder } from "../../../host-trainer/vision/ball-finder.js";

const { orange, green, white, black, grey, wood, terracotta } = COLOURS;
const times = (count, look) => Array.from({ length: count }, (_, k) => look(k));
const NOTHING = Array(6).fill(undefined);

describe("a taught finder", () => {
  test.each([
    { name: "orange", ball: orange, radius: 12, plate: black },
    { name: "smeared", ball: green, radius: 7, plate: grey, shutter: 1 },
    { name: "small and white", ball: white, radius: 5.5, plate: wood },
    { name: "steel", ball: "steel", radius: 12, plate: white },
  ])("follows a ball that is $name to within a pixel", (scene) => {
    const { pictures, labels } = clipOf({ ...scene, width: 320, height: 240 }, 40);
    const finder = BallFinder.teach(pictures[0], labels[0].x, labels[0].y);
    const misses = pictures.map((picture, frame) => distance(finder.look(picture), labels[frame]));
    expect(Math.max(...misses)).toBeLessThan(1);
  });

  test.each([
    ["orange", orange],
    ["white", white],
    ["steel", "steel"],
  ])("reports nothing while a ball that is %s is away, and finds it wherever it comes back", (_, colour) => {
    const stage = new Stage({ plate: wood });
    const finder = taughtOn(stage, ballAt(90, 60, { colour }));
    expect(times(6, () => finder.look(stage.render([])))).toEqual(NOTHING);
    const back = ballAt(230, 190, { colour });
    expect(times(2, () => finder.look(stage.render([back])))[1]).toEqual(at(back));
  });

  test("takes neither a twin nor a disc that was in view when it was taught", () => {
    const stage = new Stage();
    const others = [ballAt(135, 80), ballAt(200, 160, { radius: 16, colour: terracotta, flat: true })];
    const finder = taughtOn(stage, ballAt(100, 80), others);
    expect(times(6, () => finder.look(stage.render(others)))).toEqual(NOTHING);
    const back = ballAt(110, 180);
    expect(times(2, () => finder.look(stage.render([...others, back])))[1]).toEqual(at(back));
  });

  test("notes a twin that turns up while the ball is in sight", () => {
    const [stage, ball, twin] = [new Stage(), ballAt(100, 80), ballAt(210, 170)];
    const finder = taughtOn(stage, ball);
    expect(times(10, () => finder.look(stage.render([ball, twin])))).toEqual(Array(10).fill(at(ball)));
    expect(times(6, () => finder.look(stage.render([twin])))).toEqual(NOTHING);
  });

  test("keeps to the ball as it rolls close by a twin", () => {
    const [stage, twin] = [new Stage(), ballAt(160, 90)];
    const track = times(24, (k) => ballAt(90 + 6 * k, 63));
    const finder = taughtOn(stage, track[0], [twin]);
    expect(track.map((ball) => finder.look(stage.render([twin, ball])))).toEqual(track.map(at));
  });

  test.each([
    ["dims", [0.45, 0.45, 0.45]],
    ["turns yellow", [1, 0.85, 0.55]],
  ])("keeps a white ball that moves just as the light %s", (_, light) => {
    const stage = new Stage({ plate: wood });
    const finder = taughtOn(stage, ballAt(100, 80, { colour: white }));
    const track = times(4, (k) => ballAt(120 + 10 * k, 80, { colour: white }));
    expect(track.map((ball) => finder.look(stage.render([ball], { light })))).toEqual(track.map(at));
  });

  test("follows a ball that grows as it nears the camera, up to the picture's edge", () => {
    const stage = new Stage();
    const track = times(26, (k) => ballAt(100, 131 + 4 * k, { radius: 12 + 0.2 * k }));
    const finder = taughtOn(stage, track[0]);
    expect(track.map((ball) => finder.look(stage.render([ball])))).toEqual(track.map(at));
  });

  test("neither changes a picture nor depends on it afterwards", () => {
    const { pictures, labels } = clipOf({ ball: white, radius: 9, plate: wood, width: 320, height: 240 }, 12);
    const reused = { ...pictures[0], data: pictures[0].data.slice() };
    const [plain, reusing] = [pictures[0], reused].map((picture) =>
      BallFinder.teach(picture, labels[0].x, labels[0].y),
    );
    for (const picture of pictures) {
      reused.data.set(picture.data);
      expect(reusing.look(reused)).toEqual(plain.look({ ...picture, data: picture.data.slice() }));
      expect(Buffer.compare(Buffer.from(reused.data), Buffer.from(picture.data))).toBe(0);
      reused.data.fill(0);
    }
    expect(reusing.memory()).toEqual(plain.memory());
  });

  test("finds a small ball again in a large picture, which it searches in bands", () => {
    const stage = new Stage({ width: 1280, height: 720 });
    const finder = taughtOn(stage, ballAt(500, 200, { radius: 7 }));
    const back = ballAt(800, 600, { radius: 7 });
    const picture = stage.render([back]);
    expect(times(4, () => finder.look(picture))[3]).toEqual(at(back));
  });
});

test("a sweep covers a large picture in bands that are each a small part of it", () => {
  const sweep = new Sweep();
  const bands = times(19, () => sweep.next({ width: 1920, height: 1080 }, 5));
  expect(bands.map(({ top }) => top)).toEqual([0, ...bands.slice(0, -1).map(({ bottom }) => bottom)]);
  expect(bands.at(-1).bottom).toBeCloseTo(1080);
  expect(new Sweep().next({ width: 640, height: 480 }, 15)).toEqual({
    left: 0,
    top: 0,
    right: 640,
    bottom: 480,
  });
});
