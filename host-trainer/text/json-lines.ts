// Lines of JSON for another program, most likely in Python. So their keys are in snake case.

export const snakeCase = (name: string): string =>
  name.replace(/(?<=[a-z])[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

export const camelCase = (name: string): string =>
  name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());

function renamed(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(renamed);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [snakeCase(key), renamed(part)]));
}

export function jsonLine(value: unknown): string {
  return `${JSON.stringify(renamed(value))}\n`;
}
