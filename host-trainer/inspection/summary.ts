// What `inspect` tells, as data and in words.
import { eachAxis } from "../axes.js";
import { type Controls, wordFor } from "../controls.js";
import type { BallResponse } from "../learning/model/responses.js";
import { countRows } from "../learning/rows/stretches.js";
import type { Table } from "../logs/table/table.js";
import type { Inspection } from "./inspect.js";

export interface ColumnSummary {
  position: number;
  heading?: string;
  /** As written, before any scale. NaN if the column holds no number. */
  least: number;
  most: number;
  /** Its name in the log format, if it is used. */
  name?: string;
}

export interface ResponseSummary extends BallResponse {
  /** What was guessed, so that the gain confirms nothing. */
  assumed?: "scale" | "step";
  /** Nothing shook the rig, so `lag` can be far off. */
  unshaken?: boolean;
}

export interface Summary {
  rows: number;
  columns: ColumnSummary[];
  guesses: string[];
  /** Why the log cannot be read, or trained on. */
  problem?: string;
  log?: {
    /** s */
    dt: number;
    samples: number;
    stretches: number;
    /** m, by axis. */
    noise: Record<string, number>;
    responses: ResponseSummary[];
    /** What was repaired. */
    warnings: string[];
    /** What `train` will warn of. */
    doubts: string[];
    /** The flags that it was read with. */
    flags: string;
    /** Missing if `train` would refuse. */
    train?: string;
  };
}

/** In a log that is refused, a response that explains less of the acceleration may be an accident of something else. */
const TELLING_FIT = 0.2;

function summariseResponses({ read, mapping, stepGuessed, problem }: Inspection): ResponseSummary[] {
  return (read?.trainer.responses().responses ?? []).map((response) => {
    const { ball, command, moves, heldOutFit } = response;
    const isNoTilt = read?.trainer
      .questions(ball)
      .some(({ about, refuses }) => refuses && (about === "speed" || about === "lag"));
    const fromGain = ([`s_${ball}`, `alpha_${command}`, `u_${command}`] as const).some(
      (name) => mapping.get(name)?.fromGain,
    );
    return {
      ...response,
      moves: moves && !isNoTilt && (problem === undefined || heldOutFit >= TELLING_FIT),
      ...(read?.trainer.isUnshaken(command) && { unshaken: true }),
      assumed: fromGain ? "scale" : stepGuessed ? "step" : undefined,
    };
  });
}

/** `spelled` is how the user gives the options that were found, and trains with them. */
export function summarise(
  table: Table,
  inspection: Inspection,
  controls: Controls,
  spelled: { flags: string; train: string },
): Summary {
  const { mapping, guesses, problem, read, doubts } = inspection;
  const word = (text: string): string => wordFor(controls, text);
  const columns = table.columns.map(({ position, heading, least, most }) => ({
    position,
    heading: heading?.text,
    least,
    most,
    name: [...mapping].find(([, { column }]) => column.position === position)?.[0],
  }));
  const common = {
    rows: table.lines.length,
    columns,
    guesses: guesses.map(word),
    problem: problem && word(problem),
  };
  if (!read) return common;
  const { dt, axes, warnings } = read.log;
  const { stretches } = eachAxis(axes)[0][1];
  const log = {
    dt,
    samples: countRows(stretches),
    stretches: stretches.length,
    noise: read.trainer.responses().noise,
    responses: summariseResponses(inspection),
    warnings: warnings.map((warning) => word(warning.slice(`${table.name}: `.length))),
    doubts: doubts.map(word),
    flags: spelled.flags,
    train: problem === undefined ? spelled.train : undefined,
  };
  return { ...common, log };
}
