import { InvalidArgumentError } from "commander";
import { withUnit } from "../../shared/settings-checks.js";
import { unquoted } from "../files/typed-values.js";
import { slipAdvice, type UserUnit } from "../files/unit-slips.js";

const toNumber = (text: string): number => (text.trim() === "" ? NaN : Number(text));

/** The numbers between commas. Any other part, an empty one too, is NaN. */
export const numbersOf = (text: string): number[] => text.split(",").map(toNumber);

/** A commander parser for a number from `low` to `high`. */
export function numberIn(low: number, high: number, kind: "number" | "whole number" = "number") {
  return (text: string): number => {
    const value = toNumber(text);
    if (value >= low && value <= high && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${kind} from ${low} to ${high}.`);
  };
}

/** The same for an amount of something. Its error names the unit, and what to write after a slip of unit. */
export function amountIn(low: number, high: number, unit: UserUnit) {
  const fits = (amount: number): boolean => amount >= low && amount <= high;
  return (text: string): number => {
    const value = toNumber(text);
    if (fits(value)) return value;
    const cure = slipAdvice(unquoted(text), unit, fits);
    const range = `from ${low} to ${withUnit(high, unit === "share" ? undefined : unit)}`;
    throw new InvalidArgumentError(`Give a number ${range}.${cure ? ` ${cure}.` : ""}`);
  };
}

/** A commander parser for a flag that may be repeated. */
export const collected = (text: string, earlier: string[] | undefined): string[] => [
  ...(earlier ?? []),
  text,
];

/** The text for `addHelpText("after", …)`. */
export function examples(...lines: string[]): string {
  return `\nExample:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
