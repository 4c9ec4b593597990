// Drawings and steps, as the terminal and `--json` give them.
import { runsOnComputer, seesThroughComputer } from "../../shared/parts.js";
import { NO_PIN, type Settings } from "../../shared/settings.js";
import { type Drawing, lapSecondsOf, type ShowStep } from "../../shared/show.js";
import { rounded } from "../rounding.js";
import { type PortFlags, suggest } from "./port.js";

/** In m and s. */
export interface DrawingFacts {
  name: string;
  points: number;
  width: number;
  height: number;
  lapSeconds: number;
}

export function drawingFacts(drawing: Drawing): DrawingFacts {
  const [width, height] = [0, 1].map((axis) => {
    const places = drawing.points.map((point) => point[axis]);
    return Number((Math.max(...places) - Math.min(...places)).toFixed(4));
  });
  const { name, points } = drawing;
  return { name, points: points.length, width, height, lapSeconds: rounded(lapSecondsOf(drawing), 6) };
}

export const sizeWords = ({ width, height }: DrawingFacts): string =>
  `${Math.round(1000 * width)} × ${Math.round(1000 * height)} mm`;

export const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? "" : "s"}`;

/** Such as "45 s" or "2 min 5 s". */
export function durationWords(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 100) return `${whole} s`;
  return `${Math.floor(whole / 60)} min${whole % 60 === 0 ? "" : ` ${whole % 60} s`}`;
}

/** Such as "circle (size 80%, 2 laps)". */
export function stepWords(step: ShowStep): string {
  if ("rest" in step) return `a rest of ${durationWords(step.rest)}`;
  const { path, size, speed, laps } = step;
  const changes = [
    size !== 100 && `size ${size}%`,
    speed !== 100 && `speed ${speed}%`,
    laps > 1 && `${laps} laps`,
  ];
  return changes.some(Boolean) ? `${path} (${changes.filter(Boolean).join(", ")})` : path;
}

export const stepsWords = (steps: readonly ShowStep[]): string => steps.map(stepWords).join(", then ");

/** How this rig's stored show is started. */
export function startingLines(settings: Settings, flags: PortFlags): string[] {
  const command = suggest(flags, "run show");
  if (seesThroughComputer(settings))
    return [
      `To play the show: ${command}. The rig needs this computer for ${runsOnComputer(settings) ? "its loop" : "its camera"}.`,
    ];
  const button = settings["panel.buttonPin"] !== NO_PIN;
  return [
    button
      ? `The rig's button now starts the show, and so does ${command}.`
      : `To play the show: ${command}.`,
    settings["loop.atPowerUp"] === "track"
      ? "It also starts by itself at power-up."
      : "To have it start at power-up, set loop.atPowerUp: track in the rig file, and flash that file.",
  ];
}
