import { describe, expect, test } from "vitest";
import { COLOURS, Stage } from "../../../bench/tracker/stage.js";
import { BallFinder } from "../../../host-trainer/vision/ball-finder.js";
import { at, ballAt } from "../../support/pictures.js";

const { orange, dimGreen, white, black, grey, wood, terracotta } = COLOURS;
const CLICKS = [
  [0, 0],
  [-0.2, -0.25],
  [0.9, 0],
  [-0.5, 0.7],
];

describe("a click", () => {
  test.each([
    ["orange", orange, 15, wood],
    ["dim green", dimGreen, 25, [70, 58, 36]],
    ["small white", white, 5.5, grey],
    ["black", black, 12, white],
    ["steel", "steel", 24, white],
  ])(
    "anywhere on a ball that is %s takes its outline, and that picture then shows it",
    (_, colour, radius, plate) => {
      const ball = ballAt(120.3, 80.6, { colour, radius });
      const picture = new Stage({ plate }).render([ball]);
      for (const [across, down] of CLICKS) {
        const finder = BallFinder.teach(picture, ball.x + across * radius, ball.y + down * radius);
        expect(finder.taught).toEqual(at(ball));
        expect(finder.look(picture)).toEqual(at(ball));
      }
    },
  );

  test("on the plate, its edge, its cross or beyond the picture teaches nothing", () => {
    const picture = new Stage().render([ballAt(120, 80)]);
    const clicks = [
      [200, 170],
      [142, 80],
      [59, 120],
      [260, 220],
      [160, 120],
      [-5, 80],
      [120, 400],
      [NaN, 80],
    ];
    expect(clicks.filter(([x, y]) => BallFinder.teach(picture, x, y))).toEqual([]);
  });

  test("on a dot that is drawn on the ball takes the ball", () => {
    const ball = ballAt(250, 170, { radius: 30 });
    const dot = ballAt(256, 175, { radius: 5, colour: black, flat: true });
    const picture = new Stage({ width: 640, height: 480 }).render([ball, dot]);
    expect(BallFinder.teach(picture, dot.x, dot.y).taught).toEqual(at(ball));
  });

  test.each([
    ["orange", orange, terracotta],
    ["white", white, black],
  ])("on a ball that is %s does not take the disc that it lies on", (_, colour, printed) => {
    const ball = ballAt(120, 80, { colour });
    const picture = new Stage({ plate: wood }).render([
      ballAt(122, 83, { radius: 32, colour: printed, flat: true }),
      ball,
    ]);
    expect(BallFinder.teach(picture, ball.x, ball.y).taught).toEqual(at(ball));
  });

  test("on a ball does not take the round plate under it", () => {
    const plate = ballAt(160, 120, { radius: 68, colour: black, flat: true });
    const ball = ballAt(140, 100, { radius: 9, colour: white });
    expect(BallFinder.teach(new Stage().render([plate, ball]), ball.x, ball.y).taught).toEqual(at(ball));
  });

  test("takes a ball that the picture's edge cuts", () => {
    const ball = ballAt(100, 230, { radius: 16 });
    expect(BallFinder.teach(new Stage().render([ball]), 100, 228).taught).toEqual(at(ball));
  });
});
