// The page's own camera, as the rig's.
import * as z from "zod";
import { RigError } from "../../errors.js";
import { sightingFrame } from "../../link/sightings.js";
import type { LiveRig } from "../live-rig.js";
import { action, type Actions } from "./action.js";

/** A page that has sent no sighting for this long has given up being the camera. */
const SILENCE_MS = 500;

const coordinate = z.number().min(-1e4).max(1e4);

export function webcamActions(rig: LiveRig): Actions {
  let camera = { page: "", until: 0 };
  return {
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
  };
}
