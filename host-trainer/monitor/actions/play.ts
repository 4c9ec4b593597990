// Paths, the target, and drawings.
import * as z from "zod";
import { PATHS, type PathName } from "../../../shared/paths.js";
import { PERCENTS } from "../../../shared/protocol.js";
import { encodeWaypoints } from "../../../shared/waypoints.js";
import type { Course, RigLink } from "../../link/rig-link.js";
import { overtakenByStop } from "../../link/rig-session.js";
import { motorsAreOn, type Scale } from "../../link/telemetry.js";
import { stopGently } from "../../procedures/ball-keeping.js";
import { flashBlob } from "../../procedures/flash.js";
import { checkCourse } from "../../procedures/course-checks.js";
import { withWorker } from "../../node/with-worker.js";
import type { LiveRig } from "../live-rig.js";
import { action, type Actions } from "./action.js";

const MAX_DRAWN = 5000;
const percent = z.int().min(PERCENTS.least).max(PERCENTS.most).default(100);
const place = z.object({ x: z.number().min(-10).max(10), y: z.number().min(-10).max(10) });

export function playActions(rig: LiveRig): Actions {
  const track = async (link: RigLink, path: Course, scale?: Scale): Promise<void> => {
    await link.track(path, !rig.lendsCamera, scale);
    // The page asks a real user itself. The simulated one has to be told.
    if ((await link.status()).ball === "lost" && !rig.contents.settings?.["plate.rim"]) link.ask("place");
  };
  const run = (path: PathName): Actions[string] =>
    action(z.object({ size: percent, speed: percent }), (scale) => {
      const plain = scale.size === 100 && scale.speed === 100;
      if (plain) rig.check("track");
      else checkCourse(path, rig.settingsFor("steer"), scale, rig.contents.waypoints);
      return rig.run((link) => track(link, path, plain ? undefined : scale));
    });
  return {
    ...Object.fromEntries(PATHS.map((path) => [`/run/${path}`, run(path)])),
    // Only a press starts the motors. So a drag that is still going on cannot undo a stop.
    "/aim": action(place.extend({ press: z.boolean().optional() }), ({ x, y, press }) => {
      rig.check("steer");
      return rig.run(async (link) => {
        const { mode, course } = rig.watch.status;
        if (press && !(course?.target && (mode === "track" || mode === "homing"))) await track(link, [x, y]);
        else await link.aim(x, y);
      });
    }),
    "/draw": action(z.object({ points: z.array(place).min(2).max(MAX_DRAWN) }), ({ points }) => {
      const settings = rig.settingsFor("track");
      rig.begin("store", async (link) => {
        const wasOn = motorsAreOn(rig.watch.status);
        const loop = await withWorker((tasks) =>
          link.waitFor(tasks.run("loop", points, settings, "The drawing")),
        );
        // The rig's own button or a fault has stopped it meanwhile.
        if (wasOn && !motorsAreOn(await link.checkHealth())) throw overtakenByStop();
        await stopGently(link, settings);
        await flashBlob(link, "waypoints", encodeWaypoints(loop));
        await track(link, "waypoints");
        const lap = loop[loop.length - 1].t.toFixed(1);
        return { tone: "good", title: `The rig keeps your path. A lap takes ${lap} s.`, lines: [] };
      });
    }),
  };
}
