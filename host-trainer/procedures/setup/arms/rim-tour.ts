import { SingularValueDecomposition } from "ml-matrix";
import type { Point } from "../../../../shared/corner-map.js";
import { Outline } from "../../../../shared/outline.js";
import { sensorKind } from "../../../../shared/parts.js";
import { action } from "../../../controls.js";
import { noBallError, PLACING_LIMIT, stepsIn } from "../../wait.js";
import { middleOf, pixelDistance, RimError } from "../rolling.js";
import { fitOutline } from "./outline-fit.js";
import { PlateMap } from "./plate-map.js";
import { type ArmSession, type Moment, pixelsOf } from "./session.js";

interface Tour {
  strength: number;
  pace: number;
}

/**
 * Tried in turn until the ball goes all round the rim: a share of the arms' reach, and of the usual pace. On a
 * leaning desk, the ball may reach the highest corner only on a slow lap.
 */
const TOURS: readonly Tour[] = [
  { strength: 0.35, pace: 1 },
  { strength: 0.6, pace: 1 },
  { strength: 0.95, pace: 1 },
  { strength: 0.95, pace: 0.3 },
];
/** The way back is this many times steeper, up to a share of the arms' reach. It steepens over this share of the lap. */
const STEEPER = 1.7;
const STEEPEST = 0.95;
const STEEPENING = 0.1;
/** In s, on a plate of `USUAL_WIDTH` m: for the ball to cross it, and for the tilt to go round once. */
const CROSSING = 1.2;
const LAP = 7;
const USUAL_WIDTH = 0.25;
/** The ball trails the tilt, which must therefore go round a little more than once. */
const TURNS = 1.15;
/** In s: a look at the ball, the time unseen after which it has gone, and the time for a hand to let go. */
const LOOK = 0.6;
const GONE_SECONDS = 0.5;
const LETTING_GO = 2;
const TRIES = 3;
/** A ball that has moved by fewer pixels has not moved. */
const STIRRED = 15;

/** The arms' places for a tilt toward an angle, in rad. */
type Sweep = (angle: number) => number[];

const upright = ([column, row]: Point): Point => [column, -row];
const slowness = ({ settings }: ArmSession): number => Math.sqrt(settings["plate.width"] / USUAL_WIDTH);
/** In s, for the tilt to go round once. */
export const lapTime = (session: ArmSession): number => LAP * slowness(session);

/** A ball can jump a low rim. */
async function awaitBall(session: ArmSession): Promise<Moment[]> {
  const moments = await session.glide(session.each(() => 0));
  if (session.blindFor > GONE_SECONDS) session.link.ask("place");
  while (session.blindFor > GONE_SECONDS) {
    if (moments.push(await session.step()) > stepsIn(PLACING_LIMIT, session.settings))
      throw noBallError(session.sample, session.settings);
  }
  return [...moments, ...(await session.play(LETTING_GO))];
}

/** Where the ball has rolled to under these places of the arms. */
export async function tiltAndLook(
  session: ArmSession,
  places: number[],
  moments: Moment[] = [],
): Promise<Point> {
  for (let tries = 0; tries < TRIES; tries++) {
    if (tries > 0) moments.push(...(await awaitBall(session)));
    moments.push(...(await session.glide(places)), ...(await session.play(CROSSING * slowness(session))));
    if (session.blindFor < GONE_SECONDS)
      return middleOf(pixelsOf(moments.slice(-stepsIn(LOOK, session.settings))));
  }
  throw new RimError(
    "The ball keeps going out of sight at the rim. The sensor must cover the whole plate. " +
      `If the ball jumps the rim, ${action("setup-marks")}.`,
  );
}

/** Moves each arm both ways by itself. Where the ball goes shows roughly how to tilt in any direction. */
async function roughSweep(
  session: ArmSession,
  strength: number,
  moments: Moment[],
): Promise<Sweep | undefined> {
  const count = session.places.length;
  // One of six arms does little alone.
  const size = session.reach * Math.min(1, strength * (count > 3 ? 2 : 1.25));
  const moves: Point[] = [];
  for (let arm = 0; arm < count; arm++) {
    const ends: Point[] = [];
    for (const sign of [-1, 1]) {
      const places = session.each((other) => (other === arm ? sign * size : 0));
      ends.push(upright(await tiltAndLook(session, places, moments)));
    }
    moves.push([ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]]);
  }
  if (moves.every((move) => Math.hypot(...move) < STIRRED)) return undefined;
  // The ball ends up in corners, which skews its moves. Two even mixes, square to each other, sweep a circle.
  const even = new SingularValueDecomposition(moves.map((move) => [...move])).leftSingularVectors.to2DArray();
  const scale = (strength * session.reach) / Math.max(...even.map((mix) => Math.hypot(...mix)));
  return (angle) => even.map(([x, y]) => scale * (x * Math.cos(angle) + y * Math.sin(angle)));
}

/** Turns the tilt round once, and if that has not shown the outline, back again and more steeply. Returns its corners. */
async function goRound(
  session: ArmSession,
  sweep: Sweep,
  { strength, pace }: Tour,
): Promise<Point[] | undefined> {
  const round = session.settings["plate.shape"] === "round";
  const way: Point[] = [];
  await tiltAndLook(session, sweep(0));
  for (const back of [false, true]) {
    const steepness = back ? Math.min(STEEPER, STEEPEST / strength) : 1;
    const moments = await session.play((TURNS * lapTime(session)) / pace, (share) => {
      const scale = 1 + (steepness - 1) * Math.min(1, share / STEEPENING);
      return sweep(2 * Math.PI * TURNS * (back ? 1 - share : share)).map((place) => scale * place);
    });
    way.push(...pixelsOf(moments).map(upright));
    const corners = fitOutline(way, round);
    if (corners) return corners.map(upright);
  }
  return undefined;
}

/**
 * Rolls the ball round the rim, with nothing known of the arms. Returns the map, and all that the ball did on the way.
 * Unless it is to `persist`, it gives up before the steepest tours.
 */
export async function mapFromRim(
  session: ArmSession,
  persist: boolean,
): Promise<{ map: PlateMap; moments: Moment[] }> {
  const { round, halfWidths } = new Outline(session.settings);
  const moments: Moment[] = [];
  for (const tour of persist ? TOURS : TOURS.slice(0, 2)) {
    moments.length = 0;
    const sweep = await roughSweep(session, tour.strength, moments);
    const corners = sweep && (await goRound(session, sweep, tour));
    if (!corners) continue;
    // A camera's pixels are square, so the picture shows which side is the longer.
    const wider = pixelDistance(corners[0], corners[1]) - pixelDistance(corners[1], corners[2]);
    if (sensorKind(session.settings) !== "touch" && wider * (halfWidths[0] - halfWidths[1]) < 0)
      corners.push(...corners.splice(0, 1));
    return { map: new PlateMap(corners, halfWidths), moments };
  }
  throw new RimError(
    `The ball did not go all round a ${round ? "round" : "rectangular"} rim. Check plate.shape, each motor's power ` +
      "and wires, and that the plate is about level with all arms in the middle of their travel. " +
      `To do without the rim, ${action("setup-marks")}.`,
  );
}
