import { AXES, type Axis } from "../../shared/gains.js";
import type { AxisLog, Log, Series } from "../logs/log.js";
import type { Evidence } from "./model/acceleration-fit.js";
import { fitBall } from "./model/ball-fit.js";
import { usableStretches } from "./model/fit.js";
import { fitPlate } from "./model/plate-fit.js";
import { leaveOutRim } from "./rim.js";

/** How the ball's motion along one axis answers one axis's command. */
export interface Response {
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
  responses: Response[];
  /** The standard deviation of the position's noise, in m. */
  noise: Partial<Record<Axis, number>>;
}

const MIN_HELD_OUT_FIT = 0.03;
const MAX_UNCERTAINTY = 0.2;

/** Whether an effect is too strong to be chance. */
export function isEvident({ heldOutFit, uncertainty }: Evidence): boolean {
  return heldOutFit >= MIN_HELD_OUT_FIT && uncertainty <= MAX_UNCERTAINTY;
}

function axesOf(log: Log): [Axis, AxisLog][] {
  return AXES.flatMap((axis): [Axis, AxisLog][] => (log.axes[axis] ? [[axis, log.axes[axis]]] : []));
}

/** Usable rows that take the ball, the plate and the command each from its own axis. */
function combine(ball: AxisLog, plate: AxisLog, command: AxisLog, dt: number): Series[] {
  const stretches = ball.stretches.map((series, i) => ({
    ...series,
    angle: plate.stretches[i].angle,
    command: command.stretches[i].command,
  }));
  return usableStretches(leaveOutRim(stretches, dt), dt);
}

/** The axis whose measured angle a current moves most clearly, if it moves any. */
function plateMovedBy(log: Log, command: AxisLog): AxisLog | undefined {
  const plates = axesOf(log).flatMap(([, plate]) => {
    const stretches = plate.servo ? [] : combine(plate, plate, command, log.dt);
    return stretches.length > 0 ? [{ plate, ...fitPlate(stretches, log.dt, 0).evidence }] : [];
  });
  return plates
    .filter(isEvident)
    .sort((a, b) => b.heldOutFit - a.heldOutFit)
    .at(0)?.plate;
}

/** Which command moves the ball along which axis, how strongly and how late, and how noisy the positions are. */
export function describeResponses(log: Log): Responses {
  const found: (Response & { noise: number })[] = [];
  for (const [command, commandLog] of axesOf(log)) {
    const plate = commandLog.servo ? commandLog : plateMovedBy(log, commandLog);
    for (const [ball, ballLog] of axesOf(log)) {
      const stretches = combine(ballLog, plate ?? commandLog, commandLog, log.dt);
      if (stretches.length === 0) continue;
      const fit = fitBall(stretches, log.dt, commandLog.servo);
      const { heldOutFit } = fit.evidence;
      const moves = plate !== undefined && isEvident(fit.evidence);
      found.push({
        command,
        ball,
        moves,
        gain: fit.ball.ballGain,
        lag: fit.lag,
        heldOutFit,
        noise: fit.ball.cameraNoise,
      });
    }
  }
  // The best fit mistakes the least motion for noise, so it has the last word.
  const bestLast = found.toSorted((a, b) => a.heldOutFit - b.heldOutFit);
  return {
    responses: found.map(({ command, ball, moves, gain, lag, heldOutFit }) => ({
      command,
      ball,
      moves,
      gain,
      lag,
      heldOutFit,
    })),
    noise: Object.fromEntries(bestLast.map(({ ball, noise }) => [ball, noise])),
  };
}
