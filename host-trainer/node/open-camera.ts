// Opens the source of sightings that a session has chosen.
import type { Settings } from "../../shared/settings.js";
import { option } from "../controls.js";
import { RigLink } from "../link/rig-link.js";
import type { RigSession } from "../link/rig-session.js";
import type { SimPort } from "../simulator/sim-port.js";
import { cameraFile } from "../text/rig-files.js";
import { type CameraChoice, chooseCamera, offersCamera, rememberedCamera } from "./camera-choice.js";
import { CameraFeed } from "./camera-feed.js";
import type { Tracker } from "./tracker.js";
import { CameraFile } from "./video/camera-file.js";
import { DeviceFeed, RenderedFeed } from "./video/video-feed.js";

export interface CameraOptions {
  /**
   * A camera that is `awaited` must have a source, and have sent a sighting. One on `standby` is optional, and is read
   * even while the rig has no settings, since it may be given some. For an `optional` one, the camera that the folder
   * remembers is not switched on. For a `welcome` one it is.
   */
  need?: "optional" | "welcome" | "awaited" | "standby";
  /** The settings that say which sensor the rig has, in place of the stored ones. */
  settings?: Settings;
  /** The caller will teach a camera that does not know the ball yet. */
  teaches?: boolean;
  signal?: AbortSignal;
}

export async function openCamera(
  { session, sim }: { session: RigSession; sim?: SimPort },
  choice: CameraChoice & { onNote: (text: string) => void },
  { need = "optional", settings }: CameraOptions,
): Promise<Tracker | undefined> {
  const { camera, onNote: say } = choice;
  const file = new CameraFile(cameraFile(sim !== undefined));
  const standsBy = sim ? need === "standby" : need !== "optional" && rememberedCamera(choice) !== undefined;
  if (!offersCamera(choice) && !standsBy && (sim || need !== "awaited")) return undefined;
  // A rig with no settings has no camera, and work that needs settings says so itself.
  const parts = settings ?? (await new RigLink(session).settingsIfAny());
  const source = parts || need === "standby" ? chooseCamera(choice, parts, need === "awaited") : undefined;
  if (sim) {
    if (camera !== undefined && camera !== "sim")
      say(`The simulated rig plays its own camera, so ${option("camera")} is not read.`);
    return camera === "sim" || standsBy ? RenderedFeed.open(sim, { file, say }) : undefined;
  }
  if (!source) return undefined;
  const send = (frame: Uint8Array): void => session.transport.write(frame);
  const feed =
    "kind" in source
      ? new DeviceFeed(source, send, { file, say }, need === "awaited")
      : new CameraFeed(source, send, say);
  session.watchers.add(feed);
  return feed;
}
