import { MAX_STEP_MS, MIN_STEP_MS } from "../../shared/gains.js";
import { option } from "../controls.js";
import { InputError } from "../errors.js";
import { rounded } from "../rounding.js";
import { columnFlag } from "./column-flag.js";
import type { Rows } from "./sound-rows.js";
import { describeColumn } from "./table/table.js";

/** s: the step for a log that is faster than the device. At a shorter one, the preview would reach too little. */
const STEP_FOR_FAST_LOGS = 0.02;

/** s: what the step is taken to be while it is not known. */
export const TRIAL_STEP = 0.02;

/** s: a slower log has missed too much of the ball's motion to be interpolated. */
const SLOWEST_LOG = 0.25;

const RANGE = `${MIN_STEP_MS / 1000} to ${MAX_STEP_MS / 1000}`;

function suitsDevice(step: number): boolean {
  const milliseconds = Math.round(step * 1000);
  return milliseconds >= MIN_STEP_MS && milliseconds <= MAX_STEP_MS;
}

/** Whether the rows can be used at a step of `dt` seconds as they are. */
export function keepsItsRows({ timing }: Rows, dt: number): boolean {
  return timing.even && Math.abs(timing.step - dt) <= 0.002 * dt;
}

export function inMilliseconds(seconds: number): string {
  return `${rounded(seconds * 1000, 4)} ms`;
}

/** For a clock whose `step` from row to row is too large to be seconds. */
export function likelyTimeUnit(step: number): string {
  return step >= 1e6 ? "ns" : step >= 1000 ? "us" : "ms";
}

/** Marks the options that put a step in the place of a log's clock. */
export const stepForClock = (step: number | string): string =>
  `${columnFlag("t", "none")} ${option("dt", step)}`;

/** The control step in s: `requested` if the device can run it, or else the logs' own. */
export function chooseStep(readings: Rows[], requested: number | undefined): number {
  for (const reading of readings) checkPace(reading, requested);
  if (requested !== undefined && suitsDevice(requested)) return requested;
  if (requested !== undefined && readings.some(({ clock }) => clock)) {
    throw new InputError(
      `${option("dt", requested)} is a step that the device cannot run. Give ${RANGE} seconds.`,
    );
  }

  const even = readings.filter(({ timing }) => timing.even && suitsDevice(timing.step));
  const other = even.find((reading) => !keepsItsRows(reading, even[0].timing.step));
  if (other) {
    const steps = [even[0], other].map(
      ({ table, timing }) => `${inMilliseconds(timing.step)} in ${table.name}`,
    );
    throw new InputError(
      `The logs have different steps: ${steps.join(" and ")}. Give the step for all of them with ${option("dt", "SECONDS")}.`,
    );
  }
  if (even.length > 0) return even[0].timing.step;
  const slowest = Math.max(...readings.map(({ timing }) => timing.step));
  return suitsDevice(slowest) ? Math.round(slowest * 1000) / 1000 : STEP_FOR_FAST_LOGS;
}

function checkPace({ table, clock, timing: { step } }: Rows, requested: number | undefined): void {
  const interpolated = clock && requested !== undefined && step <= SLOWEST_LOG;
  if (step < MAX_STEP_MS / 1000 || suitsDevice(step) || interpolated) return;
  const needs = `but the device needs one every ${RANGE} s`;
  const faster = `Record at least ${1000 / MAX_STEP_MS} rows a second`;
  if (!clock)
    throw new InputError(
      `${option("dt")} gives a row every ${step} s, ${needs}. ${option("dt")} is in seconds. ${faster}.`,
    );

  let cure = `${faster}.`;
  if (step === 1)
    cure = `If that column counts rows, give the step instead: ${stepForClock(table.statedStep ?? "SECONDS")}.`;
  else if (step > 1)
    cure = `If that column is not in seconds, give its unit: ${columnFlag("t", clock.column.position, likelyTimeUnit(step))}.`;
  else if (step <= SLOWEST_LOG)
    cure = `${faster}, or interpolate these with ${option("dt", MAX_STEP_MS / 1000)}.`;
  throw new InputError(
    `${table.name}: by ${describeColumn(clock.column)} there is a row every ${rounded(step, 4)} s, ` +
      `${needs}. ${cure}`,
  );
}
