import type { Command } from "commander";
import { hardnessOf } from "../../../shared/learning/feel.js";
import type { Settings } from "../../../shared/settings.js";
import { Interrupted, RigError } from "../../errors.js";
import type { Tracker } from "../../node/tracker.js";
import { learningWords } from "../../link/learning-words.js";
import type { RigLink } from "../../link/rig-link.js";
import { type LearnedOnRig, learnOnRig, withLearning } from "../../procedures/learn-on-rig.js";
import { tuningWords } from "../../procedures/retrain-events.js";
import { rememberedTuning } from "../../procedures/tuning.js";
import { examples } from "../arguments.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";
import { ProgressBar } from "../progress.js";

export function define(command: Command): void {
  addPortFlag(command)
    .description("have the rig learn by itself, as from its button, and wait for the end")
    .addHelpText(
      "after",
      "\nThe rig stores the new gains unless its old ones do better. The motors are off at the end.\n" +
        "It keeps to the rig's feel. For a log, a report or another feel, use retrain.\n" +
        examples("ballplate learn", "ballplate learn --port sim"),
    )
    .action(run);
}

function sayTuning(settings: Settings): void {
  const tuning = rememberedTuning(settings);
  if (tuning.feel === "normal") return;
  printNote(`Learning with ${tuningWords(tuning)}, which the rig remembers.`);
  if (tuning.feel && hardnessOf(tuning.feel) > 0) {
    printNote(
      "By itself the rig does not try the stiffest gains, which need a trial in the corners. " +
        "So its new gains may be softer than those of `ballplate retrain`.",
    );
  }
}

async function learn(link: RigLink, camera?: Tracker): Promise<LearnedOnRig> {
  const bar = new ProgressBar();
  const settings = await link.settings();
  sayTuning(settings);
  try {
    return await learnOnRig(link, settings, {
      onStart: (joins) =>
        printNote(
          joins
            ? "The rig is already learning, so this waits for the end. Ctrl-C stops it."
            : "The plate will move for about a minute and a half: the rig shakes the ball, then tries gains. Ctrl-C stops it.",
        ),
      onProgress: (learning) => bar.show(learning.progress / 100, learningWords(learning)),
    });
  } catch (error) {
    if (!(error instanceof Interrupted && camera?.ended)) throw error;
    throw new RigError(
      "The sightings ended before the rig had learned, so its gains are as they were. Keep the tracker running.",
    );
  } finally {
    bar.end();
  }
}

async function run(flags: PortFlags): Promise<void> {
  const learned = await withRig(flags, (link, _, camera) => learn(link, camera), {
    camera: "awaited",
    endsWithCamera: true,
    first: async (link) => void withLearning(await link.status()),
  });
  const { outcome, gains, previousGains } = learned;
  const stored = outcome === "stored";
  printResult(flags, { kept: stored ? "new" : "old", ...learned }, [
    stored
      ? `The rig has learned, tried and stored new gains (${String(gains)}).`
      : `The old gains (${String(gains)}) did better than the new, and stay on the rig.`,
    ...(stored && previousGains ? [`To go back to the old ones: ${suggest(flags, "rollback")}.`] : []),
    `The motors are off. Next: ${suggest(flags, "run figure-eight")}.`,
  ]);
}
