import { halfWidths } from "../../shared/settings.js";
import type { Ball, ContactRig } from "./rigs.js";

/** MuJoCo's step, in s. */
export const CONTACT_STEP = 0.002;
export const GRAVITY = 9.81;
/** Where things stand in MuJoCo's lists of positions and speeds: two hinges, two shafts, and the free ball. */
export const PLATE = 0;
export const SHAFT = 2;
export const BALL = 4;
/** The damping ratio of a servo's rod, and of a belt. */
const ROD_DAMPING = 0.3;
const BELT_DAMPING = 0.06;
/** The plate's surface lies this many widths above the pivot. */
const RISE = 0.05;
/** Half the thickness of the plate and the rim, in m. */
const BOARD = 0.03;

export const CONTACT_OPTIONS = `<compiler angle="radian"/>
  <option timestep="${CONTACT_STEP}" integrator="implicitfast" cone="elliptic" noslip_iterations="2"/>`;

/** A free ball, whose geom is named `ball`, with its centre at this place. */
export function ballOf({ radius, mass, roundness, offCentre = 0 }: Ball, place: readonly number[]): string {
  const spin = roundness * mass * radius ** 2;
  return `<body pos="${place.join(" ")}"><freejoint/>
    <inertial pos="${offCentre * radius} 0 0" mass="${mass}" diaginertia="${spin} ${spin} ${spin}"/>
    <geom name="ball" type="sphere" size="${radius}"/>
  </body>`;
}

/** A contact of this time constant in s and damping ratio, or one as stiff with less damping under a bouncy ball. */
function solref({ bounce }: Ball, seconds: number, usual: number): string {
  const decay = bounce ? -Math.log(bounce) : undefined;
  const ratio = decay ? Math.min(usual, decay / Math.hypot(Math.PI, decay)) : usual;
  return `solref="${seconds * (usual / ratio)} ${ratio}"`;
}

export const rimSolref = (ball: Ball): string => solref(ball, 0.015, 0.4);

/** The ball's contact with the geom named `top`, with sliding, spinning and rolling friction. */
export function rollingPair(ball: Ball): string {
  const rolling = ball.radius * Math.tan(ball.breakAway);
  return `<pair geom1="ball" geom2="top" condim="6" ${solref(ball, 0.01, 1)} friction="0.5 0.5 ${rolling} ${rolling} ${rolling}"/>`;
}

/** In kg·m²: of the plate about either axis, and of a motor. A servo's shaft goes where it is put. */
export function inertiasOf({ model, plateMass, drive }: ContactRig): { plate: number; shaft: number } {
  const plate = (plateMass * model.settings["plate.width"] ** 2) / 12;
  return { plate, shaft: plate * (drive.kind === "servo" ? 1e4 : drive.inertia / (1 - drive.inertia)) };
}

/** A plate on two hinges, each tied to its drive's shaft by a spring with slack, and a ball inside a rim. */
export function sceneOf(rig: ContactRig): string {
  const { model, ball, drive, backlash, plateMass } = rig;
  const [halfX, halfY] = halfWidths(model.settings).map((half) => half + ball.radius);
  const top = rig.deck ?? RISE * model.settings["plate.width"];
  const { plate, shaft } = inertiasOf(rig);
  const reduced = (plate * shaft) / (plate + shaft);
  const frequency = 2 * Math.PI * rig.linkHertz;
  const servo = drive.kind === "servo";
  const linkDamping = 2 * (servo ? ROD_DAMPING : BELT_DAMPING) * frequency * reduced;
  const drag = servo ? plate : drive.damping * (plate + shaft);
  const { stop } = model.mechanics;

  const hinge = (name: string, axis: string): string =>
    `<joint name="${name}" axis="${axis}" range="${-stop} ${stop}" damping="${drag}"/>`;
  const shaftBody = (name: string): string =>
    `<body><joint name="${name}Shaft" frictionloss="1e-9"/>
      <inertial pos="0 0 0" mass="1" diaginertia="${shaft} ${shaft} ${shaft}"/></body>`;
  const link = (name: string): string =>
    `<fixed stiffness="${reduced * frequency ** 2}" damping="${linkDamping}" springlength="${-backlash / 2} ${backlash / 2}">
      <joint joint="${name}Shaft" coef="1"/><joint joint="${name}" coef="-1"/></fixed>`;
  const walls = [-1, 1].flatMap((side) => [
    `pos="${side * (halfX + BOARD)} 0 ${top}" size="${BOARD} ${halfY + BOARD} ${4 * ball.radius}"`,
    `pos="0 ${side * (halfY + BOARD)} ${top}" size="${halfX + BOARD} ${BOARD} ${4 * ball.radius}"`,
  ]);

  return `<mujoco>
    ${CONTACT_OPTIONS}
    <default><geom type="box" contype="0" conaffinity="0"/></default>
    <worldbody>
      <body>${hinge("x", "0 1 0")}${hinge("y", "-1 0 0")}
        <inertial pos="0 0 0" mass="${plateMass}" diaginertia="${plate} ${plate} ${plate}"/>
        <geom name="top" pos="0 0 ${top - BOARD}" size="${halfX + BOARD} ${halfY + BOARD} ${BOARD}"/>
        ${walls.map((wall, i) => `<geom name="wall${i}" ${wall}/>`).join("")}
      </body>
      ${shaftBody("x")}${shaftBody("y")}
      ${ballOf(ball, [-0.3 * halfX, 0.2 * halfY, top + ball.radius])}
    </worldbody>
    <tendon>${link("x")}${link("y")}</tendon>
    <contact>
      ${rollingPair(ball)}
      ${walls.map((_, i) => `<pair geom1="ball" geom2="wall${i}" condim="1" ${rimSolref(ball)}/>`).join("")}
    </contact>
  </mujoco>`;
}
