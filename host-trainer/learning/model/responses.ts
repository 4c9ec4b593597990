import type { Axis } from "../../../shared/gains.js";
import { eachAxis } from "../../axes.js";
import type { AxisLog, Log, Series } from "../../logs/log.js";
import { isEvident } from "./acceleration-fit.js";
import { ballStretches, fitBall, unexplained, type BallFit } from "./ball-fit.js";
import { fitPlate } from "./plate-fit.js";

/** How the ball's motion along one axis answers one axis's command. */
export interface BallResponse {
  command: Axis;
  ball: Axis;
  /** Whether the log shows that it answers at all. If not, `gain` and `lag` mean nothing. */
  moves: boolean;
  /** m/s² per rad of tilt, with its sign. The tilt is a servo's command, or the angle that a current produces. */
  gain: number;
  /** From that tilt to the acceleration that the camera sees, in s. */
  lag: number;
  /** The share, at most 1, of the ball's acceleration that the response predicts on held-out rows. */
  heldOutFit: number;
}

export interface Responses {
  /** One for each pair of axes with enough unbroken rows to tell. */
  responses: BallResponse[];
  /** The standard deviation of the position's noise, in m. */
  noise: Partial<Record<Axis, number>>;
}

/** The tilt that one axis's command produces. */
interface Tilt {
  command: Axis;
  /** The axis whose command, or whose angle, it is. */
  plate: Axis;
  servo: boolean;
  /** False if a current moves no plate. */
  answers: boolean;
  /** rad, for each stretch. */
  values: Float64Array[];
}

/** The usable rows of an axis, with some columns taken from elsewhere. */
function rowsWith(
  { stretches }: AxisLog,
  dt: number,
  columns: (stretch: number) => Partial<Series>,
): Series[] {
  const mixed = stretches.map((series, i) => ({ ...series, ...columns(i) }));
  return ballStretches(mixed, dt);
}

/** A servo's command, or the measured angle that a current moves most clearly. */
function tiltOf(log: Log, command: Axis, driver: AxisLog): Tilt {
  const commands = driver.stretches.map((series) => series.command);
  if (driver.servo) return { command, plate: command, servo: true, answers: true, values: commands };
  const moved = eachAxis(log.axes)
    .flatMap(([axis, plate]) => {
      const rows = plate.servo ? [] : rowsWith(plate, log.dt, (i) => ({ command: commands[i] }));
      return rows.length > 0 ? [{ axis, plate, ...fitPlate(rows, log.dt, 0).evidence }] : [];
    })
    .filter(isEvident)
    .sort((a, b) => b.heldOutFit - a.heldOutFit);
  const { stretches } = moved.at(0)?.plate ?? driver;
  const plate = moved.at(0)?.axis ?? command;
  return {
    command,
    plate,
    servo: false,
    answers: moved.length > 0,
    values: stretches.map(({ angle }) => angle),
  };
}

/**
 * The ball's fit to each tilt, the clearest first. The other gets credit only for motion that the clearest leaves
 * unexplained, since two commands often go along with each other, as on a diagonal path.
 */
function fitTilts(
  ball: AxisLog,
  tilts: readonly Tilt[],
  dt: number,
  known: (tilt: Tilt) => BallFit | undefined,
): (BallFit & { tilt: Tilt })[] {
  const fits = tilts
    .map((tilt) => ({
      tilt,
      rows: rowsWith(ball, dt, (i) => ({ angle: tilt.values[i], command: tilt.values[i] })),
    }))
    .filter(({ rows }) => rows.length > 0)
    .map(({ tilt, rows }) => ({ tilt, rows, ...(known(tilt) ?? fitBall(rows, dt, tilt.servo)) }))
    .sort((a, b) => b.evidence.heldOutFit - a.evidence.heldOutFit);
  return fits.map((fit, rank) => {
    if (rank === 0 || !isEvident(fit.evidence)) return fit;
    const [clearest] = fits;
    const rest = fit.rows.map((series, i) => ({
      ...series,
      position: unexplained(clearest.rows[i], clearest, dt),
    }));
    return { tilt: fit.tilt, ...fitBall(rest, dt, fit.tilt.servo) };
  });
}

/**
 * Which command moves the ball along which axis, how strongly and how late, and how noisy the positions are.
 * `ownFit` gives the ball's fit to the tilt of its own axis.
 */
export function describeResponses(log: Log, ownFit: (axis: Axis) => BallFit | undefined): Responses {
  const tilts = eachAxis(log.axes).map(([axis, driver]) => tiltOf(log, axis, driver));
  const result: Responses = { responses: [], noise: {} };
  for (const [axis, ballLog] of eachAxis(log.axes)) {
    const known = ({ plate }: Tilt): BallFit | undefined => (plate === axis ? ownFit(axis) : undefined);
    for (const { tilt, ball, lag, evidence } of fitTilts(ballLog, tilts, log.dt, known)) {
      result.noise[axis] ??= ball.cameraNoise;
      result.responses.push({
        command: tilt.command,
        ball: axis,
        moves: tilt.answers && isEvident(evidence),
        gain: ball.ballGain,
        lag,
        heldOutFit: evidence.heldOutFit,
      });
    }
  }
  result.responses.sort((a, b) => a.command.localeCompare(b.command));
  return result;
}
