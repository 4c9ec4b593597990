import * as z from "zod";
import { AXES, gainsProblem } from "../../shared/gains.js";
import { action, ifOffered } from "../controls.js";
import { InputError, TrainingError } from "../errors.js";
import { grouped } from "../logs/table/limits.js";
import { readText } from "../text/read.js";
import { GAINS_FORMAT, type GainsFile } from "./gains-format.js";
import { type Keys, mistypedKey, unknownAxis } from "./gains-keys.js";
import { conform, parseJson } from "./json.js";
import { isMapping, shown, unquoted } from "./typed-values.js";

/** No list may be this long, so the rest of a longer one need not be looked at to refuse it. */
const TOO_LONG = 101;
/** In characters: all of the gate's reasons, which messages repeat. */
const LONGEST_REFUSAL = 10_000;

const cut = (value: unknown): unknown => (Array.isArray(value) ? value.slice(0, TOO_LONG) : value);
const number = z.preprocess(unquoted, z.number());
const weight = z.preprocess(unquoted, z.number().nonnegative("must not be negative"));
const numbers = z.preprocess(cut, z.array(number));
const reasons = z
  .array(z.string())
  .max(TOO_LONG - 1, `must hold at most ${TOO_LONG - 1} reasons`)
  .refine(
    (list) => list.join("").length <= LONGEST_REFUSAL,
    `must hold at most ${grouped(LONGEST_REFUSAL)} characters`,
  );

const axisSchema = z.object({
  state: numbers,
  history: numbers.default([]),
  reference: numbers,
  offset: number,
  horizon: number,
  beta: number,
  integral: number.optional(),
});

const lawSchema = z.object({
  pole: number,
  position: numbers,
  angle: numbers,
  command: numbers,
  driftPole: number,
  drift: numbers,
  ahead: numbers,
  path: numbers,
  rest: numbers,
  friction: number,
  frictionAhead: number,
  delay: number,
  seal: number.optional(),
});

/** Unknown fields are dropped, so other tools may add theirs. */
const fileSchema = z.object({
  dt: number,
  axes: z.object({ x: axisSchema.optional(), y: axisSchema.optional() }),
  law: z.object({ x: lawSchema.optional(), y: lawSchema.optional() }).optional(),
  Q: z.preprocess(cut, z.array(weight).length(4, "must hold 4 weights")).optional(),
  R: weight.optional(),
  refused: z.preprocess(cut, reasons).optional(),
});

function keysOf({ shape }: z.ZodObject<Record<string, z.ZodType>>): Keys {
  return Object.fromEntries(
    Object.entries(shape).map(([key, field]) => [key, field.safeParse(0).success ? "number" : "list"]),
  );
}

const FILE_KEYS: Keys = { format: "number", ...keysOf(fileSchema), axes: "axes", law: "axes" };
const AXIS_KEYS = { axes: keysOf(axisSchema), law: keysOf(lawSchema) };

/** Names a key that would be passed over though it was meant to count: a mistyped one, or the first of two. */
function keyProblem(file: Record<string, unknown>, repeated: Set<string>): string | undefined {
  const problemIn = (group: unknown, keys: Keys, at: string): string | undefined => {
    const twice = Object.keys(keys).find((key) => repeated.has(at + key));
    return twice ? `the key "${at}${twice}" is there twice. Remove one` : mistypedKey(group, keys, at);
  };
  const problems = Object.entries(AXIS_KEYS).flatMap(([name, keys]) => {
    const axes = file[name];
    return AXES.map(
      (axis) =>
        unknownAxis(axes, name) ??
        (repeated.has(`${name}.${axis}`) ? `${name} has "${axis}" twice. Remove or rename one` : undefined) ??
        problemIn(isMapping(axes) && axes[axis], keys, `${name}.${axis}.`),
    );
  });
  return problemIn(file, FILE_KEYS, "") ?? problems.find(Boolean);
}

/** The gains in a file's text, once it is known that the device has room for them. */
export function parseGainsFile(text: string, name: string): GainsFile {
  const cannotUse = (words: string): InputError =>
    new InputError(`Cannot use the gains file ${name}: ${words}.`, { code: "bad-gains-file" });
  const refuse = (reason: string): InputError =>
    cannotUse(`${reason}. Correct it${ifOffered(`, or ${action("train")} to write it again`)}`);
  const { value, repeated } = parseJson(text, refuse);
  const file = isMapping(value) ? value : {};

  const format = unquoted(file.format);
  if (typeof format === "number" && format > GAINS_FORMAT) {
    throw cannotUse(
      `it has format ${format}, and this version reads up to format ${GAINS_FORMAT}. Update ballplate`,
    );
  }
  // Format 1 once had no law, so a note may have that name.
  if (format === 1 && !(isMapping(file.law) && Object.values(file.law).some(isMapping))) delete file.law;
  const wrongKey = keyProblem(file, repeated);
  if (wrongKey) throw cannotUse(wrongKey);
  if (format === undefined) throw refuse('it lacks "format": 1');
  if (format !== 1 && format !== 2) throw refuse(`format must be 1 or 2, but it is ${shown(format)}`);

  const gains = conform(fileSchema, file, refuse);
  const problem = gainsProblem(gains);
  if (problem) throw refuse(problem);
  return gains;
}

/** Reads a gains file, and checks that the device has room for it. */
export function readGainsFile(path: string): GainsFile {
  return parseGainsFile(readText(path, "gains file"), path);
}

/** For gains that are to run on a real rig. */
export function readAcceptedGains(path: string): GainsFile {
  const gains = readGainsFile(path);
  if (!gains.refused?.length) return gains;
  throw new TrainingError(
    `The gate refused the gains in ${path}, so they stay off the rig. ${gains.refused.join(" ")}`,
    { code: "unsafe-gains" },
  );
}
