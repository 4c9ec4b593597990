// What is said of gains that steer one axis alone.
import type { Axis } from "../../shared/gains.js";
import { otherAxis } from "../axes.js";
import { action } from "../controls.js";

/** Follows the word "error" or a path's name, where that holds for one axis only. */
export function alongWords(onlyAxis: Axis | undefined): string {
  return onlyAxis ? ` along ${onlyAxis} alone` : "";
}

export function describeLoneAxis(axis: Axis): string {
  return (
    `Only ${axis} is steered and measured. ` +
    `Nothing steers ${otherAxis(axis)}, so a path that needs both, such as a circle, is not followed.`
  );
}

/** For a rig that holds such gains. Gains for both axes need no note. */
export function oneAxisNotes(onlyAxis: Axis | undefined): string[] {
  return onlyAxis ? [`${describeLoneAxis(onlyAxis)} ${action("retrain")} to learn both axes.`] : [];
}
