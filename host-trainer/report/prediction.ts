import type { Axis } from "../../shared/gains.js";
import { eachAxis } from "../axes.js";
import { COURSE_SECONDS } from "../learning/model/course.js";
import type { Training } from "../learning/train.js";
import type { Run, Trace } from "../run.js";

export const ABOUT_THE_COURSE =
  "The test course has quick moves and a jump. A smooth path is easier, but a real rig has flaws that the model lacks.";

/** Whether the fitted model is sure enough to predict from. It is not if a lag was guessed. */
export function canPredict({ axes }: Training): boolean {
  return eachAxis(axes).every(([, { lagGuessed }]) => !lagGuessed);
}

/**
 * The axes' trials on the fitted model as one run, up to where the first of them ends. They are independent and
 * follow the same course, which from above would be a mere diagonal, so y goes a little ahead of x.
 */
export function predictedRun({ gains, axes }: Training): Run {
  const shortest = Math.min(...eachAxis(axes).map(([, { trace }]) => trace.cost.length));
  const finished = shortest >= Math.round(COURSE_SECONDS / gains.dt);
  const lead = axes.x && axes.y && finished ? Math.floor(shortest / 20) : 0;
  const traces = eachAxis(axes).map(([axis, { trace }]): [Axis, Trace] => {
    const cut = (values: number[]): number[] =>
      values.slice(axis === "y" ? lead : 0).slice(0, shortest - lead);
    const { reference, position, command, cost } = trace;
    return [
      axis,
      { reference: cut(reference), position: cut(position), command: cut(command), cost: cut(cost) },
    ];
  });
  const run = { dt: gains.dt, axes: Object.fromEntries(traces) };
  return finished ? run : { ...run, failure: "The ball reaches the rim." };
}
