import { expect } from "vitest";
import { COLOURS } from "../../bench/tracker/stage.js";
import { BallFinder } from "../../host-trainer/vision/ball-finder.js";

/** A thing for a `Stage` to render: an orange ball, but for `changes`. */
export const ballAt = (x, y, changes = {}) => ({ x, y, radius: 13, colour: COLOURS.orange, ...changes });

const within = (value, tolerance) => expect.closeTo(value, -Math.log10(2 * tolerance));

/** Matches a circle whose centre is within a pixel or a tenth of a radius of this ball's, and whose radius is within 15%. */
export const at = ({ x, y, radius }) => ({
  x: within(x, Math.max(1, radius / 10)),
  y: within(y, Math.max(1, radius / 10)),
  radius: within(radius, 0.15 * radius),
});

export const taughtOn = (stage, ball, others = []) =>
  BallFinder.teach(stage.render([...others, ball]), ball.x, ball.y);
