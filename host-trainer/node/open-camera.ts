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
import type { VideoFeed } from "./video/video-feed.js";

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

export interface OpenCamera {
  /** What the rig is blind without. The simulated rig goes on by itself, so it has none. */
  tracker?: Tracker;
  /** A camera whose pictures ballplate reads itself, or the simulator's. */
  video?: VideoFeed;
}

/** What reads pictures is loaded only for a camera that needs it, so that a `stop` does not wait for that. */
export async function openCamera(
  { session, sim }: { session: RigSession; sim?: SimPort },
  choice: CameraChoice & { onNote: (text: string) => void },
  { need = "optional", settings }: CameraOptions,
): Promise<OpenCamera | undefined> {
  const { camera, onNote: say } = choice;
  const remembered = need === "optional" ? undefined : await rememberedCamera(choice);
  const standsBy = sim ? need === "standby" : remembered !== undefined;
  if (!offersCamera(choice) && !standsBy && (sim || need !== "awaited")) return undefined;
  // A rig with no settings has no camera, and work that needs settings says so itself.
  const parts = settings ?? (await new RigLink(session).settingsIfAny());
  const source =
    parts || need === "standby" ? chooseCamera(choice, parts, need === "awaited", remembered) : undefined;
  const videoParts = { path: cameraFile(sim !== undefined), say };
  if (sim) {
    if (camera !== undefined && camera !== "sim")
      say(`The simulated rig plays its own camera, so ${option("camera")} is not read.`);
    if (camera !== "sim" && !standsBy) return undefined;
    const { RenderedFeed } = await import("./video/video-feed.js");
    return { video: await RenderedFeed.open(sim, videoParts) };
  }
  if (!source) return undefined;
  const send = (frame: Uint8Array): void => session.transport.write(frame);
  if ("kind" in source) {
    const { DeviceFeed } = await import("./video/video-feed.js");
    const video = new DeviceFeed(source, send, videoParts, need === "awaited");
    session.watchers.add(video);
    return { tracker: video, video };
  }
  const tracker = new CameraFeed(source, send, say);
  session.watchers.add(tracker);
  return { tracker };
}
