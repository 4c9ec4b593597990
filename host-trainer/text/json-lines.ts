// Lines of JSON for another program, most likely in Python. So their keys are in snake case.
import { snakeCase } from "./casing.js";

function renamed(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(renamed);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [snakeCase(key), renamed(part)]));
}

export function jsonLine(value: unknown): string {
  return `${JSON.stringify(renamed(value))}\n`;
}
