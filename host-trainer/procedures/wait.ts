import { Outline } from "../../shared/outline.js";
import { seesThroughComputer, sensorKind, speaksLines } from "../../shared/parts.js";
import { BLIND_SPELL } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import { action, ifOffered, option } from "../controls.js";
import { RigError } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";
import type { Sample, Status } from "../link/telemetry.js";
import { LOOK_ALIKE_WORDS } from "../link/words.js";

/** How long the ball may take to reach the middle, homing included. */
const CENTRING_LIMIT_SECONDS = 60;
/** "The middle", as a share of the half width. */
const MIDDLE = 0.4;

/** How long a rig waits for a ball inside a rim, and for the user to place one. It asks after `ASKING_SECONDS`. */
const FINDING_LIMIT_SECONDS = 15;
export const PLACING_LIMIT = 120;
const ASKING_SECONDS = 0.5;
/** A sensor's frame rate has settled once it stays the same for this long. An uneven one gets only these rounds. */
const FRAME_TIMING = Object.freeze({ seconds: 2, rounds: 5 });

/** The rig sees the ball and tilts the plate, but cannot keep the ball in the middle. */
export class OffCentre extends RigError {
  override readonly code = "off-centre";
}

/** The sensor works, but shows no ball. */
export class NoBall extends RigError {
  override readonly code = "no-ball";
}

export function stepsIn(seconds: number, settings: Settings): number {
  return Math.ceil(Math.round(seconds * 1000) / settings["loop.stepMs"]);
}

/**
 * The status once the rig has timed its sensor's frames. One that sends through this computer has only just begun, and
 * a busy start can leave the rig's estimate a quarter too short for some seconds.
 */
export async function statusWithFramePeriod(link: RigLink, settings: Settings): Promise<Status> {
  let status = await link.checkHealth();
  if (!seesThroughComputer(settings) || link.session.transport.simulatedTime) return status;
  link.session.dropSamples();
  for (let round = 0; round < FRAME_TIMING.rounds; round++) {
    const before = status.framePeriodMs;
    for (let left = stepsIn(FRAME_TIMING.seconds, settings); left > 0; left--) await link.nextSample();
    status = await link.checkHealth();
    if (status.framePeriodMs === before) break;
  }
  return status;
}

/** What to do when the sensor shows no ball. */
export function noBallError(
  { ball, lookAlike }: Pick<Status, "ball" | "lookAlike">,
  settings: Settings,
): RigError {
  if (lookAlike) return new NoBall(LOOK_ALIKE_WORDS);
  const sensor = sensorKind(settings);
  if (speaksLines(settings) && ball !== "silent") {
    return new NoBall(
      "Your program or sketch answers, but shows no ball on the plate. Put the ball on, and check what it prints for that.",
    );
  }
  if (sensor === "touch" && !speaksLines(settings)) {
    return new NoBall(
      "The touch panel feels no ball. Put it on, and check the panel's four wires against the rig file. " +
        "For a light ball, lower touch.pressure, or take a heavier one.",
    );
  }
  if ((sensor === "host" || sensor === "touch") && ball === "silent") {
    return new RigError(
      "No sightings come from the camera on this computer. Its tracker must be running, send $COLUMN,ROW or $none " +
        `for each picture, and flush each line.${ifOffered(` Name its pipe with ${option("camera")}.`)}` +
        ifOffered(` Or ${action("pipe-tracker")}.`),
      { code: "no-sensor" },
    );
  }
  return ball === "silent"
    ? new RigError(
        "The camera sends nothing that the rig understands. Check its power, that its TX goes to " +
          "camera.receivePin, and camera.kind and camera.baud. A Pixy2 must be set to UART.",
        { code: "no-sensor" },
      )
    : new NoBall(
        "The camera answers, but sees no ball. Put the ball on the plate, and teach the camera its colour.",
      );
}

/**
 * Takes samples of a running mode until `reached` has held for `seconds`. Returns those, or none at `limit`. With no
 * rim it asks for a ball that is off, and the time until that is back does not count.
 */
export async function waitUntil(
  link: RigLink,
  settings: Settings,
  reached: (sample: Sample) => boolean,
  { seconds, limit }: { seconds: number; limit: number },
): Promise<Sample[] | undefined> {
  let streak: Sample[] = [];
  let ballless = 0;
  for (let left = stepsIn(limit, settings); left > 0; left--) {
    const sample = await link.nextActiveSample();
    ballless =
      sample.mode !== "homing" && (sample.ball === "lost" || sample.ball === "silent") ? ballless + 1 : 0;
    const fallen = !settings["plate.rim"] && ballless > 0 && sample.ball === "lost";
    if (ballless > stepsIn(fallen ? PLACING_LIMIT : FINDING_LIMIT_SECONDS, settings))
      throw noBallError({ ...(await link.status()), ball: sample.ball }, settings);
    if (fallen) left++;
    if (fallen && ballless === stepsIn(ASKING_SECONDS, settings)) link.ask("place");
    if (!reached(sample)) streak = [];
    else if (streak.push(sample) >= stepsIn(seconds, settings)) return streak;
  }
  return undefined;
}

/**
 * In excite mode, waits until the ball has stayed within a share of the half width for `seconds`, and returns that
 * stretch, or none at `limit`. A short blind spell does not break it.
 */
export function keepBallWithin(
  link: RigLink,
  settings: Settings,
  share: number,
  times: { seconds: number; limit: number },
): Promise<Sample[] | undefined> {
  const outline = new Outline(settings);
  let blind = Infinity;
  const isWithin = ({ mode, ball, axes }: Sample): boolean => {
    blind = ball === "seen" ? 0 : blind + 1;
    return (
      mode === "excite" &&
      blind <= stepsIn(BLIND_SPELL, settings) &&
      outline.outward(axes[0].position, axes[1].position) < share
    );
  };
  return waitUntil(link, settings, isWithin, times);
}

/** Has the rig roll the ball to the middle and keep it there for `seconds`. Returns that stretch. */
export async function centreBall(link: RigLink, settings: Settings, seconds: number): Promise<Sample[]> {
  await link.start("excite", 0);
  const stretch = await keepBallWithin(link, settings, MIDDLE, { seconds, limit: CENTRING_LIMIT_SECONDS });
  if (stretch) return stretch;
  throw new OffCentre(
    "The rig could not bring the ball to the middle. Check that the ball rolls freely and the plate's size " +
      `in the rig file is right, then ${action("setup")}.`,
  );
}
