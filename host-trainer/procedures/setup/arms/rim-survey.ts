// The second look at the rim, once the arms and the level are known.
import { CORNER_SIGNS, type Point } from "../../../../shared/corner-map.js";
import type { ArmMix } from "../../../../shared/mixing.js";
import { quantile } from "../../../logs/statistics.js";
import { stepsIn } from "../../wait.js";
import type { RimDoubt } from "../events.js";
import { type Evidence, fitMap } from "../map-fit.js";
import { RimError, type Roller, rollingTilt } from "../rolling.js";
import { surveyRim } from "../survey.js";
import type { PlateMap } from "./plate-map.js";
import { lapTime, tiltAndLook } from "./rim-tour.js";
import { fitRoundRim, type LapSighting } from "./round-rim.js";
import type { ArmSession } from "./session.js";

export interface RimSurvey {
  /** The best map that the rim gives by itself. */
  map: PlateMap;
  /** What it adds to marks. Nothing, if the ball did not show the rim. */
  evidence?: Evidence;
  doubt?: RimDoubt;
}

/** In rad: the tilt eases off from the first to the second while the ball goes round. A sticky ball needs more. */
const LAP_TILTS = [
  [0.1, 0.04],
  [0.16, 0.08],
];
const LAPS = 2.2;
/** The laps gather speed over this share of one, or the ball would swing to and fro along the rim. */
const RUN_UP = 0.4;
/** The plate and its picture trail the end of a glide by about this long. */
const TRAILING_SECONDS = 0.2;
/** A sighting stands for the ball for this long. */
const FRESH_SECONDS = 0.15;
/** A second look moves no corner inward by more than this share of the diagonal, unless the ball has stuck. */
const MAX_SHIFT = 0.08;
/** A panel whose edges bow by more than this share of the half width is uneven. */
const MAX_BOW = 0.025;

const placesFor = (mixing: readonly ArmMix[], [tiltX, tiltY]: Point): number[] =>
  mixing.map(({ x, y, level }) => level + x * tiltX + y * tiltY);

/** The steepest tilt that the arms can make toward every side, or along both axes at once. */
function reachOf(session: ArmSession, mixing: readonly ArmMix[], toCorners: boolean): number {
  const need = ({ x, y }: ArmMix): number => (toCorners ? Math.abs(x) + Math.abs(y) : Math.hypot(x, y));
  return Math.min(...mixing.map((mix) => (session.reach - Math.abs(mix.level)) / need(mix)));
}

function armRoller(session: ArmSession, mixing: readonly ArmMix[]): Roller {
  let latest: Point | undefined;
  return {
    settings: session.settings,
    steepest: Math.min(rollingTilt(session.settings), reachOf(session, mixing, true)),
    turningSeconds: TRAILING_SECONDS,
    async tilt(x, y) {
      await session.glide(placesFor(mixing, [x, y]));
      latest = undefined;
    },
    async watch(seconds) {
      const pixels: Point[] = [];
      for (let left = stepsIn(seconds, session.settings); left > 0; left--) {
        latest = (await session.step()).sighting?.pixel ?? latest;
        if (latest && session.blindFor < FRESH_SECONDS) pixels.push(latest);
      }
      return pixels;
    },
  };
}

/** Whether the middle of a roll along an edge lies off that edge of the map. */
function isBowed(way: readonly Point[], map: PlateMap): boolean {
  const outwards = way
    .map((pixel) => map.placeOf(pixel).map((at, i) => Math.abs(at) / map.halfWidths[i]))
    .filter((shares) => Math.min(...shares) < 0.5)
    .map((shares) => Math.max(...shares));
  return outwards.length > 0 && Math.abs(quantile(Float64Array.from(outwards), 0.5) - 1) > MAX_BOW;
}

async function surveyRectangle(
  session: ArmSession,
  rough: PlateMap,
  mixing: readonly ArmMix[],
): Promise<RimSurvey> {
  const evidence = await surveyRim(armRoller(session, mixing), rough.corners);
  const { map, misfit } = await fitMap(evidence, session.settings);
  const [halfX, halfY] = rough.halfWidths;
  const reachedCorners = evidence.landmarks.every(({ pixel }, i) => {
    const [[x, y], [signX, signY]] = [rough.placeOf(pixel), CORNER_SIGNS[i]];
    const inward = Math.hypot(Math.max(0, halfX - signX * x), Math.max(0, halfY - signY * y));
    return inward < 2 * MAX_SHIFT * Math.hypot(halfX, halfY);
  });
  if (!reachedCorners || !Number.isFinite(misfit)) return { map: rough, doubt: "unseen" };
  const bowed =
    session.settings["sensor.kind"] === "touch" && evidence.edges?.ways.some((way) => isBowed(way, map));
  return { map, evidence, doubt: bowed ? "bowed" : undefined };
}

async function easingLaps(
  session: ArmSession,
  mixing: readonly ArmMix[],
  [from, to]: number[],
): Promise<LapSighting[]> {
  const scale = Math.min(1, reachOf(session, mixing, false) / from);
  const placesAt = (tilt: number, toward: number): number[] =>
    placesFor(mixing, [tilt * Math.cos(toward), tilt * Math.sin(toward)]);
  await tiltAndLook(session, placesAt(scale * from, 0));
  const steps = stepsIn((RUN_UP + LAPS) * lapTime(session), session.settings);
  const sightings: LapSighting[] = [];
  for (let step = 1; step <= steps; step++) {
    const laps = ((RUN_UP + LAPS) * step) / steps - RUN_UP;
    const toward = 2 * Math.PI * (laps < 0 ? (laps + RUN_UP) ** 2 / (2 * RUN_UP) : laps + RUN_UP / 2);
    const tilt = scale * (from + ((to - from) * Math.max(0, laps)) / LAPS);
    const { sighting } = await session.step(placesAt(tilt, toward));
    if (sighting && laps > 0) sightings.push({ pixel: sighting.pixel, tilt, toward });
  }
  return sightings;
}

async function surveyRound(
  session: ArmSession,
  rough: PlateMap,
  mixing: readonly ArmMix[],
): Promise<RimSurvey> {
  const camera = session.settings["sensor.kind"] === "camera";
  for (const tilts of LAP_TILTS) {
    const rim = await fitRoundRim(await easingLaps(session, mixing, tilts), rough, camera);
    if (!rim) continue;
    const evidence = { landmarks: [], rim: rim.pixels };
    return { map: rim.map, evidence, doubt: rim.view };
  }
  return { map: rough, doubt: "unseen" };
}

/**
 * Measures the outline again, as it is with the plate level. Under the first tour's steep tilt it looked another size,
 * and from an unknown level the ball may have turned back short of one side.
 */
export async function measureRim(
  session: ArmSession,
  rough: PlateMap,
  mixing: readonly ArmMix[],
): Promise<RimSurvey> {
  try {
    return await (session.settings["plate.shape"] === "round" ? surveyRound : surveyRectangle)(
      session,
      rough,
      mixing,
    );
  } catch (error) {
    if (!(error instanceof RimError)) throw error;
    return { map: rough, doubt: "unseen" };
  }
}
