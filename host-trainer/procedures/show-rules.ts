// What a show may hold, and changes to one. The live page's script uses this too, so it does no IO.
import { Outline } from "../../shared/outline.js";
import { CHOICES, lapSeconds, PATHS } from "../../shared/paths.js";
import { PERCENTS } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import {
  type Drawing,
  glideSeconds,
  lapSecondsOf,
  largestDrawingSize,
  type PathStep,
  type Show,
  SHOW_LIMITS,
  type ShowStep,
} from "../../shared/show.js";
import type { Waypoint } from "../../shared/waypoints.js";
import { InputError } from "../errors.js";
import { drawingLap, fastestPercent, lapOf, largestPercent } from "./path-scale.js";

/** What the steps of a show are played on. */
export interface Stage {
  settings: Settings;
  drawings: readonly Drawing[];
  waypoints?: readonly Waypoint[];
}

/** In percent. */
export interface ScaleLimits {
  largest: number;
  fastestAt(size: number): number;
}

export const EMPTY_SHOW: Readonly<Show> = Object.freeze({ drawings: [], steps: [] });

const badShow = (text: string): InputError => new InputError(text, { code: "bad-show" });
const byteLength = (text: string): number => new TextEncoder().encode(text).length;
const isWhole = (value: number, least: number, most: number): boolean =>
  Number.isInteger(value) && value >= least && value <= most;

export const oneLap = (path: string): PathStep => ({ path, size: 100, speed: 100, laps: 1 });

/** The nearest name that a drawing may have: on one line, short enough, and not that of a built-in path. */
export function drawingName(wanted: string): string {
  const letters = Array.from(
    wanted
      .normalize()
      .replace(/[\s\p{C}]+/gu, " ")
      .trim(),
  );
  while (byteLength(letters.join("")) > SHOW_LIMITS.nameBytes) letters.pop();
  const name = letters.join("").trim() || "drawing";
  return CHOICES.some((taken) => taken === name) ? `my-${name}` : name;
}

/** A drawing of the same name gives way, and its steps play the new one. */
export function withDrawing({ drawings, steps }: Show, drawing: Drawing): Show {
  const at = drawings.findIndex(({ name }) => name === drawing.name);
  return { drawings: at < 0 ? [...drawings, drawing] : drawings.with(at, drawing), steps };
}

/** Its steps go with it, and so do the rests if nothing else is left. */
export function withoutDrawing({ drawings, steps }: Show, name: string): Show {
  const left = steps.filter((step) => "rest" in step || step.path !== name);
  return {
    drawings: drawings.filter((drawing) => drawing.name !== name),
    steps: left.some((step) => "path" in step) ? left : [],
  };
}

/** Throws if the rig has no path of that name. */
function find(path: string, { drawings, waypoints }: Stage): Drawing | (typeof PATHS)[number] {
  const found = drawings.find(({ name }) => name === path) ?? PATHS.find((name) => name === path);
  if (found === "waypoints" && !waypoints)
    throw badShow("The rig has no waypoints. Store some first, or leave that step out.");
  if (found) return found;
  const names = [...PATHS.slice(0, waypoints ? undefined : -1), ...drawings.map(({ name }) => `"${name}"`)];
  throw badShow(`The rig has no path or drawing named "${path}". It has ${names.join(", ")}.`);
}

/** How large and how fast a path or a drawing may be. One that has outgrown its plate is shrunk by the rig at 100%. */
export function scaleLimits(path: string, stage: Stage): ScaleLimits {
  const { settings, waypoints } = stage;
  const found = find(path, stage);
  const named = typeof found === "string";
  const lap = named ? lapOf(found, settings, waypoints) : drawingLap(found);
  const largest = named
    ? largestPercent(found, settings, waypoints)
    : Math.min(
        PERCENTS.most,
        Math.max(100, Math.floor(100 * largestDrawingSize(found.extent, new Outline(settings)))),
      );
  return { largest, fastestAt: (size) => fastestPercent(lap, size, settings) };
}

