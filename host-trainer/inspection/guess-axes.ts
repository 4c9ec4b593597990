import { AXES } from "../../shared/gains.js";
import { hints } from "../logs/meaning/hints.js";
import { multipleOf, type Roles, type Tie } from "../logs/meaning/roles.js";
import type { Signal } from "../logs/names.js";
import { compare, differences } from "../logs/statistics.js";
import type { Column } from "../logs/table/table.js";
import { type Mapping, sourceFor } from "./mapping.js";
import { type Match, type Pair, type PairTester, standIn } from "./pairs.js";

/** Each pair of columns costs some fits, so only this many are tried in each role, and this many pairs in full. */
const MOST_CANDIDATES = 10;
const MOST_MATCHES = 8;
/** A response that is no tilt's is put down to chance below this score. */
const WEAKEST_ODD = 0.1;
/** A ball moves less from row to row than this share of its spread, noise and all. */
const ROUGHEST_BALL = 0.7;
/** A column that follows a setpoint is a second ball, unless it drives the first at least this clearly. */
const WEAKEST_DRIVER = 0.3;
/** A command is taken in place of its own delayed copy, the measured tilt, unless it explains less than this share. */
const EARLIER_SHARE = 0.5;
/** A second ball that the first command explains nearly as well, by this share, is the first ball again. */
const SAME_BALL = 0.8;
/** In s: a command that the ball seems to answer sooner than this may be worked out from a ball. */
const NO_LAG = 0.01;

/** The factors by which two axes' gains and ranges may differ, and the seconds by which their lags may. */
const ALIKE = Object.freeze({ gain: 4, size: 20, lag: 0.2 });

function named(stated: Mapping, signal: Signal): Column[] {
  return AXES.flatMap((axis) => stated.get(`${signal}_${axis}`)?.column ?? []);
}

/** Whether a column could be a measured position: not one that a program planned, or worked out from others. */
function mayBeBall(column: Column, roles: Roles): boolean {
  // Where a ball follows badly, only its response tells it from its distance to the setpoint.
  const isOpen = ({ kind, of }: Tie): boolean =>
    kind === "copy" || (kind === "error" && roles.tie(of, column)?.kind === "error");
  if (hints(column, "tilt") && !hints(column, "ball")) return false;
  const isSmooth = compare(differences(column.values), column.values).ratio < ROUGHEST_BALL;
  return isSmooth && !roles.relations.isPlanned(column) && roles.ties(column).every(isOpen);
}

/** The columns that could be a ball's command: none that a program aims at, or that is worked out from a measurement. */
function possibleCommands(columns: Column[], ball: Column, roles: Roles): Column[] {
  const isBall = (column: Column): boolean =>
    column === ball || (roles.tie(column, ball) ?? roles.tie(ball, column))?.kind === "copy";
  const isDerived = ({ kind, of }: Tie): boolean =>
    kind === "setpoint" ||
    kind === "error" ||
    kind === "term" ||
    (kind !== "like a rate" && kind !== "copy" && isBall(of));
  const free = columns.filter((column) => !isBall(column) && !roles.ties(column).some(isDerived));
  // The rate of a tilt is no tilt. The rate of what may be the ball's velocity is.
  const isTilt = (column: Column): boolean =>
    free.includes(column) && roles.tie(column, ball)?.kind !== "like a rate";
  return free.filter((column) => !roles.ties(column).some(({ kind, of }) => kind === "rate" && isTilt(of)));
}

function findMatches(tester: PairTester, pairs: Pair[]): Match[] {
  const screened =
    pairs.length <= 2
      ? pairs
      : pairs
          .map((pair) => ({ pair, score: tester.screen(pair) }))
          .filter(({ score }) => score > 0)
          .sort((a, b) => b.score - a.score)
          .map(({ pair }) => pair);
  return screened
    .slice(0, MOST_MATCHES)
    .flatMap((pair) => tester.match(pair) ?? [])
    .filter(({ gain, score }) => gain !== undefined || score >= WEAKEST_ODD)
    .sort((a, b) => b.score - a.score);
}

/** A plate answers its motor much as a ball answers the plate. So a column that itself drives a ball is none. */
function withoutPlates(matches: readonly Match[], roles: Roles): Match[] {
  const drives = (plate: Match, { s, u, gain, score }: Match): boolean =>
    gain !== undefined &&
    score > Math.max(WEAKEST_DRIVER, EARLIER_SHARE * plate.score) &&
    u === plate.s &&
    !roles.areTied(s, plate.u);
  return matches.filter((match) => !matches.some((other) => drives(match, other)));
}

