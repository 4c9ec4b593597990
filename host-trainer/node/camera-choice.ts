// Which tracker, if any, a session listens to.
import { type BoardKind, sensorKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { action, ifOffered, option } from "../controls.js";
import { InputError } from "../errors.js";
import { boardSpeaksLines } from "../files/rig-boards.js";
import { isMissing } from "../text/file-error.js";
import { cameraFile } from "../text/rig-files.js";
import { type CameraSource, namedSource, STDIN_SOURCE, stdinIsPiped } from "./camera-sources.js";
import { type CameraName, parseCameraName } from "./video/camera-name.js";

export interface CameraChoice {
  port?: string;
  board: BoardKind;
  /** A webcam, a Pi camera, a named pipe, or - for standard input. On the simulated rig, `sim` is its rendered camera. */
  camera?: string;
  /** Whether a tracker may be piped into this program. */
  stdin?: boolean;
}

export function offersCamera({ port, board, camera, stdin }: CameraChoice): boolean {
  return (
    camera !== undefined || (port !== "sim" && !boardSpeaksLines(board) && stdin === true && stdinIsPiped())
  );
}

/** The camera that was taught the ball in this folder. Where a program can be the sensor, a camera has to be named. */
export async function rememberedCamera({ port, board }: CameraChoice): Promise<CameraName | undefined> {
  const path = cameraFile(false);
  if (port === "sim" || boardSpeaksLines(board) || isMissing(path)) return undefined;
  const { CameraFile } = await import("./video/camera-file.js");
  // Whoever opens the camera tells of a file that cannot be read.
  return parseCameraName(new CameraFile(path).readOr(() => undefined)?.camera ?? "");
}

/**
 * The source of sightings for a rig with these settings. One with none yet may come to have a camera on the host.
 * Throws if the choice does not suit the rig, or a source is `needed` and there is none.
 */
export function chooseCamera(
  choice: CameraChoice,
  settings: Settings | undefined,
  needed: boolean,
  remembered?: CameraName,
): CameraSource | CameraName | undefined {
  const kind = settings && choice.board === "pico" ? sensorKind(settings) : "host";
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
  if (remembered || !needed || boardSpeaksLines(choice.board)) return remembered;
  throw new InputError(
    "This rig's camera is on this computer (camera.kind is host), and nothing supplies its sightings. " +
      `Give ${option("camera", "webcam")}, or ${option("camera", "pi")} for a Pi camera. ` +
      `For a tracker of your own, give ${option("camera")} the named pipe that it writes to${ifOffered(`, or ${action("pipe-tracker")}`)}.`,
    { code: "no-sensor" },
  );
}
