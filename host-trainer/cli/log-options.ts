import type { Command } from "commander";
import type { LogOptions } from "../logs/parse.js";
import { amountIn } from "./arguments.js";

export interface LogFlags {
  column?: string[];
  dt?: number;
}

/** Adds the flags that say how to read a log. */
export function addLogFlags(command: Command): Command {
  return command
    .option(
      "--column <NAME=SOURCE[:SCALE[:ZERO]]>",
      "read NAME (t, s_x, v_x, alpha_x, omega_x, u_x, the same with _y, or seen) from a header or a position from 1, " +
        "as (raw − ZERO) × SCALE; SCALE may be a unit (cm, mm, deg, ms), and a minus flips the sign; repeatable",
      (flag: string, earlier: string[] | undefined) => [...(earlier ?? []), flag],
    )
    .option(
      "--dt <SECONDS>",
      "the step of a log with no time column; a log that has one is resampled to it",
      amountIn(0.0001, 1, "s"),
    );
}

export function toLogOptions({ column, dt }: LogFlags): LogOptions {
  return { columns: column, dt };
}
