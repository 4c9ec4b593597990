// Built-in paths, the target, and the waypoints.
import * as z from "zod";
import { PATHS, type PathName } from "../../../shared/paths.js";
import { PERCENTS } from "../../../shared/protocol.js";
import { encodeWaypoints } from "../../../shared/waypoints.js";
import { InputError } from "../../errors.js";
import { flashBlob } from "../../procedures/flash.js";
import { checkCourse } from "../../procedures/course-checks.js";
import { withWorker } from "../../node/with-worker.js";
import type { LiveRig } from "../live-rig.js";
import { stopAfter } from "../storing.js";
import { action, type Actions } from "./action.js";

const MAX_DRAWN = 5000;
/** A drawing that stays this near its start is a slip of the hand. */
const TWITCH_METRES = 0.005;
const percent = z.int().min(PERCENTS.least).max(PERCENTS.most).default(100);
const place = z.object({ x: z.number().min(-10).max(10), y: z.number().min(-10).max(10) });
export const drawnPoints = z.array(place).min(2).max(MAX_DRAWN);
const aim = place.extend({ press: z.boolean().optional(), leavePath: z.boolean().optional() });

export function playActions(rig: LiveRig): Actions {
  const run = (path: PathName): Actions[string] =>
    action(z.object({ size: percent, speed: percent }), (scale) => {
      const plain = scale.size === 100 && scale.speed === 100;
      if (plain) rig.check("track");
      else checkCourse(path, rig.settingsFor("steer"), scale, rig.contents.waypoints);
      return rig.run((link) => rig.track(link, path, plain ? undefined : scale));
    });
  return {
    ...Object.fromEntries(PATHS.map((path) => [`/run/${path}`, run(path)])),
    // Only a press starts the motors. So a drag that is still going on cannot undo a stop. A key only leaves a path.
    "/aim": action(aim, ({ x, y, press, leavePath }) => {
      rig.check("steer");
      return rig.run(async (link) => {
        // A show may have begun a rest since the last status.
        const { mode, course, activity } = leavePath ? await link.status() : rig.watch.status;
        const running = (mode === "track" || mode === "homing") && !rig.restsUnpowered;
        const aiming = course?.target && activity !== "visitor";
        if (running ? (press || leavePath) && !aiming : press) await rig.track(link, [x, y]);
        else await link.aim(x, y);
      });
    }),
    "/draw": action(z.object({ points: drawnPoints }), ({ points }) => {
      const settings = rig.settingsFor("track");
      if (points.every(({ x, y }) => Math.hypot(x - points[0].x, y - points[0].y) < TWITCH_METRES))
        throw new InputError("That drawing is too small to follow. Draw a larger one.");
      rig.begin("store", async (link) => {
        const loop = await stopAfter(link, rig.watch, settings, () =>
          withWorker((tasks) => link.waitFor(tasks.run("loop", points, settings, "The drawing"))),
        );
        await flashBlob(link, "waypoints", encodeWaypoints(loop));
        await rig.track(link, "waypoints");
        const lap = loop[loop.length - 1].t.toFixed(1);
        return { tone: "good", title: `The rig keeps your path. A lap takes ${lap} s.`, lines: [] };
      });
    }),
  };
}
