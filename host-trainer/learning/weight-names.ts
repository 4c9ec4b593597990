// What each weight of a Q-function multiplies, in the names that a log's columns have.
import type { Layout } from "../../shared/learning/layout.js";
import type { PolicyShape } from "./lspi/policy.js";

const STATES = ["s", "v", "alpha", "omega"];

/** For the `count` weights of plain gains: the upper triangle of a quadratic form on `[u, x, p, 1]`, row by row. */
export function plainWeightNames(count: number, { order, offset }: PolicyShape): string[] {
  const rest = [...["p2", "p1", "p0"].slice(-order), ...(offset ? ["1"] : [])];
  const size = Math.floor(Math.sqrt(2 * count));
  const z = ["u", ...STATES.slice(0, size - 1 - rest.length), ...rest];
  return z.flatMap((first, i) => z.slice(i).map((second) => `${first}*${second}`));
}

/** For the full law: the command's row, over the outputs and then each signal's filters. */
export function fullWeightNames({ outputs, filters }: Layout): string[] {
  const measured = ["s", "alpha"].slice(0, outputs);
  const filtered = Array.from({ length: filters }, (_, i) =>
    [...measured, "u"].map((signal) => `${signal}_f${i + 1}`),
  );
  return ["u", ...measured, ...filtered.flat()].map((name) => `u*${name}`);
}
