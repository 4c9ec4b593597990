import { option } from "../controls.js";
import { BallplateError } from "../errors.js";
import { Trainer } from "../learning/train.js";
import { columnFlag, parseColumnFlags } from "../logs/column-flag.js";
import { isOwnRecording, type Log } from "../logs/log.js";
import { EXCERPT_ROWS, liveliest, rises } from "../logs/meaning/excerpt.js";
import { Relations } from "../logs/meaning/relations.js";
import { Roles } from "../logs/meaning/roles.js";
import { namedSeenFlag, saysLost } from "../logs/meaning/seen.js";
import { type LogOptions, tablesToLog } from "../logs/parse.js";
import { TRIAL_STEP } from "../logs/step.js";
import { describeColumn, type Table } from "../logs/table/table.js";
import { matchAxes, statedPairs } from "./guess-axes.js";
import { likelyStep, stepOf, withClock } from "./guess-clock.js";
import { gainBySize, listGuesses, toMapping } from "./guess-mapping.js";
import { type Mapping, statedMapping, toFlags } from "./mapping.js";
import { PairTester } from "./pairs.js";
import { askForScales, explainNoMatch } from "./unsolved.js";

/** The best way found to read a table. */
export interface Plan {
  /** The rows that it was worked out from, as written. `mapping` has these columns. */
  excerpt: Table;
  mapping: Mapping;
  /** What to give `train`. */
  options: LogOptions;
  /** Every choice that the file and the user left open. */
  guesses: string[];
  /** The log has no clock, and the user gave no step. */
  stepGuessed: boolean;
  /** Why there is no way. */
  problem?: string;
}

/** A plan, and what following it gives. */
export interface Inspection extends Plan {
  read?: { log: Log; trainer: Trainer };
  /** What `train` would warn of. */
  doubts: string[];
}

/** The excerpt of a fast log takes more rows than usual, to last long enough. */
const EXCERPT_SECONDS = 30;
const MOST_EXCERPT_ROWS = 5 * EXCERPT_ROWS;

/** What a program logs while a flag says that it has no ball would hide how the columns are related. */
function blankUnseenRows({ columns }: Table, stated: Mapping): void {
  const flag = namedSeenFlag(columns);
  if (!flag || flag.column.least === flag.column.most) return;
  const others = columns.filter(
    (column) => column !== flag.column && column !== stated.get("t")?.column && !rises(column),
  );
  for (const row of flag.column.values.keys())
    if (saysLost(flag, row)) for (const { values } of others) values[row] = NaN;
}

/** Works out what `given` and the header leave open: the clock, the ball, its command, and their units. */
export function planReading(table: Table, given: LogOptions): Plan {
  const flags = parseColumnFlags(given.columns ?? []);
  const cut = (rows: number): { excerpt: Table; named: Mapping; stated: Mapping } => {
    const excerpt = liveliest(table, rows);
    const named = statedMapping(excerpt, flags);
    return { excerpt, named, stated: withClock(excerpt, named, given.dt) };
  };
  const usual = cut(EXCERPT_ROWS);
  const clock = usual.stated.get("t");
  const step = clock ? stepOf(clock) : (given.dt ?? table.statedStep ?? TRIAL_STEP);
  const wanted = Math.min(MOST_EXCERPT_ROWS, Math.round(EXCERPT_SECONDS / step));
  const { excerpt, named, stated } = wanted > EXCERPT_ROWS ? cut(wanted) : usual;
  const seenFlag = flags.find(({ name }) => name === "seen");
  if (!seenFlag) blankUnseenRows(excerpt, stated);
  const roles = new Roles(excerpt.columns, new Relations(step));

  const knownStep = given.dt ?? (stated.has("t") ? undefined : table.statedStep);
  const needsStep = !stated.has("t") && knownStep === undefined;
  let dt = needsStep ? TRIAL_STEP : knownStep;
  let matches = matchAxes(new PairTester(excerpt, stated, dt), stated, roles);
  const best = needsStep ? matches.at(0) : undefined;
  if (best) {
    const likely = likelyStep(gainBySize(best, stated), best.lag);
    const tester = new PairTester(excerpt, stated, likely);
    const again = matches.flatMap((match) => tester.match(match) ?? []);
    if (again.length === matches.length && again[0].score > best.score / 2) [dt, matches] = [likely, again];
  }

  const fallback = statedPairs(stated, roles);
  const pairs = matches.length >= fallback.length ? matches : fallback;
  // The firmware's own logs are centred, wherever the ball went.
  const centring = isOwnRecording(table) ? pairs.map((pair) => ({ ...pair, positions: undefined })) : pairs;
  const mapping = pairs.length > 0 ? toMapping(centring, stated) : stated;
  const problem =
    pairs.length > 0 ? askForScales(excerpt, mapping, stated) : explainNoMatch(excerpt, stated, roles);
  const guesses = listGuesses(mapping, named, roles, problem === undefined);
  if (needsStep && pairs.length > 0)
    guesses.unshift(
      `The step is ${dt} s, as the log has no clock. Gains need the true one: give it with ${option("dt")}.`,
    );
  const leftOut = seenFlag?.source === "none" ? ["seen=none"] : [];
  return {
    excerpt,
    mapping,
    options: { columns: [...new Set([...toFlags(excerpt, mapping), ...leftOut])], dt },
    guesses,
    stepGuessed: needsStep,
    problem,
  };
}

/** Reads the table as planned, which overwrites its values, and trains on it, so that it promises nothing that fails. */
export function followPlan(table: Table, plan: Plan): Inspection {
  const inspection: Inspection = { ...plan, doubts: [] };
  if (plan.problem !== undefined) return inspection;
  try {
    const log = tablesToLog([table], plan.options);
    const trainer = new Trainer(log);
    inspection.read = { log, trainer };
    const seen = log.origins?.seen;
    if (seen && !plan.mapping.has("seen")) {
      const column = plan.excerpt.columns[seen.position - 1];
      inspection.mapping = new Map(plan.mapping).set("seen", { column });
      inspection.guesses = [
        ...plan.guesses,
        `${describeColumn(column)} says when the ball was seen. If it does not, give ${columnFlag("seen", "none")}.`,
      ];
    }
    inspection.doubts = trainer.trainAsAsked().warnings;
  } catch (error) {
    if (!(error instanceof BallplateError)) throw error;
    inspection.problem = error.text;
  }
  return inspection;
}
