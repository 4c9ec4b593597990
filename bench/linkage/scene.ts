import { Outline } from "../../shared/outline.js";
import { ballOf, CONTACT_OPTIONS, rimSolref, rollingPair } from "../contact/scene.js";
import type { LinkageRig } from "./assembly.js";

/** Where things stand in MuJoCo's lists of positions and speeds: the plate's pose, a round rim, and the free ball. */
export const PLATE = 0;
export const RIM = 6;
export const BALL = 7;
/** The inertia on each of the plate's joints, in the ball's masses. The ball cannot push the linkage aside. */
export const HEFT = 1e4;
/** Half the plate's thickness, in m. */
const BOARD = 0.01;
const RIM_FRICTION = 0.1;

/**
 * A plate that is free to take any pose, and a ball. A round rim is one straight wall on a hinge, which the world
 * turns to face the ball: unlike a ring of walls, it has no corners.
 */
export function sceneOf({ model, ball, deck, rimHeight }: LinkageRig): string {
  const { halfWidths, round, rim } = new Outline(model.settings);
  const { radius } = ball;
  // A rim is as thick as the ball, and stands where it stops the ball's centre at the plate's stated size.
  const [outerX, outerY] = halfWidths.map((half) => half + (rim ? 3 * radius : 0));
  const height = rimHeight * radius;
  const sides = round ? [1] : [-1, 1];
  const walls = (rim ? sides : []).flatMap((side) => [
    `pos="${side * (outerX - radius)} 0 ${deck}" size="${radius} ${outerY} ${height}"`,
    ...(round ? [] : [`pos="0 ${side * (outerY - radius)} ${deck}" size="${outerX} ${radius} ${height}"`]),
  ]);
  const top = round ? `type="cylinder" size="${outerX} ${BOARD}"` : `size="${outerX} ${outerY} ${BOARD}"`;
  const joints = ["slide", "hinge"].flatMap((type) =>
    ["1 0 0", "0 1 0", "0 0 1"].map((axis) => `<joint type="${type}" axis="${axis}"/>`),
  );
  const weightless = `<inertial pos="0 0 0" mass="1e-6" diaginertia="1e-9 1e-9 1e-9"/>`;
  const rimPair = (_: string, i: number): string =>
    `<pair geom1="ball" geom2="wall${i}" condim="3" ${rimSolref(ball)} friction="${RIM_FRICTION} ${RIM_FRICTION} 0 0 0"/>`;

  return `<mujoco>
    ${CONTACT_OPTIONS}
    <statistic meaninertia="${ball.mass}"/>
    <default><geom type="box" contype="0" conaffinity="0"/><joint armature="${HEFT * ball.mass}"/></default>
    <worldbody>
      <body>${joints.join("")}${weightless}
        <geom name="top" pos="0 0 ${deck - BOARD}" ${top}/>
        <body><joint axis="0 0 1"/>${weightless}
          ${walls.map((wall, i) => `<geom name="wall${i}" ${wall}/>`).join("")}
        </body>
      </body>
      ${ballOf(ball, [0, 0, deck + radius])}
    </worldbody>
    <contact>${rollingPair(ball)}${walls.map(rimPair).join("")}</contact>
  </mujoco>`;
}
