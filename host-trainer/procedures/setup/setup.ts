import { isGimbal, sensorKind } from "../../../shared/parts.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { cornerPixels, isServoRig, type Settings } from "../../../shared/settings.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Sample } from "../../link/telemetry.js";
import { withoutCalibration } from "../match-checks.js";
import { flashBlob } from "../flash.js";
import { eventLine } from "../retrain-events.js";
import { keepingTuning } from "../tuning.js";
import { noBallError, OffCentre, stepsIn } from "../wait.js";
import { calibrateArms } from "./arms/calibrate.js";
import { withMap } from "./arms/plate-map.js";
import { beltRings } from "./belt.js";
import { tourCorners } from "./corners.js";
import { calibrationWarnings } from "./findings.js";
import type { Guide } from "./guide.js";
import { findLevel } from "./level.js";
import { fitMap } from "./map-fit.js";
import { matchEncoders } from "./motors.js";
import { orient } from "./orientation.js";
import { gimbalRoller } from "./rolling.js";
import { surveyRim } from "./survey.js";
import { tryOut } from "./try-out.js";

/** How long a sensor may take to show the ball, in s. A program on the host has to open its camera first. */
const SENSOR_START = 3;
const TRACKER_START = 15;

/** With no rim, the ball is not on the plate yet. */
async function checkSensor(link: RigLink, settings: Settings): Promise<void> {
  const works = ({ ball }: Sample): boolean => (settings["plate.rim"] ? ball === "seen" : ball !== "silent");
  let sample = await link.nextSample();
  for (
    let left = stepsIn(sensorKind(settings) === "host" ? TRACKER_START : SENSOR_START, settings);
    !works(sample);
    left--
  ) {
    if (left === 0) throw noBallError(sample, settings);
    sample = await link.nextSample();
  }
}

async function calibrateAxes(link: RigLink, wired: Settings, guide: Guide): Promise<Settings> {
  const servo = isServoRig(wired);
  if (!servo) guide.say("Nudging each motor, and watching the encoders.");
  const byMotor: Settings = {
    ...(servo ? wired : await matchEncoders(link, wired)),
    "calibration.stage": "motors",
    // The safe guess, until the motors' strength is known.
    "calibration.softBelt": !servo && link.can.fullLaw,
  };
  await tryOut(link, byMotor);
  if (!servo) guide.say("Finding the plate's stops.");
  const roller = await gimbalRoller(link, byMotor);
  const { spans } = await link.status();

  guide.say("Rolling the ball into each corner.");
  const oriented = orient(byMotor, spans, await tourCorners(link, roller, () => guide.askCorner()));
  await tryOut(link, oriented);
  guide.say("Balancing the ball, to find level.");
  let levelled: Settings = { ...(await findLevel(link, oriented, guide)), "calibration.softBelt": false };
  await tryOut(link, levelled);
  if (byMotor["calibration.softBelt"]) {
    guide.say("Shaking the plate, and listening for a belt that rings.");
    if (await beltRings(link, levelled))
      await tryOut(link, (levelled = { ...levelled, "calibration.softBelt": true }));
  }
  guide.say("Rolling the ball along the rim, to measure the corners and the lens.");
  if (!link.can.fullLaw) guide.say("This firmware cannot undo a lens. Run `ballplate firmware` for that.");
  const { landmarks, edges } = await surveyRim(await gimbalRoller(link, levelled), cornerPixels(levelled));
  const corners = landmarks.map(({ pixel }) => pixel);
  const { lens } = fitMap({ landmarks, edges: link.can.fullLaw ? edges : undefined }, levelled).map;
  return withMap(levelled, { corners, lens });
}

/**
 * A gimbal is calibrated from its corners, which also show a camera's lens. That steers slowly, by a level that it has
 * yet to find, and can fail on a small plate. Two servos are then measured as arms.
 */
async function calibrate(link: RigLink, wired: Settings, guide: Guide): Promise<Settings> {
  if (isGimbal(wired)) {
    try {
      return await calibrateAxes(link, wired, guide);
    } catch (error) {
      if (!(error instanceof OffCentre && isServoRig(wired) && link.can.parts)) throw error;
      guide.say("The ball would not stay in the middle, so setup starts again and measures each servo.");
    }
  }
  return calibrateArms(link, wired, guide);
}

/**
 * Calibrates a freshly wired rig, and stores the settings on it. Until that last step they are only on
 * trial, so a setup that fails leaves the rig as it was. Its feel stays, unless `given` names one.
 */
export async function setUp(link: RigLink, given: Settings, guide: Guide): Promise<Settings> {
  const bare = withoutCalibration(given);
  link.checkParts(bare);
  const wired = await keepingTuning(link, bare, (event) => guide.say(eventLine(event)));
  return link.trying(async () => {
    await tryOut(link, wired);
    await link.clearFault();
    guide.say(`Checking the ${sensorKind(wired) === "touch" ? "touch panel" : "camera"}.`);
    await checkSensor(link, wired);
    const settings = await calibrate(link, wired, guide);
    await tryOut(link, settings);
    await flashBlob(link, "settings", encodeSettings(settings));
    return settings;
  });
}

/** As `setUp`, but keeps the warnings for the end, and adds those about the settings that it found. */
export async function setUpWithWarnings(
  link: RigLink,
  given: Settings,
  guide: Guide,
): Promise<{ settings: Settings; warnings: string[] }> {
  const warnings: string[] = [];
  function say(text: string): void {
    const warning = /^warning: (.*)/s.exec(text)?.[1];
    if (warning === undefined) guide.say(text);
    else warnings.push(warning);
  }
  try {
    const settings = await setUp(link, given, { ...guide, say });
    return { settings, warnings: [...warnings, ...calibrationWarnings(settings)] };
  } catch (error) {
    // They may explain the failure.
    for (const warning of warnings) guide.say(`warning: ${warning}`);
    throw error;
  }
}
