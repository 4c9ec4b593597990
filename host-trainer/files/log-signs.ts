// What gives a log away, where waypoints are wanted. A path may have other columns too, such as a speed or a heading.
import { bends, compare, differences, quantile } from "../logs/statistics.js";
import { type Column, describeColumn, type Table } from "../logs/table/table.js";

/** The log format's own command and plate, and other programs' words for what only a rig has. */
const FORMAT_NAME = /^(u|alpha|omega)[ _-][xy]\b/i;
const RIG_WORD = /^(mv|pwm|duty|servo|motor|torque|pid|detected)[xy]?\d*$/;
/** A path may have these too, but not as a signal that keeps turning round. */
const SIGNAL_WORD =
  /^(u|cmd|command|control|output|current|tilt|angle|alpha|theta|roll|pitch|err|error)[xy]?\d*$/;
/** The fewest rows that count for a rig's word, a restless signal, a jumpy command and a smooth one. */
const FEWEST_ROWS = Object.freeze({ word: 20, restless: 50, jumpy: 100, smooth: 500 });
/** More rows would tell no more, and more columns take too long to compare. */
const JUDGED_ROWS = 3000;
const MOST_COLUMNS = 12;
/** A signal that turns round in more than this share of its moves is restless. */
const RESTLESS = 0.1;
/** A signal whose second differences are this large beside its spread is jumpy, and otherwise smooth. */
const JUMPY = 0.25;
/** In rows: over how many a ball's acceleration is taken, and how late it may answer its command. */
const SPANS = [3, 8];
const LATEST = 12;
/** The least correlation that shows a command at work. Chance gives a smooth one far more than a jumpy one. */
const DRIVEN = Object.freeze({ jumpy: 0.5, smooth: 0.9 });
/** A path that swings accelerates with its own place, by this correlation or more. A driven ball need not. */
const SWINGING = 0.7;
/** A pattern, unlike a shaken command, is this well correlated with itself further on. */
const REPEATING = 0.7;
/** In s: the longest step of a rig's log. */
const LONGEST_STEP = 0.1;

function hasWord({ heading }: Column, word: RegExp): boolean {
  const words = (heading?.text ?? "").replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase();
  return words.split(/[^\p{L}\p{N}]+/u).some((part) => word.test(part));
}

function isRestless({ values }: Column): boolean {
  const moves = differences(values).filter((move) => Math.abs(move) > 0);
  const turns = moves.filter((move, k) => k > 0 && move * moves[k - 1] < 0).length;
  return turns > Math.max(RESTLESS * moves.length, RESTLESS * FEWEST_ROWS.restless);
}

const isJumpy = ({ values }: Column): boolean => compare(bends(values, 1), values).ratio > JUMPY;

/** Entry `k` is the sum of `span` rows from row `k`. */
function sums(values: Float64Array, span: number): Float64Array {
  return values.map((_, k) => values.subarray(k, k + span).reduce((sum, value) => sum + value));
}

/** Whether it has a pattern, slow or quick, as a zigzag, a spirograph or a slanting line has. */
function repeats({ values }: Column): boolean {
  return [differences(values), sums(values, Math.max(...SPANS))].some((signal) => {
    for (let shift = 2 * LATEST; shift <= signal.length / 2; shift++)
      if (Math.abs(compare(signal.subarray(shift), signal).correlation) > REPEATING) return true;
    return false;
  });
}

/** Whether `ball` accelerates with `command`, at once or a little later. */
function isDriven(ball: Column, command: Column): boolean {
  const jumpy = isJumpy(command);
  // A smooth column with a name may be anything that a planner worked out from the path.
  if (!jumpy && (command.heading || command.values.length < FEWEST_ROWS.smooth)) return false;
  return SPANS.some((span) => {
    const acceleration = bends(ball.values, span);
    if (!jumpy && Math.abs(compare(acceleration, ball.values).correlation) > SWINGING) return false;
    const felt = sums(command.values, span);
    return Array.from({ length: LATEST + 1 }).some(
      (_, late) =>
        Math.abs(compare(acceleration.subarray(late), felt).correlation) > DRIVEN[jumpy ? "jumpy" : "smooth"],
    );
  });
}

/** It counts a rig's steps, for longer than any plate is wide. */
function isClock({ values }: Column): boolean {
  const [least, most] = [0.05, 0.95].map((fraction) => quantile(differences(values), fraction));
  return values[0] >= 0 && least > most / 2 && most < 1.01 * LONGEST_STEP && quantile(values, 1) > 3;
}

/** Says why a table is a log, as a clause, or nothing if it may be a path. */
export function logSign({ columns, lines }: Table): string | undefined {
  const signals = columns
    .map((column) => ({ ...column, values: column.values.subarray(0, JUDGED_ROWS) }))
    .filter(({ values }) => values.some(Number.isFinite));
  const named = signals.find(
    (column) =>
      FORMAT_NAME.test(column.heading?.text ?? "") ||
      (lines.length >= FEWEST_ROWS.word && hasWord(column, RIG_WORD)) ||
      (lines.length >= FEWEST_ROWS.restless && hasWord(column, SIGNAL_WORD) && isRestless(column)),
  );
  if (named) return `its ${describeColumn(named)} is a rig's signal`;
  if (lines.length < FEWEST_ROWS.jumpy) return undefined;

  if (columns.length === 2 && (columns[0].heading ? columns[0].heading.meaning === "t" : isClock(columns[0])))
    return "it has a time and only one signal";
  const isPlace = ({ heading }: Column): boolean => heading?.meaning === "s_x" || heading?.meaning === "s_y";
  const hasPlaces = signals.some(isPlace);
  if (signals.length > MOST_COLUMNS) return undefined;
  const balls = signals.filter((column) => (hasPlaces ? isPlace(column) : true) && !isJumpy(column));
  // The speed of a hand's stroke is jumpy too, and has to do with its place.
  const mayCommand = (column: Column): boolean =>
    !isPlace(column) && !hasWord(column, /^(v|vel|velocity|speed|d|a|acc|accel|acceleration)[xy]?$/);
  for (const command of signals.filter(mayCommand)) {
    const ball = balls.find((column) => column !== command && isDriven(column, command));
    if (ball && !repeats(command))
      return `its ${describeColumn(ball)} moves as a ball does that is driven by ${describeColumn(command)}`;
  }
  return undefined;
}
