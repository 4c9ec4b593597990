// The rig's camera: one that the page reads, or one that the monitor reads and the page shows.
import * as z from "zod";
import { sensorKind } from "../../../shared/parts.js";
import { InputError, RigError } from "../../errors.js";
import { sightingFrame } from "../../link/sightings.js";
import { motorsAreOn } from "../../link/telemetry.js";
import type { CameraFile } from "../../node/video/camera-file.js";
import { toPng } from "../../node/video/png.js";
import type { VideoFeed } from "../../node/video/video-feed.js";
import { BALL_MEMORY } from "../../vision/ball-memory.js";
import {
  type BrowserMemory,
  type CameraPicture,
  type CameraView,
  NOTHING_ROUND,
  TEACH_WHILE_OFF,
} from "../camera-view.js";
import type { LiveRig } from "../live-rig.js";
import { action, type Actions } from "./action.js";

/** A page that has sent no sighting for this long has given up being the camera. */
const SILENCE_MS = 500;
/** The actions here. None can start the motors. */
export const HARMLESS_CAMERA_ACTIONS = [
  "/sighting",
  "/camera/picture",
  "/camera/teach",
  "/camera/recall",
  "/camera/remember",
];

const coordinate = z.number().min(-1e4).max(1e4);

export function cameraView({
  contents: { settings },
  options: { sim, video },
}: LiveRig): CameraView | undefined {
  if (!video || (sim && !(settings && sensorKind(settings) === "host"))) return undefined;
  const { name, news, problem, memory, warnings } = video;
  return {
    name,
    simulated: sim !== undefined,
    on: news !== undefined,
    problem: problem?.text,
    taught: memory !== undefined,
    perSecond: news?.rate.perSecond ?? 0,
    warnings,
  };
}

function videoActions(rig: LiveRig, video: VideoFeed): Actions {
  return {
    async "/camera/picture"(): Promise<CameraPicture | undefined> {
      const shown = await video.tasks.run("snapshot");
      return (
        shown && { id: shown.id, ball: shown.ball, png: (await toPng(shown.picture)).toString("base64") }
      );
    },
    // As a job, so that nothing starts the motors while the ball changes.
    "/camera/teach": action(
      z.object({ x: coordinate, y: coordinate, id: z.int().optional() }),
      ({ x, y, id }) => {
        if (rig.job?.view.running) throw new RigError(TEACH_WHILE_OFF);
        return rig.run(async (link) => {
          if (motorsAreOn(await link.status())) throw new RigError(TEACH_WHILE_OFF);
          const taught = await video.tasks.run("teach", x, y, id);
          if (!taught) throw new InputError(NOTHING_ROUND);
          await video.keep(taught);
          return taught.circle;
        });
      },
    ),
  };
}

export function webcamActions(rig: LiveRig, file: CameraFile): Actions {
  const { video } = rig.options;
  let camera = { page: "", until: 0 };
  return {
    ...(video && videoActions(rig, video)),
    "/sighting": action(
      z.object({ page: z.string().max(64), pixel: z.tuple([coordinate, coordinate]).optional() }),
      ({ page, pixel }) => {
        rig.check("webcam");
        if (page !== camera.page && performance.now() < camera.until)
          throw new RigError("Another tab is the rig's camera. Close it, or switch its camera off.");
        camera = { page, until: performance.now() + SILENCE_MS };
        rig.session.transport.write(sightingFrame(pixel));
      },
    ),
    "/camera/recall": (): BrowserMemory | undefined => (rig.options.sim ? undefined : file.read()),
    "/camera/remember": action(
      z.object({ browserCamera: z.string().max(200), ball: BALL_MEMORY }),
      (memory) => {
        rig.check("webcam");
        file.write(memory);
      },
    ),
  };
}
