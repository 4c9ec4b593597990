// Why something cannot be done now. The page shows these beside what it disables, and the server refuses with them.
import { gainsMatch } from "../../shared/gains-match.js";
import type { Gains } from "../../shared/gains.js";
import { seesThroughComputer, speaksLines } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { isLearning } from "../link/learning-words.js";
import type { Status } from "../link/telemetry.js";
import { oldFirmwareError, REFUSAL_WORDS } from "../link/words.js";
import type { JobView, RigView } from "./events.js";

/** How long on a path a diagnosis needs. */
const LEAST_TRACKING_SECONDS = 15;

const STORING = "The rig is storing something. Wait a moment.";
const BUSY: Record<JobView["kind"], string> = {
  setup: "The rig is being calibrated. Wait, or press Stop.",
  retrain: "The rig is learning. Wait, or press Stop.",
  store: STORING,
  drawings: STORING,
  show: STORING,
  jog: "A motor is being moved by hand.",
};
const OLD_FIRMWARE = oldFirmwareError("this").text;
export const READING_SHOW = "The rig's drawings are being read. With many, that takes about 20 s.";
const DAMAGED_SHOW =
  "The drawings and the show that the rig had stored are damaged. Restore a backup, or keep the drawings again and " +
  "save a new show.";

export interface Circumstances {
  status: Status;
  settings?: Settings;
  gains?: Gains;
  running?: JobView["kind"];
  /** Whether the firmware knows targets, sizes and a nudge's strength. */
  current: boolean;
  /** Why the page does not have the rig's drawings and show, if it does not. */
  showUnknown?: string;
  /** Who supplies a host camera's sightings. */
  camera: "page" | "tracker" | "simulator" | "video" | "untaught-video";
  trackedSeconds: number;
}

export const REBUILT_WORDS = "The rig's plate, motors or sensor have changed since it learned.";

/** Why the rig will not use the gains that it has stored, if that is so. */
export function misfitWords({
  status,
  settings,
  gains,
}: Pick<Circumstances, "status" | "settings" | "gains">): string | undefined {
  if (status.blocked === "corrupt-gains") return "What the rig has learned is damaged.";
  if (!settings || !gains) return undefined;
  const [learnedMs, stepMs] = [Math.round(1000 * gains.dt), settings["loop.stepMs"]];
  return {
    ok: undefined,
    "wrong-step": `The rig learned with a control step of ${learnedMs} ms, and now has ${stepMs} ms.`,
    "wrong-actuator": "The rig learned with another kind of motor.",
  }[gainsMatch(gains, settings)];
}

function webcamReason({ settings, camera }: Circumstances): string | undefined {
  if (camera === "simulator") return "The simulated rig plays its own camera. You can still try yours here.";
  if (camera === "video" || camera === "untaught-video") return "The rig already has a camera.";
  if (camera === "tracker" && settings && speaksLines(settings))
    return "Your own program or sketch already tells the rig where the ball is.";
  if (camera === "tracker") return "A tracker that is piped into this page's program is the rig's camera.";
  if (!settings) return "Describe your rig first, under Check.";
  if (seesThroughComputer(settings)) return undefined;
  return 'The rig has a sensor of its own. To use this camera, choose "a webcam or Pi camera on this computer" under Check.';
}

function blindWords({ settings, camera, status }: Circumstances): string | undefined {
  if (!settings || !seesThroughComputer(settings)) return undefined;
  if (camera === "untaught-video")
    return "The camera does not know the ball yet. Click the ball under Webcam.";
  if (camera !== "page" || status.ball !== "silent") return undefined;
  return speaksLines(settings)
    ? "No sighting has come from your program or sketch yet. If it only drives the motors, choose a camera under Webcam."
    : "The rig has no camera yet. Give it one under Webcam.";
}

export function reasonsFor(circumstances: Circumstances): RigView["reasons"] {
  const { status, settings, running, current, showUnknown, trackedSeconds } = circumstances;
  const { blocked, fault } = status;
  const unless = (fine: boolean, reason: string): string | undefined => (fine ? undefined : reason);

  const edit = running ? BUSY[running] : unless(!isLearning(status), BUSY.retrain);
  const described =
    edit ??
    unless(settings !== undefined, "Describe your rig first, under Check.") ??
    unless(blocked !== "bad-pins", status.trouble ?? REFUSAL_WORDS["bad-pins"]);
  const sound = described ?? unless(fault === "none", "The rig has a fault. Mend it, and clear it.");
  const sighted = sound ?? blindWords(circumstances);
  const uncalibrated = unless(
    settings?.["calibration.stage"] === "done",
    "Calibrate the rig first, under Set up.",
  );
  const retrain = sighted ?? uncalibrated;
  const misfit = misfitWords(circumstances);
  const track =
    retrain ??
    (misfit && `${misfit} Learn again, under Set up.`) ??
    unless(blocked !== "no-gains", "The rig has to learn first, under Set up.") ??
    (blocked === "ok" || blocked === "no-waypoints" || blocked === "no-show"
      ? undefined
      : REFUSAL_WORDS[blocked]);
  return {
    edit,
    jog: running === "jog" ? undefined : (sound ?? unless(current, OLD_FIRMWARE)),
    setup: sighted,
    retrain,
    track,
    steer: track ?? unless(current, OLD_FIRMWARE),
    keep: showUnknown ?? described ?? uncalibrated,
    perform: showUnknown ?? unless(!status.showDamaged, DAMAGED_SHOW) ?? track,
    webcam: webcamReason(circumstances),
    diagnose:
      edit ??
      unless(trackedSeconds >= LEAST_TRACKING_SECONDS, `Run a path for ${LEAST_TRACKING_SECONDS} s first.`),
  };
}
