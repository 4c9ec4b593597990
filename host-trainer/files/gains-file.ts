import * as z from "zod";
import { gainsProblem } from "../../shared/gains.js";
import { InputError, messageOf } from "../errors.js";
import { GAINS_FORMAT, type GainsFile } from "./gains-format.js";
import { MAX_SMALL_FILE_BYTES, readText } from "../text/read.js";

const numbers = z.array(z.number());

const axisSchema = z.object({
  state: numbers,
  history: numbers.default([]),
  reference: numbers,
  offset: z.number(),
  horizon: z.number(),
  beta: z.number(),
  integral: z.number().optional(),
});

const lawSchema = z.object({
  pole: z.number(),
  position: numbers,
  angle: numbers,
  command: numbers,
  driftPole: z.number(),
  drift: numbers,
  ahead: numbers,
  path: numbers,
  rest: numbers,
  friction: z.number(),
  frictionAhead: z.number(),
  delay: z.number(),
  seal: z.number().optional(),
});

/** Unknown fields are dropped, so other tools may add theirs. An unknown axis is a mistake, though. */
const fileSchema = z.object({
  dt: z.number(),
  axes: z.strictObject({ x: axisSchema.optional(), y: axisSchema.optional() }),
  law: z.strictObject({ x: lawSchema.optional(), y: lawSchema.optional() }).optional(),
  Q: z.array(z.number().nonnegative()).length(4).optional(),
  R: z.number().nonnegative().optional(),
  refused: z.array(z.string()).optional(),
});

/** Reads a gains file, and checks that the device has room for it. */
export function readGainsFile(path: string): GainsFile {
  const refuse = (reason: string, cure = "Correct it, or write it again with ballplate train"): InputError =>
    new InputError(`Cannot use the gains file ${path}: ${reason}. ${cure}.`);
  const text = readText(path, "gains file", MAX_SMALL_FILE_BYTES);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw refuse(text.trim() === "" ? "it is empty" : `it is not JSON (${withLine(messageOf(error), text)})`);
  }

  const format = z.object({ format: z.number() }).safeParse(json).data?.format;
  if (format !== undefined && format > GAINS_FORMAT) {
    throw refuse(
      `it has format ${format}, and this version reads up to format ${GAINS_FORMAT}`,
      "Update ballplate",
    );
  }
  if (format !== 1 && format !== 2) throw refuse('it lacks "format": 1');

  const { data, error } = fileSchema.safeParse(json);
  if (error) throw refuse(`${z.core.toDotPath(error.issues[0].path)}: ${error.issues[0].message}`);
  const problem = gainsProblem(data);
  if (problem) throw refuse(problem);
  return data;
}

/** Turns the character offset in a JSON error into a line number. */
function withLine(message: string, text: string): string {
  return message
    .replace(/\s+/g, " ")
    .replace(
      /(?:in JSON )?at position (\d+).*/s,
      (_, offset: string) => `on line ${text.slice(0, Number(offset)).split(/\r\n?|\n/).length}`,
    );
}
