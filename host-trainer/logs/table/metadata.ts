import { type Delimiter, isNumeric } from "./cells.js";
import { isComment } from "./lines.js";

/** The `# key: value` lines, as they were before a spreadsheet quoted, padded or respelled them. */
export function readMetadata(lines: string[], delimiter: Delimiter): Record<string, string> {
  const entries = lines.filter(isComment).flatMap((line): [string, string][] => {
    const match = /^# *(\w[\w -]{0,40}):(.*)$/.exec(line.replaceAll('"', "").trim());
    if (!match) return [];
    const value = match[2].replace(/(?<![\s,;])[\s,;]+$/, "").trim();
    const parts = value.split(/[;\s]+/).map((part) => part.replace(",", "."));
    const isRespelled = delimiter !== "," && parts.every((part) => isNumeric(part) && !part.includes(":"));
    return [[match[1].trim(), isRespelled ? parts.join() : value]];
  });
  return Object.fromEntries(entries);
}
