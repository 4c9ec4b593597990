import type { PathName } from "../../shared/paths.js";
import type { ModeName } from "../../shared/protocol.js";
import type { Sample, Status } from "../link/telemetry.js";
import { BALL_WORDS, problemWords } from "../link/words.js";

/** Time; x and its reference; y and its reference; the two commands. `null` where there is none. */
export type LiveRow = (number | null)[];

/** What the live page is sent, several times a second. */
export interface LiveEvent {
  rows: LiveRow[];
  mode: ModeName;
  path: PathName;
  ball: string;
  faulted: boolean;
  problem?: string;
}

export function liveRow(time: number, { ball, mode, axes }: Sample): LiveRow {
  const known = ball === "seen" || ball === "coasting";
  const places = axes.flatMap(({ position, reference }) => [
    known ? position : null,
    known && mode === "track" ? reference : null,
  ]);
  return [time, ...places, ...axes.map(({ command }) => command)];
}

export function liveEvent(rows: LiveRow[], status: Status): LiveEvent {
  const { mode, path, ball, fault } = status;
  return {
    rows,
    mode,
    path,
    ball: BALL_WORDS[ball],
    faulted: fault !== "none",
    problem: problemWords(status),
  };
}
