import type { Axis, Gains } from "../../shared/gains.js";
import type { Settings } from "../../shared/settings.js";
import { action } from "../controls.js";
import type { Sample } from "../link/telemetry.js";
import { CAUSES, type Clue, type Finding, type Measurement } from "./clue.js";
import { interruptionsOf, timesWords } from "./interruptions.js";
import { motionClues, offsetClue } from "./motion-clues.js";
import { motorClue } from "./motor-clue.js";
import { errorOf, observe, type Observed, rms } from "./observed.js";
import { withRunaway } from "./runaway.js";
import { saturationClue } from "./saturation-clue.js";
import { dropoutClue, noiseClue } from "./sensor-clues.js";

export interface Diagnosis {
  /** On the path, in s. */
  seconds: number;
  /** The distance from the ball to the path as the sensor saw it, in m. Missing if the ball never came to the path. */
  rmsError?: number;
  maxError?: number;
  /** With gains for one axis, the errors are along that one. */
  onlyAxis?: Axis;
  /** One sentence: what limits the run, or that nothing stands out. */
  verdict: string;
  /** The weightiest first. None on a sound rig. */
  findings: Finding[];
  /** What the run could not show, and what to try next. */
  notes: string[];
  measurements: Measurement[];
}

/** An error of this share of the half width is more than a sound rig should have. */
const POOR = 0.04;
/** A measurement is close to its limit from this share of it. */
const NEAR = 0.85;
/** A rig that lets go of its path this often was not just knocked, or started again. */
const REPEATED = 3;

function cluesOf(observed: Observed, gains?: Gains): Clue[] {
  const clues = [
    ...motionClues(observed, gains),
    ...(observed.servo ? [] : [motorClue(observed)]),
    noiseClue(observed),
    saturationClue(observed),
    dropoutClue(observed),
  ];
  const explained = clues.some(({ cause, fault }) => fault && cause !== "noise" && cause !== "calibration");
  return [...clues, offsetClue(observed, explained)].sort(
    (a, b) => CAUSES.indexOf(a.cause) - CAUSES.indexOf(b.cause),
  );
}

/** One finding for each cause that has a fault, the weightiest first. */
function findingsOf(clues: readonly Clue[]): Finding[] {
  const faults = clues
    .toSorted((a, b) => b.weight - a.weight || 0)
    .flatMap(({ cause, fault }) => (fault ? [{ cause, ...fault }] : []));
  return [...new Set(faults.map(({ cause }) => cause))].map((cause) => {
    const own = faults.filter((fault) => fault.cause === cause);
    const { cure, alike } = own[0];
    const doubt = `This run cannot tell it from ${listed(alike, "or")}.`;
    const evidence = [...own.map((fault) => fault.evidence), ...(alike.length > 0 ? [doubt] : [])];
    return { cause, evidence: evidence.join(" "), cure, alike };
  });
}

function listed(words: readonly string[], last: "and" | "or"): string {
  return [words.slice(0, -1).join(", "), ...words.slice(-1)].filter(Boolean).join(` ${last} `);
}

function verdictOf(findings: readonly Finding[], judged: boolean, unsteady: boolean): string {
  if (findings.length === 0) {
    if (!judged) return "The run shows too little to tell what limits it.";
    return unsteady
      ? "The rig does not keep to its path, and the run does not show why."
      : "Nothing stands out.";
  }
  const groups = findings
    .filter(({ alike }, i) => !findings.slice(0, i).some(({ cause }) => alike.includes(cause)))
    .map(({ cause, alike }) => listed([cause, ...alike], "or"));
  return `It is limited by ${groups.join(", then by ")}.`;
}

/**
 * Says what limits a tracking run, from what any rig streams. Samples outside track mode are ignored, and those on the
 * way to the path are used. The stored `gains` tell the delay that they allow for, and which axes are steered.
 *
 * @example diagnose(samples, await link.settings(), gains).findings[0]?.cause // "backlash"
 */
export function diagnose(samples: readonly Sample[], settings: Settings, gains?: Gains): Diagnosis {
  const observed = observe(samples, settings, gains);
  const { steps, dt, steered } = observed;
  const errors = steps.filter(({ onPath }) => onPath).map(errorOf);
  const clues = withRunaway(cluesOf(observed, gains), observed);
  const findings = findingsOf(clues);
  const unknown = CAUSES.filter(
    (cause) =>
      clues.some((clue) => clue.cause === cause && clue.value === undefined) &&
      !findings.some((finding) => finding.cause === cause),
  );
  const judged = unknown.length <= CAUSES.length / 2;
  const poor = errors.length === 0 || rms(errors) > (POOR * settings["plate.width"]) / 2;
  const near = clues.filter(({ value = 0, limit }) => value > NEAR * limit).map(({ cause }) => cause);
  const upsets = interruptionsOf(observed).filter(({ blind }) => !blind).length;
  const unsteady = upsets >= REPEATED;
  const notes = [
    unsteady &&
      `The rig let go of the path ${timesWords(upsets)} with the ball in view. ` +
        "It does that when the plate swings from limit to limit, the ball leaps or nears a bare edge, or you start the path again.",
    findings.length === 0 &&
      near.length > 0 &&
      `Close to standing out: ${listed([...new Set(near)], "and")}.`,
    findings.filter(({ cause }) => cause === "noise" || cause === "dropouts").length === 2 &&
      "Noise and dropouts can each cause the other: the rig throws wild readings away, and guesses across gaps.",
    unknown.length > 0 && `This run says too little about ${listed(unknown, "and")}.`,
    (findings.length === 0 ? unknown.length > 0 : findings.some(({ alike }) => alike.length > 0)) &&
      "A minute on the figure eight shows the most.",
    findings.length === 0 &&
      judged &&
      poor &&
      `The error is large for a rig that measures as sound, so the gains may not suit it. ${action("retrain")}, or take a gentler path.`,
  ];
  return {
    seconds: Number((errors.length * dt).toFixed(3)),
    ...(errors.length > 0 && { rmsError: rms(errors), maxError: errors.reduce((a, b) => Math.max(a, b)) }),
    ...(steered.length === 1 && { onlyAxis: steered[0] }),
    verdict: verdictOf(findings, judged, unsteady),
    findings,
    notes: notes.filter((note) => note !== false),
    measurements: clues.map(({ cause, name, unit, value, limit }) => ({ cause, name, unit, value, limit })),
  };
}
