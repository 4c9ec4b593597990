import { InvalidArgumentError } from "commander";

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

/** The text for `addHelpText("after", …)`. */
export function examples(...lines: string[]): string {
  return `\nExample:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
