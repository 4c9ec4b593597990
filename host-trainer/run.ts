import type { AxisState } from "../shared/control-law.js";
import { AXES, type Axis, type Gains, steeredAxes } from "../shared/gains.js";

/** The one-step cost is `eᵀ diag(Q) e + R u²`, with `e = [s − r, v, α, ω]` in SI units. */
export interface CostWeights {
  Q: readonly number[];
  R: number;
}

/** A cost to learn for. */
export interface LearningCost extends CostWeights {
  /** The full law's weight on `(v − ṙ)²`. Only `retrain`'s own costs have one. */
  damping?: number;
}

/** One axis of a run, with one entry a control step. */
export interface Trace {
  /** m */
  reference: number[];
  /** m */
  position: number[];
  /** A, or rad on a servo axis. */
  command: number[];
  /** The one-step cost. */
  cost: number[];
}

/** A controller following a path. */
export interface Run {
  /** s */
  dt: number;
  axes: Partial<Record<Axis, Trace>>;
  /** Why the run failed, if it did: the ball reached the rim, the sensor lost it, or the firmware tripped. */
  failure?: string;
}

/** One trial of one stiffness on the rig. */
export interface StiffnessTrial {
  stiffness: number;
  path: "figure-eight" | "step" | "corners";
  run: Run;
  verdict: "good" | "no better" | "too rough" | "failed" | "safe";
}

/** Why the rig has left its path, going by whether it sees the ball. */
export function leftPathWords(seen: boolean): string {
  return seen
    ? "The rig let go of the path: the ball was moved, or the gains swung from limit to limit."
    : "The sensor lost the ball.";
}

export interface Score {
  /** The one-step cost, summed over steps and axes. */
  cost: number;
  /** The distance from ball to path, in m. */
  rmsError: number;
  maxError: number;
}

/** `state` is `[s, v, α, ω]`. */
export function stepCost(
  { Q, R }: CostWeights,
  state: ArrayLike<number>,
  reference: number,
  command: number,
): number {
  const error = state[0] - reference;
  return (
    Q[0] * error ** 2 + Q[1] * state[1] ** 2 + Q[2] * state[2] ** 2 + Q[3] * state[3] ** 2 + R * command ** 2
  );
}

/** One axis at one control step. */
export interface AxisStep extends AxisState {
  readonly command: number;
  readonly reference: number;
}

export const emptyTrace = (): Trace => ({ reference: [], position: [], command: [], cost: [] });

/** A run of the axes that have gains, with no steps yet. */
export function emptyRun(gains: Gains): Run {
  const run: Run = { dt: gains.dt, axes: {} };
  for (const axis of steeredAxes(gains)) run.axes[axis] = emptyTrace();
  return run;
}

/** `stepOf` takes 0 for x and 1 for y. */
export function addStep(run: Run, weights: CostWeights, stepOf: (index: number) => AxisStep): void {
  AXES.forEach((axis, i) => {
    const trace = run.axes[axis];
    if (!trace) return;
    const { position, velocity, angle, rate, command, reference } = stepOf(i);
    trace.reference.push(reference);
    trace.position.push(position);
    trace.command.push(command);
    trace.cost.push(stepCost(weights, [position, velocity, angle, rate], reference, command));
  });
}

export function scoreRun(run: Run): Score {
  const traces = Object.values(run.axes);
  const steps = traces[0].cost.length;
  let cost = 0;
  let squares = 0;
  let worst = 0;
  for (let k = 0; k < steps; k++) {
    let square = 0;
    for (const trace of traces) {
      cost += trace.cost[k];
      square += (trace.position[k] - trace.reference[k]) ** 2;
    }
    squares += square;
    worst = Math.max(worst, square);
  }
  return { cost, rmsError: Math.sqrt(squares / Math.max(1, steps)), maxError: Math.sqrt(worst) };
}

/** How much the command changes from step to step on the rougher axis, RMS. */
export function roughnessOf(run: Run): number {
  const perAxis = Object.values(run.axes).map(({ command }) => {
    const squares = command.slice(1).reduce((sum, value, k) => sum + (value - command[k]) ** 2, 0);
    return Math.sqrt(squares / Math.max(1, command.length - 1));
  });
  return Math.max(...perAxis);
}