function checkStep(step: ShowStep, stage: Stage): void {
  if ("rest" in step) {
    if (isWhole(step.rest, 1, SHOW_LIMITS.restSeconds)) return;
    throw badShow(`A rest is a whole number of seconds, from 1 to ${SHOW_LIMITS.restSeconds}.`);
  }
  const { path, size, speed, laps } = step;
  find(path, stage);
  if (!isWhole(laps, 1, SHOW_LIMITS.laps))
    throw badShow(`Laps are a whole number, from 1 to ${SHOW_LIMITS.laps}.`);
  if (![size, speed].every((percent) => isWhole(percent, PERCENTS.least, Infinity)))
    throw badShow(`A path's size and speed are whole percentages, from ${PERCENTS.least} up.`);
  if (size <= 100 && speed <= 100) return;
  const limits = scaleLimits(path, stage);
  if (size > limits.largest)
    throw badShow(`The plate has room for ${path} up to a size of ${limits.largest}%.`);
  const fastest = limits.fastestAt(size);
  if (speed > fastest)
    throw badShow(`At a size of ${size}%, the plate can follow ${path} at a speed of up to ${fastest}%.`);
}

/** Throws unless the rig can play these steps as they are written. */
export function checkSteps(steps: readonly ShowStep[], stage: Stage): void {
  if (steps.length > SHOW_LIMITS.steps)
    throw badShow(
      `That is ${steps.length} steps, and the rig has room for ${SHOW_LIMITS.steps}. Leave some out.`,
    );
  steps.forEach((step, i) => {
    try {
      checkStep(step, stage);
    } catch (error) {
      throw error instanceof InputError && steps.length > 1 ? badShow(`Step ${i + 1}: ${error.text}`) : error;
    }
  });
  if (steps.length > 0 && steps.every((step) => "rest" in step))
    throw badShow("That is only rests. Add a path or a drawing.");
}

/** Throws unless the rig has room for these drawings. */
export function checkDrawings(drawings: readonly Drawing[]): void {
  const held = (): string =>
    drawings.map(({ name, points }) => `"${name}" (${points.length} points)`).join(", ");
  const points = drawings.reduce((sum, drawing) => sum + drawing.points.length, 0);
  if (drawings.length > SHOW_LIMITS.drawings || points > SHOW_LIMITS.allPoints) {
    throw badShow(
      `The rig has room for ${SHOW_LIMITS.drawings} drawings, with ${SHOW_LIMITS.allPoints} points in all. ` +
        `It would have ${drawings.length}, with ${points}: ${held()}. Remove one first.`,
    );
  }
  drawings.forEach(({ name, points: { length } }, i) => {
    if (name !== drawingName(name))
      throw badShow(`A drawing cannot be named "${name}". Name it "${drawingName(name)}".`);
    if (drawings.findIndex((other) => other.name === name) < i)
      throw badShow(`Two drawings are named "${name}". Rename one.`);
    if (!isWhole(length, 1, SHOW_LIMITS.points))
      throw badShow(`"${name}" has ${length} points. A drawing has 1 to ${SHOW_LIMITS.points}.`);
  });
}

/** How long a step plays, without the glide to it. */
export function stepSeconds(step: ShowStep, stage: Stage): number {
  if ("rest" in step) return step.rest;
  const found = find(step.path, stage);
  const lap = typeof found === "string" ? lapSeconds(found, stage.waypoints) : lapSecondsOf(found);
  return (step.laps * lap * 100) / step.speed;
}

/** How long all the steps take, with their glides. After a rest with the motors off, catching the ball adds some seconds. */
export function showSeconds(steps: readonly ShowStep[], stage: Stage): number {
  const glide = steps.length > 1 ? glideSeconds(new Outline(stage.settings), stage.settings) : 0;
  return steps.reduce((sum, step) => sum + glide + stepSeconds(step, stage), 0);
}
