// The page's own camera, as the rig's.
import * as z from "zod";
import { RigError } from "../../errors.js";
import type { Desk } from "../desk.js";
import { action, type Actions } from "./action.js";

/** A page that has sent no sighting for so many ms has given up being the camera. */
const TENURE = 500;

const coordinate = z.number().min(-1e4).max(1e4);

export function webcamActions(desk: Desk): Actions {
  let holder = { page: "", until: 0 };
  return {
    "/sighting": action(
      z.object({ page: z.string().max(64), pixel: z.tuple([coordinate, coordinate]).optional() }),
      ({ page, pixel }) => {
        desk.check("webcam");
        if (page !== holder.page && performance.now() < holder.until)
          throw new RigError("Another tab is the rig's camera. Close it, or switch its camera off.");
        holder = { page, until: performance.now() + TENURE };
        desk.link.sight(pixel);
      },
    ),
  };
}
