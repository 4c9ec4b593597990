import { speaksLines } from "../../shared/parts.js";
import { halfWidths } from "../../shared/settings.js";
import { DEGREE } from "../angles.js";
import { action } from "../controls.js";
import { milliseconds, millimetres } from "../quantities.js";
import { partNames } from "../report/rig-words.js";
import { type Clue, percent, TYPICAL_STIFFNESS } from "./clue.js";
import { type Interruption, interruptionsOf, timesWords } from "./interruptions.js";
import { mean, type Observed, type ObservedStep, rms } from "./observed.js";

/** Sound noise, in m, and as a share of a large plate's half width. */
const NOISE = 0.0008;
const NOISE_SHARE = 0.0024;
/** The fourth difference of sightings that are this far apart holds next to none of the ball's motion. */
const STRIDE_SECONDS = 0.04;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];
const FEWEST = 25;

/** The share of its steps in which a sound rig does not see the ball, and the `weight` of never seeing it. */
const BLIND = 0.03;
const BLIND_WEIGHT = 0.7 * DEGREE;

export function noiseClue({ steps, dt, settings }: Observed): Clue {
  const stride = Math.max(1, Math.round(STRIDE_SECONDS / dt));
  const length = stride * (FOURTH_DIFFERENCE.length - 1);
  const jitters: number[][] = [[], []];
  let unbroken = 0;
  steps.forEach(({ rolling, joined }, k) => {
    unbroken = rolling ? (joined ? unbroken : 0) + 1 : 0;
    if (unbroken <= length) return;
    jitters.forEach((jitter, i) =>
      jitter.push(
        FOURTH_DIFFERENCE.reduce((sum, by, j) => sum + by * steps[k - j * stride].axes[i].position, 0),
      ),
    );
  });
  const limit = Math.max(NOISE, NOISE_SHARE * Math.max(...halfWidths(settings)));
  const clue: Clue = { cause: "noise", name: "Jitter of the ball's position", unit: "m", limit, weight: 0 };
  if (jitters[0].length < FEWEST) return clue;
  const value = Math.max(...jitters.map(rms)) / Math.hypot(...FOURTH_DIFFERENCE);
  const { sensor } = partNames(settings);
  const fault = {
    evidence:
      `The ${sensor}'s reading jitters by ${millimetres(value)}, where a sound one stays ` +
      `within ${millimetres(limit)}. The plate chases that jitter.`,
    cure:
      sensor === "touch panel"
        ? `Use a heavier ball, ${speaksLines(settings) ? "have the sketch wait longer before each reading" : "raise touch.settleUs"}, ` +
          "and keep the panel's wires short and away from the motors'. " +
          `Then ${action("retrain")}.`
        : "Light the plate brightly and evenly, fix the camera firmly, and teach it the ball's colour again. " +
          `Let the plate fill the picture. Then ${action("retrain")}.`,
    alike: [],
  };
  return { ...clue, value, weight: TYPICAL_STIFFNESS * value, ...(value > limit && { fault }) };
}

/** The steps in which the ball should have been seen. */
function watchedSteps({ steps, settings }: Observed, losses: readonly Interruption[]): ObservedStep[] {
  const first = steps.findIndex(({ seen }) => seen);
  if (settings["plate.rim"]) return steps.slice(Math.max(0, first));
  // With no rim, the ball is also out of sight before it is put on, and after it has rolled off.
  let lost = false;
  return steps.filter(({ seen, steering }, k) => {
    lost = !seen && (lost || losses.some(({ at }) => at === k));
    return seen || steering || lost;
  });
}

function consequenceWords(losses: readonly Interruption[], ended: boolean): string {
  if (ended) return "That is what ended the run.";
  if (losses.length === 0) return "Meanwhile the rig steers blind.";
  return `That made the rig let go of the path ${timesWords(losses.length)}. A hand that lifts or hides the ball looks the same.`;
}

export function dropoutClue(observed: Observed): Clue {
  const { steps, dt, settings } = observed;
  // One such spell spoils a run, however small its share of the time.
  const losses = interruptionsOf(observed).filter(
    ({ blind, midPlate }) => blind && (midPlate || settings["plate.rim"]),
  );
  const watched = watchedSteps(observed, losses);
  const clue: Clue = {
    cause: "dropouts",
    name: "Time with no sight of the ball",
    unit: "share",
    limit: BLIND,
    weight: 0,
  };
  if (watched.length < FEWEST) return clue;
  let [spells, blind, longest] = [0, 0, 0];
  for (const { seen } of watched) {
    blind = seen ? 0 : blind + 1;
    spells += Number(blind === 1);
    longest = Math.max(longest, blind);
  }
  const value = mean(watched.map(({ seen }) => Number(!seen)));
  const ended = losses.at(-1)?.at === steps.length - 1;
  const { sensor } = partNames(settings);
  const fault = {
    evidence:
      `The ${sensor} missed the ball for ${percent(value)} of the time: ` +
      `${timesWords(spells)}, and for up to ${milliseconds(longest * dt)}. ${consequenceWords(losses, ended)}`,
    cure:
      sensor === "touch panel"
        ? `Use a heavier ball${speaksLines(settings) ? "" : " or lower touch.pressure"}, and check the panel's four wires.`
        : "Check that the camera sees the whole plate, with no glare or shadow on it, and teach it the ball's colour " +
          "again. Check its wires, and that it keeps its frame rate.",
    alike: [],
  };
  return {
    ...clue,
    value,
    // A ball that is lost at the rim may have been thrown there by another fault.
    weight: ended || losses.some(({ midPlate }) => midPlate) ? Infinity : BLIND_WEIGHT * value,
    ...((value > BLIND || losses.length > 0) && { fault }),
  };
}
