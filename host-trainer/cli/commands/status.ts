import type { Command } from "commander";
import { type Store, STORES } from "../../../shared/blob.js";
import { decodeSettings } from "../../../shared/settings-blob.js";
import type { CameraFeed } from "../../link/camera-feed.js";
import { isRefusal, LEARNING_REFUSAL_WORDS, learningWords, isLearning } from "../../link/learning-words.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Status } from "../../link/telemetry.js";
import { BALL_WORDS, problemWords } from "../../link/words.js";
import { storedId, unlessDamaged } from "../../procedures/stored-blobs.js";
import { describeTuning } from "../../procedures/tuning.js";
import { alongWords, oneAxisNotes } from "../../report/one-axis.js";
import { examples } from "../arguments.js";
import { trackerStarts } from "../camera.js";
import { alignColumns, printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";
import { onlyAxisIn } from "../run-lines.js";

/** In ms: how long a tracker may take to start, and the rig then to find the ball. */
const TRACKER_PATIENCE = 3000;
const FINDING = 500;

export function define(command: Command): void {
  addPortFlag(command)
    .description("show the rig's mode, its fault, how its learning goes, and what blocks tracking")
    .addHelpText("after", examples("ballplate status", "ballplate status --port /dev/ttyACM0 --json"))
    .action((flags: PortFlags) =>
      withRig(flags, async (link, { name }, camera) =>
        report(link, await statusWith(link, camera), name, flags),
      ),
    );
}

/** A camera on the host was silent until this command began, so it is given time to show the ball. */
async function statusWith(link: RigLink, camera?: CameraFeed): Promise<Status> {
  const sighted = camera && (await trackerStarts(camera, TRACKER_PATIENCE));
  const end = performance.now() + FINDING;
  let status = await link.status();
  while (sighted && status.ball !== "seen" && performance.now() < end) status = await link.status();
  return status;
}

function courseWords(path: string, course: Status["course"]): string {
  if (course?.target) return "a target, from the live page";
  const { size = 100, speed = 100 } = course ?? {};
  return size === 100 && speed === 100 ? path : `${path}, at ${size}% of its size and ${speed}% of its speed`;
}

async function report(link: RigLink, status: Status, port: string, flags: PortFlags): Promise<void> {
  const blobs: Partial<Record<Store, Uint8Array>> = {};
  for (const store of STORES) blobs[store] = await link.read(store);
  const stored = {
    gains: storedId(blobs.gains),
    settings: storedId(blobs.settings),
    waypoints: storedId(blobs.waypoints),
    previousGains: storedId(await link.read("gains", "previous")),
  };
  const onlyAxis = onlyAxisIn(blobs.gains);
  const settings = unlessDamaged(blobs.settings, decodeSettings);
  const feel = settings && describeTuning(settings);
  const { fault, learning, course } = status;
  const mode = isLearning(status) ? "learning" : status.mode;
  const reason =
    learning && isRefusal(learning.outcome) ? LEARNING_REFUSAL_WORDS[learning.outcome] : undefined;
  const rows = {
    Rig: `${port}: firmware ${status.firmware} on ${status.board}`,
    Mode: fault === "none" ? mode : `fault (${fault})`,
    ...(learning && { Learning: learningWords(learning) }),
    Path: (status.mode === "track" ? courseWords(status.path, course) : status.path) + alongWords(onlyAxis),
    ...(feel && { Feel: feel }),
    Ball: BALL_WORDS[status.ball],
    Settings: stored.settings ?? "none",
    Gains: `${stored.gains ?? "none"}${stored.previousGains ? ` (previous: ${stored.previousGains})` : ""}`,
    Waypoints: stored.waypoints ?? "none",
    "Missed steps": String(status.missedSteps),
  };
  const problem = problemWords(status);
  const result = {
    port,
    ...status,
    learning: learning && { ...learning, reason },
    stored,
    feel,
    onlyAxis,
    problem,
  };
  printResult(flags, result, [
    ...alignColumns(Object.entries(rows)),
    // A fault that still stands says more than that it ended the learning.
    ...(reason && !(learning?.outcome === "fault" && fault !== "none") ? [reason] : []),
    ...(problem ? [problem] : []),
    ...oneAxisNotes(onlyAxis),
  ]);
}
