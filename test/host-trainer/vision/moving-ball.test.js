import { describe, expect, test } from "vitest";
import { COLOURS, Stage } from "../../../bench/tracker/stage.js";
import { findMovingBall } from "../../../host-trainer/vision/moving-ball.js";
import { at, ballAt } from "../../support/pictures.js";

const { orange, white, black, wood } = COLOURS;

/** A plate that rocks, with a disc printed on it and a ball that lies still beside it. */
function rocking(ballIn) {
  const stage = new Stage({ plate: wood });
  return Array.from({ length: 30 }, (_, frame) => {
    const rock = { x: 4 * Math.sin(frame / 3), y: 3 * Math.cos(frame / 4) };
    const disc = ballAt(210 + rock.x, 180 + rock.y, { radius: 18, colour: black, flat: true });
    return stage.render([disc, ballAt(25, 200), ...ballIn(frame)], { rock });
  });
}

describe("with no click", () => {
  test.each([
    ["orange", orange],
    ["white", white],
    ["steel", "steel"],
  ])("offers the %s ball that travels", (_, colour) => {
    const ballIn = (frame) => ballAt(150 + 50 * Math.sin(frame / 6), 70 + frame / 2, { colour, radius: 10 });
    const { frame, circle } = findMovingBall(rocking((frame) => [ballIn(frame)]));
    expect(circle).toEqual(at(ballIn(frame)));
  });

  test("offers the ball, and not its crisper reflection", () => {
    const ballIn = (frame) => ballAt(90 + 4 * frame, 60, { colour: "steel", radius: 9 });
    const reflectionIn = (frame) => ({ ...ballIn(frame), y: 79, colour: black, flat: true });
    const { frame, circle } = findMovingBall(rocking((frame) => [ballIn(frame), reflectionIn(frame)]));
    expect(circle).toEqual(at(ballIn(frame)));
  });

  test("offers nothing if only the plate moves, or with too few pictures to tell", () => {
    const pictures = rocking(() => []);
    for (const count of [30, 1, 0]) expect(findMovingBall(pictures.slice(0, count))).toBeUndefined();
  });
});
