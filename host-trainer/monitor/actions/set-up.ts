// Calibrating and learning, through the procedures that `setup` and `retrain` use.
import { readFileSync } from "node:fs";
import * as z from "zod";
import { type Feel, FEELS } from "../../../shared/learning/feel.js";
import type { Settings } from "../../../shared/settings.js";
import { freeName } from "../../text/folders.js";
import { RECORDING_SECONDS } from "../../procedures/record.js";
import { eventText, type RetrainEvent, type RetrainStage } from "../../procedures/retrain-events.js";
import { retrainToFolder } from "../../node/retrain-to-folder.js";
import type { RigLink } from "../../link/rig-link.js";
import { calibrationWarnings, describeCalibration } from "../../procedures/setup/findings.js";
import type { Guide } from "../../procedures/setup/guide.js";
import { setUpWithWarnings } from "../../procedures/setup/setup.js";
import { millimetres } from "../../report/words.js";
import { type Run, scoreRun } from "../../run.js";
import type { LiveRig } from "../live-rig.js";
import type { PageJob } from "../job.js";
import { PATH_WORDS } from "../../report/rig-words.js";
import type { Result } from "../results.js";
import { settingsToCalibrate } from "../saved-file.js";
import { guideOf } from "../setup-guide.js";
import { action, type Actions } from "./action.js";

/** The share of a retraining that the recording takes, and about that which each trial does. */
const SHARES = { recording: 0.3, trial: 0.1, most: 0.95 };
const STAGE_WORDS: Record<RetrainStage, string> = {
  recording: "Shaking the ball, and recording what it does.",
  learning: "Working out gains from the recording.",
  trying: "Trying ever stiffer gains on the rig.",
  storing: "Storing the best.",
};

async function calibrate(link: RigLink, given: Settings, guide: Guide): Promise<Result> {
  const { settings, warnings } = await setUpWithWarnings(link, given, guide);
  return {
    tone: warnings.length > 0 ? "warning" : "good",
    title: "The rig is calibrated, and has stored its settings.",
    lines: [...warnings, ...describeCalibration(settings)],
    // A warning about a limit is mended by changing that.
    restsOn: [
      "build",
      "calibration",
      ...(calibrationWarnings(settings).length > 0 ? ["adjustments" as const] : []),
    ],
  };
}

const missWords = (run: Run): string => run.failure ?? `${millimetres(scoreRun(run).rmsError)} from the path`;

async function learn(
  link: RigLink,
  { options }: LiveRig,
  { view, say }: PageJob,
  feel: Feel | undefined,
): Promise<Result> {
  const folder = freeName("training");
  const notes: string[] = [];
  view.share = 0;
  function onEvent(event: RetrainEvent): void {
    switch (event.code) {
      case "stage":
        if (!view.steps.includes(STAGE_WORDS[event.stage])) say(STAGE_WORDS[event.stage]);
        break;
      case "recorded":
        // A second, longer recording must not move the bar back.
        view.share = Math.max(view.share ?? 0, SHARES.recording * event.share);
        break;
      case "trial": {
        const { stiffness, path, rmsError, verdict } = event;
        const course = path === "corners" ? path : PATH_WORDS[path];
        view.trials.push({ label: `Stiffness ${stiffness}, ${course}`, error: rmsError, verdict });
        view.share = Math.min(SHARES.most, SHARES.recording + SHARES.trial * (1 + view.trials.length));
        break;
      }
      // The steps and the slider already show these.
      case "training-on":
      case "searching":
      case "using-remembered":
        break;
      default:
        notes.push(eventText(event));
    }
  }
  const { kept, fresh, old, report } = await retrainToFolder(link, {
    folder,
    seconds: RECORDING_SECONDS,
    feel,
    simulated: options.sim !== undefined,
    onEvent,
  });
  return {
    tone: notes.length > 0 ? "warning" : "good",
    title:
      kept === "new" || !old
        ? `Learned. The ball now stays ${missWords(fresh)}, as the sensor sees it.`
        : `The old gains did better, and stay: ${missWords(old)}, as the sensor sees it.`,
    lines: [
      ...(old
        ? [
            `On the same figure eight, as the sensor sees it, new: ${missWords(fresh)}. Old: ${missWords(old)}`,
          ]
        : []),
      ...notes,
      `The log, the gains and the report are in the folder ${folder}.`,
    ],
    reportHtml: readFileSync(report, "utf8"),
    restsOn: ["build", "step", "gains"],
  };
}

export function setUpActions(rig: LiveRig): Actions {
  return {
    "/setup": action(z.object({ marks: z.boolean().optional() }), ({ marks }) => {
      const settings = rig.settingsFor("setup");
      rig.begin("setup", async (link, job) =>
        calibrate(link, await settingsToCalibrate(link, rig, settings), {
          ...guideOf(job, rig.options.sim),
          marks,
        }),
      );
    }),
    "/retrain": action(z.object({ feel: z.enum(FEELS).optional() }), ({ feel }) => {
      rig.check("retrain");
      rig.begin("retrain", (link, job) => learn(link, rig, job, feel));
    }),
    "/answer": action(z.object({ id: z.int(), choice: z.int().min(0) }), ({ id, choice }) =>
      rig.job?.answer(id, choice),
    ),
    "/hurry": action(z.object({ on: z.boolean() }), ({ on }) => void (rig.hurries = on)),
  };
}