/** The clearest match, with a measurement in place of its filtered copy, and a command in place of its effect. */
function clearest(matches: readonly Match[], roles: Roles): Match | undefined {
  const best = matches.at(0);
  const isSource = (source: Column, of: Column): boolean =>
    source === of || roles.tie(of, source)?.kind === "copy";
  const earlier = matches.filter(
    ({ s, u, gain, score }) =>
      best &&
      gain !== undefined &&
      score > EARLIER_SHARE * best.score &&
      isSource(s, best.s) &&
      isSource(u, best.u),
  );
  const steps = ({ s, u }: Match): number => Number(s !== best?.s) + Number(u !== best?.u);
  return earlier.toSorted((a, b) => steps(b) - steps(a)).at(0) ?? best;
}

/** Both axes of a rig are logged in the same units, and have much the same drive and sensor. */
function areAlike(a: Match, b: Match): boolean {
  if (a.gain === undefined || b.gain === undefined) return a.gain === b.gain;
  const isNear = (ratio: number, most: number): boolean =>
    Math.abs(Math.log(Math.abs(ratio))) < Math.log(most);
  const sizes = standIn(a.s).scale / standIn(b.s).scale;
  return (
    isNear(a.gain / b.gain, ALIKE.gain) && isNear(sizes, ALIKE.size) && Math.abs(a.lag - b.lag) < ALIKE.lag
  );
}

/** The axes in which a command moves a ball: none, one or two. A name is believed unless the values speak against it. */
export function matchAxes(tester: PairTester, stated: Mapping, roles: Roles): Match[] {
  const taken = [...stated.values()].map(({ column }) => column);
  const unnamed = roles.signals.filter((column) => !taken.includes(column));
  const isGiven = (column: Column): boolean => sourceFor(column, stated).given ?? false;
  const believed = named(stated, "s").filter(
    (column) => isGiven(column) || !roles.ties(column).some(({ kind }) => kind === "setpoint"),
  );
  const balls = believed.length > 0 ? believed : unnamed.filter((column) => mayBeBall(column, roles));
  const tryCommands = (commands: (ball: Column) => Column[], angles = named(stated, "alpha")): Match[] =>
    findMatches(
      tester,
      balls.slice(0, MOST_CANDIDATES).flatMap((s) =>
        commands(s)
          .slice(0, MOST_CANDIDATES)
          .flatMap((u): Pair[] =>
            angles.length > 0 ? angles.map((alpha) => ({ s, alpha, u })) : [{ s, u }],
          ),
      ),
    );
  const commands = named(stated, "u");
  const isCommand = (column: Column, ball: Column): boolean =>
    isGiven(column) || roles.tie(column, ball)?.kind !== "setpoint";
  let matches = tryCommands((ball) => commands.filter((column) => isCommand(column, ball)));
  if (matches.length === 0 && !commands.some(isGiven))
    matches = tryCommands((ball) => possibleCommands(unnamed, ball, roles));
  // Some builders call the tilt that they ask for alpha.
  if (matches.length === 0 && commands.length === 0)
    matches = tryCommands(() => named(stated, "alpha").filter((column) => !isGiven(column)), []);

  // On a circle, a P controller's command for one axis is much like the acceleration along the other.
  const isOnlyFeedback = ({ u, lag }: Match): boolean =>
    multipleOf(u, lag < NO_LAG ? roles.signals.filter((column) => !hints(column, "tilt")) : believed) !==
    undefined;
  matches = withoutPlates(
    matches.filter((match) => !isOnlyFeedback(match)),
    roles,
  );
  const first = clearest(matches, roles);
  // Two balls on one path go along with each other a little.
  if (!first || (first.score < WEAKEST_DRIVER && roles.hasSetpoint(first.u))) return [];
  const isOtherAxis = (match: Match): boolean => {
    const { s, alpha, u, score } = match;
    if (s === first.s || u === first.u || (alpha && alpha === first.alpha)) return false;
    if (believed.length > 1) return true;
    const echo = matches.find((other) => other.s === s && other.u === first.u)?.score ?? 0;
    const isRelated = roles.areTied(s, first.s) || roles.areTied(u, first.u) || roles.areTied(s, first.u);
    return !isRelated && areAlike(match, first) && echo < SAME_BALL * score;
  };
  const second = clearest(matches.filter(isOtherAxis), roles);
  return second ? [first, second] : [first];
}

/** The axes that the header and the flags name in full, or but for a command that is a multiple of the ball. */
export function statedPairs(stated: Mapping, { signals }: Roles): Pair[] {
  return AXES.flatMap((axis) => {
    const [s, alpha, u] = (["s", "alpha", "u"] as const).map(
      (signal) => stated.get(`${signal}_${axis}`)?.column,
    );
    const command =
      u ?? signals.find((column) => hints(column, "tilt") && multipleOf(column, named(stated, "s")) === s);
    return s && command ? [{ s, alpha, u: command }] : [];
  });
}
