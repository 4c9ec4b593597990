// Locks a browser camera's exposure and white balance, by the constraints of "MediaStream Image Capture".
import {
  type ExposureControls,
  lockExposure,
  SETTLE_MS,
  type Unlocked,
} from "../../../vision/exposure-lock.js";

interface Capabilities {
  exposureMode?: string[];
  whiteBalanceMode?: string[];
  exposureTime?: { min: number; max: number };
}

function apply(track: MediaStreamTrack, wish: object): Promise<void> {
  // New constraints take the place of the old, and the size must stay.
  return track.applyConstraints({ ...track.getConstraints(), advanced: [wish] });
}

function capabilitiesOf(track: MediaStreamTrack): Capabilities {
  return ("getCapabilities" in track ? track.getCapabilities() : {}) as Capabilities;
}

/** Gives what stays automatic. */
export async function lockTrack(
  track: MediaStreamTrack,
  pictureAfter: ExposureControls["pictureAfter"],
): Promise<Unlocked[]> {
  const { exposureMode, whiteBalanceMode, exposureTime: range } = capabilitiesOf(track);
  const { exposureTime = 100 } = track.getSettings() as { exposureTime?: number };
  const attempt = (work: Promise<unknown>): Promise<boolean> =>
    work.then(
      (done) => done !== false,
      () => false,
    );
  const fixesWhite =
    whiteBalanceMode?.includes("manual") && (await attempt(apply(track, { whiteBalanceMode: "continuous" })));
  const exposure =
    range &&
    exposureMode?.includes("manual") &&
    (await attempt(
      lockExposure({
        least: range.min,
        most: range.max,
        current: exposureTime,
        fix: (time) => apply(track, { exposureMode: "manual", exposureTime: time }),
        automate: () => apply(track, { exposureMode: "continuous" }),
        pictureAfter,
      }),
    ));
  if (fixesWhite && !exposure) await pictureAfter(SETTLE_MS);
  const white = fixesWhite && (await attempt(apply(track, { whiteBalanceMode: "manual" })));
  return [...(exposure ? [] : ["exposure" as const]), ...(white ? [] : ["white balance" as const])];
}

/** A camera may keep its settings for the next program that uses it. */
export async function unlockTrack(track: MediaStreamTrack): Promise<void> {
  // One at a time, since a camera that lacks either refuses both.
  for (const mode of ["exposureMode", "whiteBalanceMode"])
    await apply(track, { [mode]: "continuous" }).catch(() => undefined);
}
