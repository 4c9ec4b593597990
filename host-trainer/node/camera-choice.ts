// Which tracker, if any, a session listens to.
import { sensorKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { action, ifOffered, option } from "../controls.js";
import { InputError } from "../errors.js";
import { type CameraSource, namedSource, STDIN_SOURCE, stdinIsPiped } from "./camera-sources.js";

export interface CameraChoice {
  port?: string;
  /** A named pipe, or - for standard input. */
  camera?: string;
  /** Whether a tracker may be piped into this program. */
  stdin?: boolean;
}

export function offersCamera({ port, camera, stdin }: CameraChoice): boolean {
  return camera !== undefined || (port !== "sim" && stdin === true && stdinIsPiped());
}

/**
 * The source of sightings for a rig with these settings. One with none yet may come to have a camera on the host.
 * Throws if the choice does not suit the rig, or a source is `needed` and there is none.
 */
export function chooseCamera(
  choice: CameraChoice,
  settings: Settings | undefined,
  needed: boolean,
): CameraSource | undefined {
  const kind = settings ? sensorKind(settings) : "host";
  if (kind !== "host") {
    if (choice.camera === undefined) return undefined;
    throw new InputError(
      `${option("camera")} is for a camera on this computer, and this rig has ${kind === "touch" ? "a touch panel" : `camera.kind ${kind}`}. ` +
        `Leave it out, or set sensor.kind to camera and camera.kind to host, then ${action("setup")}.`,
    );
  }
  if (choice.port === "sim") return undefined;
  if (choice.camera !== undefined) return namedSource(choice.camera);
  if (offersCamera(choice)) return STDIN_SOURCE;
  if (!needed) return undefined;
  throw new InputError(
    "This rig's camera is on this computer (camera.kind is host), and nothing supplies its sightings. " +
      `Give ${option("camera")} the named pipe that a tracker writes to${ifOffered(`, or ${action("pipe-tracker")}`)}.`,
    { code: "no-sensor" },
  );
}
