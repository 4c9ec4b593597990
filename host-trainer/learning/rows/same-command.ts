import { eachAxis, otherAxis } from "../../axes.js";
import type { AxisLog, Log } from "../../logs/log.js";
import { compare } from "../../logs/statistics.js";
import { ballStretches, fitBallRoughly } from "../model/ball-fit.js";
import { least } from "../numerics/minimise.js";

/** Two commands that are correlated this closely are one signal. */
const SAME = 0.99999;

/**
 * If a program has written one axis's command into both columns: the log with only the axis that answers it, and a
 * warning. The other axis's command is lost, so nothing can be learned of that.
 */
export function withoutRepeatedCommand(log: Log): { log: Log; warning: string } | undefined {
  const { x, y } = log.axes;
  if (!x || !y) return undefined;
  const correlations = x.stretches.map(
    ({ command }, i) => compare(command, y.stretches[i].command).correlation,
  );
  // A stretch with a constant command has no correlation.
  const telling = correlations.filter(Number.isFinite);
  if (telling.length === 0 || telling.some((correlation) => Math.abs(correlation) < SAME)) return undefined;
  const doubtOf = ({ stretches, servo }: AxisLog): number => {
    const rows = ballStretches(stretches, log.dt);
    return rows.length > 0 ? fitBallRoughly(rows, log.dt, servo).evidence.uncertainty : Infinity;
  };
  const [axis, axisLog] = least(eachAxis(log.axes), ([, candidate]) => doubtOf(candidate));
  const lost = otherAxis(axis);
  const warning =
    `The two commands are the same in every row, and the ball answers them along ${axis}, so ${axis} is trained ` +
    `alone. For ${lost}, make the logger write that axis's own command, and record again.`;
  return { log: { ...log, axes: { [axis]: axisLog } }, warning };
}
