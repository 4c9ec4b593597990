import { type Cause, CAUSES } from "../../host-trainer/diagnosis/clue.js";
import { diagnose } from "../../host-trainer/diagnosis/diagnose.js";
import { printTable } from "../table.js";
import type { FaultyRun } from "./faults.js";

/** A fault is harmless if the error stays within this many times the sound rig's on the same path. */
const HARMLESS = 1.25;

export interface Outcome extends Pick<FaultyRun, "fault" | "size" | "path"> {
  /** Whether the rig tracked for a second. It may trip in homing, or as that ends. */
  started: boolean;
  /** m */
  error: number;
  found: Cause[];
}

export function outcomeOf({ fault, size, path, samples, settings, gains }: FaultyRun): Outcome {
  const { rmsError = Infinity, findings } = diagnose(samples, settings, gains);
  const started = samples.filter(({ mode }) => mode === "track").length * settings["loop.stepMs"] >= 1000;
  return { fault, size, path, started, error: rmsError, found: findings.map(({ cause }) => cause) };
}

/** A rig that swings from another fault really does saturate, so that is no false alarm if it comes later. */
function falseAlarms({ fault, found }: Outcome): Cause[] {
  return found.filter((cause, place) => cause !== fault && !(cause === "saturation" && place > 0));
}

/** What went wrong with one rig's diagnoses. */
export function describeOutcomes(outcomes: Outcome[]): string {
  const wrong = outcomes
    .filter(
      (one) => one.started && ((one.found.at(0) ?? "sound") !== one.fault || falseAlarms(one).length > 0),
    )
    .map(
      ({ fault, size, path, found }) =>
        `${fault} (${size || "as built"}, ${path}) gave ${found.join(", ") || "nothing"}`,
    );
  return outcomes.length === 0 ? "no gains" : wrong.join("; ") || "all right";
}

/** Takes the outcomes rig by rig. */
export function printOutcomes(rigs: Outcome[][]): void {
  const runs = rigs.flatMap((outcomes) =>
    outcomes.map((one) => {
      const sound = outcomes.find(({ fault, path }) => fault === "sound" && path === one.path);
      const harmless = one.error < HARMLESS * (sound?.error ?? 0);
      return { ...one, harmless, place: one.found.findIndex((cause) => cause === one.fault) };
    }),
  );
  printTable(
    "Diagnoses of rigs simulated in MuJoCo",
    [
      "Fault",
      "never tracked",
      "runs",
      "named first",
      "named later",
      "missed",
      "missed, harmless",
      "false alarm",
    ],
    ["sound", ...CAUSES].map((fault) => {
      const all = runs.filter((run) => run.fault === fault);
      const own = all.filter(({ started }) => started);
      const hits = [
        own.filter(({ place }) => place === 0),
        own.filter(({ place }) => place > 0),
        own.filter(({ place, harmless }) => place < 0 && !harmless),
        own.filter(({ place, harmless }) => place < 0 && harmless),
      ].map(({ length }) => (fault === "sound" ? "" : length));
      const alarms = own.filter((run) => falseAlarms(run).length > 0).length;
      return [fault, all.length - own.length, own.length, ...hits, alarms].map(String);
    }),
  );
}
