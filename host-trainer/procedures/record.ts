import type { Point } from "../../shared/corner-map.js";
import { BLIND_SPELL } from "../../shared/protocol.js";
import { BallplateError } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";
import { RecordedLog } from "./recorded-log.js";
import { centreBall, noBallError, statusWithFramePeriod, stepsIn } from "./wait.js";

/** How long a recording is unless the user says. */
export const RECORDING_SECONDS = 48;
/** A recording gives up after this long with no ball. */
const NO_BALL_LIMIT_SECONDS = 30;

export interface RecordingOptions {
  /** Of rows that have the ball. */
  seconds: number;
  /** For manual excitation: the rig's joystick, or a function that gives the wanted tilt in rad. */
  manual?: "joystick" | (() => Point);
  onRow?: (log: RecordedLog) => void;
}

export interface Recording {
  log: RecordedLog;
  /** What ended the recording early. The log still holds the rows so far. */
  failure?: BallplateError;
}

/** Records a log, and turns the motors off. It needs no gains. */
export async function recordLog(
  link: RigLink,
  { seconds, manual, onRow }: RecordingOptions,
): Promise<Recording> {
  const settings = await link.settings();
  const log = new RecordedLog(
    settings,
    await statusWithFramePeriod(link, settings),
    manual ? "manual" : "automatic",
  );

  async function begin(): Promise<void> {
    await centreBall(link, settings, 1);
    if (manual) await link.start("manual", Number(manual === "joystick"));
    else await link.start("excite", 1);
  }

  async function record(): Promise<void> {
    await begin();
    let ballless = 0;
    while (log.usableRows < stepsIn(seconds, settings)) {
      const sample = await link.nextActiveSample();
      log.add(sample);
      onRow?.(log);
      ballless = sample.ball === "seen" ? 0 : ballless + 1;
      if (ballless > stepsIn(NO_BALL_LIMIT_SECONDS, settings))
        throw noBallError({ ...(await link.status()), ball: sample.ball }, settings);
      // A hand will put it back, and what that does to the ball must stay out of the log.
      if (!settings["plate.rim"] && ballless > stepsIn(BLIND_SPELL, settings)) {
        await begin();
        ballless = 0;
      }
      if (typeof manual === "function") await link.tilt(...manual());
    }
  }

  try {
    await link.stoppingAfter(record);
    return { log };
  } catch (failure) {
    if (failure instanceof BallplateError && log.rows > 0) return { log, failure };
    throw failure;
  }
}
