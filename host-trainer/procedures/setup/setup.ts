import { isGimbal, seesThroughComputer, speaksLines } from "../../../shared/parts.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { cornerPixels, isServoRig, type Settings } from "../../../shared/settings.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Sample } from "../../link/telemetry.js";
import { withoutCalibration } from "../match-checks.js";
import { flashBlob } from "../flash.js";
import { keepingTuning } from "../tuning.js";
import { noBallError, OffCentre, stepsIn } from "../wait.js";
import { calibrateArms } from "./arms/calibrate.js";
import { withMap } from "./arms/plate-map.js";
import { beltRings } from "./belt.js";
import { tourCorners } from "./corners.js";
import { isSetupWarning, type SetupEvent, setupEventText } from "./events.js";
import { calibrationWarnings } from "./findings.js";
import type { Guide } from "./guide.js";
import { findLevel } from "./level.js";
import { fitMap } from "./map-fit.js";
import { matchEncoders } from "./motors.js";
import { orient } from "./orientation.js";
import { gimbalRoller } from "./rolling.js";
import { withSensorScale } from "./sensor-scale.js";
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
    let left = stepsIn(seesThroughComputer(settings) ? TRACKER_START : SENSOR_START, settings);
    !works(sample);
    left--
  ) {
    if (left === 0) throw noBallError(sample, settings);
    sample = await link.nextSample();
  }
}

async function calibrateAxes(link: RigLink, wired: Settings, guide: Guide): Promise<Settings> {
  const servo = isServoRig(wired);
  if (!servo) guide.onEvent?.({ code: "nudging-motors" });
  const byMotor: Settings = {
    ...(servo ? wired : await matchEncoders(link, wired)),
    "calibration.stage": "motors",
    // The safe guess, until the motors' strength is known.
    "calibration.softBelt": !servo && link.can.fullLaw,
  };
  await tryOut(link, byMotor);
  if (!servo) guide.onEvent?.({ code: "finding-stops" });
  const roller = await gimbalRoller(link, byMotor);
  const { spans } = await link.status();

  guide.onEvent?.({ code: "visiting-corners" });
  const oriented = orient(byMotor, spans, await tourCorners(link, roller, guide));
  await tryOut(link, oriented);
  guide.onEvent?.({ code: "finding-level" });
  let levelled: Settings = { ...(await findLevel(link, oriented, guide)), "calibration.softBelt": false };
  await tryOut(link, levelled);
  if (byMotor["calibration.softBelt"]) {
    guide.onEvent?.({ code: "testing-belts" });
    if (await beltRings(link, levelled))
      await tryOut(link, (levelled = { ...levelled, "calibration.softBelt": true }));
  }
  guide.onEvent?.({ code: "measuring-edges" });
  if (!link.can.fullLaw) guide.onEvent?.({ code: "lens-unsupported" });
  const { landmarks, edges } = await surveyRim(await gimbalRoller(link, levelled), cornerPixels(levelled));
  const corners = landmarks.map(({ pixel }) => pixel);
  const { map } = await fitMap({ landmarks, edges: link.can.fullLaw ? edges : undefined }, levelled);
  return withMap(levelled, { corners, lens: map.lens });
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
      guide.onEvent?.({ code: "starting-again" });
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
  const wired = await keepingTuning(link, bare, guide.onEvent);
  return link.trying(async () => {
    await tryOut(link, wired);
    await link.clearFault();
    guide.onEvent?.({ code: "checking-sensor", sensor: wired["sensor.kind"] });
    await checkSensor(link, wired);
    const settings = speaksLines(wired)
      ? await withSensorScale(link, wired, guide, (scaled) => calibrate(link, scaled, guide))
      : await calibrate(link, wired, guide);
    await tryOut(link, settings);
    await flashBlob(link, "settings", encodeSettings(settings));
    return settings;
  });
}

/** As `setUp`, but keeps the warnings for the end, and adds those about the settings that it found. Their controls are marked. */
export async function setUpWithWarnings(
  link: RigLink,
  given: Settings,
  guide: Guide,
): Promise<{ settings: Settings; warnings: string[] }> {
  const warnings: SetupEvent[] = [];
  function onEvent(event: SetupEvent): void {
    if (isSetupWarning(event)) warnings.push(event);
    else guide.onEvent?.(event);
  }
  try {
    const settings = await setUp(link, given, { ...guide, onEvent });
    return { settings, warnings: [...warnings.map(setupEventText), ...calibrationWarnings(settings)] };
  } catch (error) {
    // They may explain the failure.
    for (const warning of warnings) guide.onEvent?.(warning);
    throw error;
  }
}
