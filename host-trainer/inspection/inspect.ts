import { BALL_GAIN } from "../../shared/numbers.js";
import { InputError } from "../errors.js";
import { describeResponses, type Responses } from "../learning/model/responses.js";
import { rises } from "../logs/columns.js";
import type { Log } from "../logs/log.js";
import { type LogOptions, tablesToLog } from "../logs/parse.js";
import { quantile } from "../logs/statistics.js";
import { type Column, describeColumn, type Table } from "../logs/table/table.js";
import { type Match, matchAxes, statedChoices, toMapping, unnamedSignals } from "./guess-axes.js";
import { asClock } from "./guess-units.js";
import { type Mapping, statedMapping, toFlags } from "./mapping.js";

/** The best way found to read a table, and what reading it that way gives. */
export interface Inspection {
  mapping: Mapping;
  /** What to give `train`. */
  options: LogOptions;
  /** What the file does not say, and was guessed. */
  guesses: string[];
  /** The log and its responses, or why it cannot be read. */
  result: (Responses & { log: Log }) | { problem: string };
}

/** s: the steps that rigs commonly run at. */
const COMMON_STEPS = [0.01, 0.02, 0.033, 0.04, 0.05, 0.1];
/** s: the step at which a log with no clock is searched. The fit then looks 25 rows back. */
const TRIAL_STEP = 0.02;
/** s: from command to seen acceleration, on a usual hobby rig. */
const USUAL_LAG = 0.15;

/** Works out what `given` and the header leave open: the clock, the units, and which command moves which axis. */
export function inspectTable(table: Table, given: LogOptions): Inspection {
  const stated = withClock(table, statedMapping(table, given.columns ?? []), given);
  const needsStep = !stated.has("t") && given.dt === undefined;
  let dt = needsStep ? TRIAL_STEP : given.dt;
  let matches = matchAxes(table, stated, dt);
  if (needsStep && matches.length > 0) {
    dt = likelyStep(matches[0]);
    matches = matchAxes(table, stated, dt);
  }

  const named = statedChoices(stated);
  const choices = matches.length >= named.length ? matches : named;
  const mapping = choices.length > 0 ? toMapping(choices, stated) : stated;
  const options = { columns: toFlags(table, mapping), dt };
  const guesses = [...mapping.values()].flatMap(({ guess }) => guess ?? []);
  if (needsStep)
    guesses.unshift("The step, as the log has no clock. Gains need the true one: give it with --dt.");
  if (
    matches.some(({ alpha, u }) => !alpha && ![...stated.values()].some(({ column }) => column === u.column))
  ) {
    guesses.push(
      "The command is a tilt. If it is a motor current, name the plate's angle: --column alpha_x=SOURCE.",
    );
  }
  for (const [name, { column }] of mapping) {
    const other = stated.get(name)?.column;
    if (other && other !== column) {
      guesses.push(
        `The axes are crossed: ${name} is ${describeColumn(column)}, and not ${describeColumn(other)}.`,
      );
    }
  }
  const isUnsolved =
    choices.length === 0 && unnamedSignals(table, stated).length + positionsAndCommands(stated) > 1;
  return {
    mapping,
    options,
    guesses,
    result: isUnsolved ? { problem: explainNoMatch(table) } : read(table, options),
  };
}

/** The stated clock with its unit guessed, or else the first column that rises like one. */
function withClock(table: Table, stated: Mapping, { dt }: LogOptions): Mapping {
  const named = stated.get("t");
  const unnamed =
    dt === undefined ? table.columns.filter(rises).map((column) => ({ column, scaling: "" })) : [];
  const clock = [...(named ? [named] : []), ...unnamed].map(asClock).find(Boolean);
  const mapping = new Map(stated);
  if (clock) mapping.set("t", clock);
  else mapping.delete("t");
  return mapping;
}

/** The step at which the ball would roll as a solid one does or, if the units are unknown, lag as usual. */
function likelyStep({ s, u, response }: Match): number {
  const stretch =
    s.counts || u.counts ? USUAL_LAG / response.lag : Math.sqrt(Math.abs(response.gain) / BALL_GAIN);
  const distance = (step: number): number => Math.abs(Math.log(step / Math.min(1, TRIAL_STEP * stretch)));
  return COMMON_STEPS.reduce((best, step) => (distance(step) < distance(best) ? step : best));
}

function positionsAndCommands(stated: Mapping): number {
  return [...stated.keys()].filter((name) => /^[su]_/.test(name)).length;
}

/** The share of the rows that lie at the very top or bottom of a column's range. */
function shareAtEnds({ values }: Column): number {
  const [low, high] = [quantile(values, 0.002), quantile(values, 0.998)];
  const band = 0.02 * (high - low);
  return low < high
    ? values.filter((value) => value < low + band || value > high - band).length / values.length
    : 0;
}

function explainNoMatch({ columns }: Table): string {
  const stuck = columns.flatMap((column) => {
    const share = shareAtEnds(column);
    return share > 0.3 ? `${describeColumn(column)} in ${Math.round(100 * share)}% of the rows` : [];
  });
  const cause =
    stuck.length > 0
      ? `Values stay at an end of their range: ${stuck.join(", and ")}. For a position, that is a ball at the rim. `
      : "";
  return (
    `No column visibly moves another, as a command moves a ball. ${cause}` +
    "Record again with the ball rolling freely and the plate shaken, " +
    "or name the columns with --column s_x=SOURCE --column u_x=SOURCE."
  );
}

function read(table: Table, options: LogOptions): Inspection["result"] {
  try {
    const log = tablesToLog([table], options);
    return { log, ...describeResponses(log) };
  } catch (error) {
    if (error instanceof InputError) return { problem: error.message };
    throw error;
  }
}
