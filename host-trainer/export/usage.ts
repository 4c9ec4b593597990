// What an exported file says about itself, in either language.
import { FIRMWARE_VERSION } from "../../shared/protocol.js";
import { rounded } from "../rounding.js";
import type { FoldedLaw } from "./folded-law.js";
import type { FoldedRig } from "./folded-rig.js";

const WIDTH = 96;

/** What is to be written. The two names are already safe in a comment. */
export interface Subject {
  laws: FoldedLaw[];
  /** Only from a backup. */
  rig?: FoldedRig;
  /** s */
  dt: number;
  source: string;
  out: string;
}

/** A file's name, with nothing left that could end a comment or a string, join two lines, or name an encoding. */
export function harmlessName(path: string): string {
  return path.replace(/^.*[/\\]/s, "").replace(/[^\w .+-]/g, "_");
}

/** Breaks text at spaces. Lines after the first start with `hang`. */
export function wrap(text: string, hang = ""): string[] {
  const lines = [""];
  for (const word of text.split(/(?<=\S )/)) {
    if (lines[lines.length - 1].length + word.length > WIDTH) lines.push(hang);
    lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trimEnd());
}

export function stepWords(dt: number): string {
  return `${rounded(1000 * dt, 6)} ms`;
}

function axisWords({ kind, servo, reversed, horizon }: FoldedLaw): string {
  const reads = ["s", kind === "plain" && "v", !servo && "alpha", !servo && kind === "plain" && "omega"];
  return (
    `${kind === "full" ? "The full law" : "Plain gains"}, with a horizon of ${horizon}. ` +
    `The command is ${servo ? "the plate's tilt in rad" : "the motor's current in A"}, and a positive one must ` +
    `roll the ball toward ${reversed ? "NEGATIVE" : "positive"} s. ` +
    (reads.every(Boolean)
      ? ""
      : `Only ${reads.filter(Boolean).join(" and ")} must be measured: give 0 for the rest.`)
  );
}

function entries(rows: string[][]): string[] {
  return rows.flatMap(([name, text]) => wrap(`  ${name.padEnd(9)}${text}`, " ".repeat(11)));
}

const apart = (paragraphs: string[][]): string[] => paragraphs.flatMap((lines) => ["", ...lines]).slice(1);
const timingLine = (dt: number): string[] => [
  `Take one step every ${stepWords(dt)} (dt). The gains suit no other rate.`,
];
const indented = (code: string[]): string[] => code.map((line) => `    ${line}`.trimEnd());

/** As `usageLines`, for a whole rig. */
export function rigUsageLines(
  { dt, source }: Subject,
  rig: FoldedRig,
  example: string[],
  notes: string[],
): string[] {
  return apart([
    wrap(
      `The ball-on-plate controller of the rig in ${source}, written by ballplate ${FIRMWARE_VERSION.join(".")}.`,
    ),
    wrap(
      "It raises the plate gently, catches the ball, leads it to the path, and keeps to the rig file's limits. " +
        "With no ball, it holds the plate level.",
    ),
    wrap(
      "WARNING: the safety trips of ballplate's firmware (jammed motor, late loop, stop switch) are NOT included. " +
        "Your program must turn the motors off when something is wrong.",
    ),
    timingLine(dt),
    indented(example),
    entries([
      ["sighting", rig.sensorWords],
      ["path", "Where the ball should be, in m from the centre, this many steps from now."],
      ["places", rig.motorWords],
    ]),
    ...notes.map((note) => wrap(note)),
  ]);
}

/** The lines of the comment at the top. `example` is code, and `notes` are paragraphs about this language alone. */
export function usageLines({ laws, dt, source }: Subject, example: string[], notes: string[]): string[] {
  return apart([
    wrap(`The ball-on-plate control law of ${source}, written by ballplate ${FIRMWARE_VERSION.join(".")}.`),
    wrap(
      "WARNING: this is the law alone. The safety trips of ballplate's firmware (tilt, speed, stall, lost ball, " +
        "late loop, stop switch), its restraint of the tilt, and its gentle approach to the path are NOT included. " +
        "Your program must limit the command, keep the plate off its stops, and turn the motors off when " +
        "something is wrong.",
    ),
    timingLine(dt),
    indented(example),
    ["Units are SI. Zeros and signs are those of the log, as it was read for training."],
    entries([
      ["s", "The ball's distance from the centre, in m. Filter it only as it was filtered for the log."],
      ["v", "Its speed in m/s: (s - the s of the step before) / dt."],
      ["alpha", "The plate's measured angle, in rad."],
      ["omega", "The plate's rate in rad/s, over the last 10 ms."],
      ["path", "Where the ball should be, in m: 0, 1, 2, ... steps from now, up to horizon - 1."],
      ["applied", "The command that the motor really got in the step before. The first step ignores it."],
      ["result", "The command BEFORE saturation. Limit it, apply it, and give it back as applied."],
    ]),
    entries(laws.map((law) => [`Axis ${law.axis}`, axisWords(law)])),
    wrap(
      "Start with the ball nearly at rest, the plate nearly level, and a path that begins where the ball is. " +
        "Reset the law after a pause or a lost ball.",
    ),
    ...notes.map((note) => wrap(note)),
  ]);
}
