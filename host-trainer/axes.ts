import { AXES, type Axis } from "../shared/gains.js";

/** The axes that are present, in order, each with its entry. */
export function eachAxis<T>(axes: Partial<Record<Axis, T>>): [Axis, T][] {
  return AXES.flatMap((axis): [Axis, T][] => (axes[axis] === undefined ? [] : [[axis, axes[axis]]]));
}

export function otherAxis(axis: Axis): Axis {
  return axis === "x" ? "y" : "x";
}
