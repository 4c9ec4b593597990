// Which tracker, if any, a command listens to.
import { setTimeout } from "node:timers/promises";
import { sensorKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { InputError, Interrupted } from "../errors.js";
import type { CameraFeed } from "../link/camera-feed.js";
import { type CameraSource, namedSource, STDIN_SOURCE, stdinIsPiped } from "../link/camera-sources.js";
import { printNote } from "./output.js";

/** In ms: how often a wait for the tracker looks, and when the user is told of it. */
const POLL = 10;
const WAIT_NOTED = 500;

export interface CameraFlags {
  port?: string;
  camera?: string;
}

/**
 * The source of sightings for a rig with these settings. One with none yet may come to have a camera on the host.
 * Throws if the flags do not suit the rig, or a source is `needed` and there is none.
 */
export function chooseCamera(
  flags: CameraFlags,
  settings: Settings | undefined,
  needed: boolean,
): CameraSource | undefined {
  const kind = settings ? sensorKind(settings) : "host";
  if (kind !== "host") {
    if (flags.camera === undefined) return undefined;
    throw new InputError(
      `--camera is for a camera on this computer, and this rig has ${kind === "touch" ? "a touch panel" : `camera.kind ${kind}`}. ` +
        "Leave it out, or set sensor.kind to camera and camera.kind to host, then run `ballplate setup`.",
    );
  }
  if (flags.port === "sim") return undefined;
  if (flags.camera !== undefined) return namedSource(flags.camera);
  if (stdinIsPiped()) return STDIN_SOURCE;
  if (!needed) return undefined;
  throw new InputError(
    "This rig's camera is on this computer (camera.kind is host), and nothing supplies its sightings. " +
      "Pipe a tracker in, as in `TRACKER | ballplate …`, or give --camera the named pipe that it writes to.",
  );
}

/** Waits for a tracker that is still starting up, for at most `patience` ms. Returns whether a sighting came. */
export async function trackerStarts(
  feed: CameraFeed,
  patience: number,
  signal?: AbortSignal,
): Promise<boolean> {
  const start = performance.now();
  let noted = false;
  while (!feed.started && !feed.ended && performance.now() - start < patience) {
    if (!noted && performance.now() - start > WAIT_NOTED) {
      printNote(`Waiting for the first sighting from ${feed.source.name}.`);
      noted = true;
    }
    await setTimeout(POLL);
    if (signal?.aborted) throw new Interrupted("Interrupted.");
  }
  return feed.started;
}
