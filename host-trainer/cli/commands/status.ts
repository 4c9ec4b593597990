import type { Command } from "commander";
import type { Tracker } from "../../node/tracker.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Status } from "../../link/telemetry.js";
import { statusReport } from "../../procedures/status-report.js";
import { examples } from "../arguments.js";
import { printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";
import { statusLines } from "../status-lines.js";

/** How long a tracker may take to start, and the rig then to find the ball. */
const TRACKER_PATIENCE_MS = 3000;
/** A camera that ballplate reads itself has its exposure to lock first. */
const VIDEO_PATIENCE_MS = 10_000;
const FINDING_MS = 500;

export function define(command: Command): void {
  addPortFlag(command)
    .description("show the rig's mode, its fault, how its learning goes, and what blocks tracking")
    .addHelpText("after", examples("ballplate status", "ballplate status --port /dev/ttyACM0 --json"))
    .action(async (flags: PortFlags) => {
      const report = await withRig(
        flags,
        async (link, { video }, camera) =>
          statusReport(link, await statusWith(link, camera, video ? VIDEO_PATIENCE_MS : TRACKER_PATIENCE_MS)),
        { camera: "welcome" },
      );
      printResult(flags, report, statusLines(report));
    });
}

/** A camera on the host was silent until this command began, so it is given time to show the ball. */
async function statusWith(link: RigLink, camera: Tracker | undefined, patienceMs: number): Promise<Status> {
  const sighted = camera && (await camera.starts(patienceMs));
  const end = performance.now() + FINDING_MS;
  let status = await link.status();
  while (sighted && status.ball !== "seen" && performance.now() < end) status = await link.status();
  return status;
}
