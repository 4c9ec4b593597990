// The file that keeps the page's results, with their reports, from one run of the monitor to the next.
import { readFileSync } from "node:fs";
import * as z from "zod";
import { InputError } from "../errors.js";
import { writeAtomic } from "../text/write.js";
import { FACTS } from "./rig-facts.js";

export const RESULTS_FILE = "ballplate-results.json";
const FORMAT = 1;
/** Three for each of a few rigs that share the folder. The oldest go first. */
const MAX_RESULTS = 12;

const SAVED = z.object({
  /** A digest of the rig's name. */
  rig: z.string(),
  kind: z.enum(["setup", "retrain", "diagnose"]),
  /** In ms since 1970. */
  at: z.int().min(0).max(8e15),
  restsOn: z.partialRecord(z.enum(FACTS), z.string()),
  tone: z.enum(["good", "warning", "bad"]),
  title: z.string(),
  lines: z.array(z.string()),
  trials: z.array(z.object({ label: z.string(), error: z.number().optional(), verdict: z.string() })),
  reportHtml: z.string().optional(),
});
export type SavedResult = z.output<typeof SAVED>;

const FILE = z.object({ format: z.int(), results: z.unknown().optional() });

function readFile(path: string): z.output<typeof FILE> | undefined {
  try {
    return FILE.parse(JSON.parse(readFileSync(path, "utf8")));
  } catch {
    return undefined;
  }
}

function resultsIn(file: z.output<typeof FILE> | undefined): SavedResult[] {
  if (file?.format !== FORMAT || !Array.isArray(file.results)) return [];
  return file.results.flatMap((result) => SAVED.safeParse(result).data ?? []);
}

/** What is damaged, or comes from a later version, is as good as missing. */
export function readResults(path: string): SavedResult[] {
  return resultsIn(readFile(path));
}

/** It takes the place of that rig's last result of its kind. Throws an `InputError` if it cannot be saved. */
export function saveResult(path: string, result: SavedResult): void {
  const file = readFile(path);
  if (file && file.format > FORMAT)
    throw new InputError(`${path} comes from a later version of this program.`);
  const others = resultsIn(file).filter(({ rig, kind }) => rig !== result.rig || kind !== result.kind);
  const results = [...others, result].slice(-MAX_RESULTS);
  writeAtomic(path, `${JSON.stringify({ format: FORMAT, results }, undefined, 2)}\n`);
}
