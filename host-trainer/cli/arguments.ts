import { InvalidArgumentError } from "commander";

/** A commander parser for a number from `low` to `high`. */
export function numberIn(low: number, high: number, kind: "number" | "whole number" = "number") {
  return (text: string): number => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (value >= low && value <= high && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Give a ${kind} from ${low} to ${high}.`);
  };
}

/** The text for `addHelpText("after", …)`. */
export function examples(...lines: string[]): string {
  return `\nExample:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
