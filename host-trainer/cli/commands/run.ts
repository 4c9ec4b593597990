import type { Command } from "commander";
import type { PathName } from "../../../shared/paths.js";
import type { Settings } from "../../../shared/settings.js";
import { encodeWaypoints, MAX_WAYPOINTS } from "../../../shared/waypoints.js";
import { rigWords } from "../../diagnosis/run-file.js";
import { resultWords } from "../../diagnosis/words.js";
import { Interrupted, RigError } from "../../errors.js";
import type { FileWaypoint } from "../../files/waypoints-file.js";
import { storedGains } from "../../procedures/stored-gains.js";
import { alongWords, oneAxisNotes } from "../../report/one-axis.js";
import { checkOutputs } from "../../text/write.js";
import type { CameraFeed } from "../../link/camera-feed.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Sample } from "../../link/telemetry.js";
import { keepingBall } from "../../procedures/ball-keeping.js";
import { flashBlob } from "../../procedures/flash.js";
import { followPath, reachPath } from "../../procedures/follow.js";
import { waypointLoop } from "../../procedures/waypoint-loop.js";
import { type Run, scoreRun } from "../../run.js";
import { examples, numberIn } from "../arguments.js";
import { printNote, printResult } from "../output.js";
import { PATH_HELP, readPathArgument } from "../path-argument.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";
import { type DiagnosisFlags, recordRun, tellDiagnosis } from "../run-diagnosed.js";
import { onlyAxisIn } from "../run-lines.js";
import { withProgress } from "../run-progress.js";

/** The rig does not know what its gains were learned for, so a timed run reports errors and no cost. */
const NO_COST = { Q: [0, 0, 0, 0], R: 0 };
/** Three laps of the figure eight, or the whole of the composite path. */
const RECORDED_SECONDS = 30;

export function define(command: Command): void {
  addPortFlag(command)
    .description(
      "follow a path; the rig goes on by itself after this command ends, unless its camera is the host",
    )
    .argument(
      "[PATH]",
      `${PATH_HELP}, which the rig stores and then knows as "waypoints" (default: the last path, or loop.path after a restart)`,
    )
    .option("--seconds <S>", "stay, measure the error for so long, and stop the rig", numberIn(1, 7200))
    .option(
      "--record <FILE>",
      `keep the run as a log, and say what limits it (${RECORDED_SECONDS} s unless --seconds is given)`,
    )
    .option("--report <FILE>", "write the error and what limits it as HTML (as long a run as --record)")
    .addHelpText(
      "after",
      examples(
        "ballplate run figure-eight",
        "ballplate run star.csv --seconds 30",
        "ballplate run figure-eight --record run.csv --report run.html",
      ),
    )
    .action(run);
}

async function storeWaypoints(
  link: RigLink,
  settings: Settings,
  points: FileWaypoint[],
  name: string,
): Promise<PathName> {
  const loop = waypointLoop(points, settings, name);
  if (points.length >= MAX_WAYPOINTS)
    printNote(`The rig has room for ${MAX_WAYPOINTS - 1} waypoints: those that matter most.`);
  await link.stop();
  await flashBlob(link, "waypoints", encodeWaypoints(loop));
  printNote(`Stored the waypoints. One lap takes ${loop[loop.length - 1].t.toFixed(1)} s.`);
  return "waypoints";
}

/** The rig is blind without this command, so it tracks on a lease, until the link is interrupted. */
async function stayWith(
  link: RigLink,
  settings: Settings,
  path: PathName,
  camera: CameraFeed,
  tracking: string[],
): Promise<void> {
  printNote(
    "The camera is on this computer, so this command stays. Ctrl-C or the end of the sightings stops the rig.",
  );
  await withProgress(settings, undefined, (show) => reachPath(link, settings, path, false, show)).catch(
    (error: unknown) => {
      throw error instanceof Interrupted && camera.ended
        ? new RigError("The sightings ended before the ball came to the path. Keep the tracker running.")
        : error;
    },
  );
  tracking.forEach(printNote);
  try {
    for (;;) if ((await link.nextSample()).mode === "fault") await link.checkHealth();
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}

async function run(
  text: string | undefined,
  flags: PortFlags & DiagnosisFlags & { seconds?: number },
): Promise<void> {
  const wanted = text === undefined ? undefined : readPathArgument(text);
  const outputs = [flags.record, flags.report].filter((file) => file !== undefined);
  const inputs = [Array.isArray(wanted) ? text : undefined, flags.camera, flags.port];
  checkOutputs(
    outputs,
    inputs.filter((file) => file !== undefined),
  );
  const seconds = flags.seconds ?? (outputs.length > 0 ? RECORDED_SECONDS : undefined);
  const recording = await withRig(
    flags,
    async (link, _, camera) => {
      const status = await link.checkHealth();
      const settings = await link.settings();
      const path = Array.isArray(wanted)
        ? await storeWaypoints(link, settings, wanted, String(text))
        : (wanted ?? status.path);
      const blob = await link.read("gains");
      const onlyAxis = onlyAxisIn(blob);
      const [along, notes] = [alongWords(onlyAxis), oneAxisNotes(onlyAxis)];
      if (seconds === undefined && camera) {
        const tracking = [`The rig is tracking: ${path}${along}.`, ...notes];
        await link.stoppingAfter(() => stayWith(link, settings, path, camera, tracking));
        printResult(flags, { path, onlyAxis, stopped: true }, [
          `The rig has stopped tracking: ${path}${along}.`,
        ]);
        return undefined;
      }
      if (seconds === undefined) {
        await withProgress(settings, undefined, (show) => reachPath(link, settings, path, true, show));
        printResult(flags, { path, onlyAxis }, [
          `The rig is tracking: ${path}${along}. It goes on until its button or ${suggest(flags, "stop")}.`,
          ...notes,
        ]);
        return undefined;
      }
      const gains = storedGains(blob);
      const follow = (keep?: (sample: Sample) => void): Promise<Run> =>
        withProgress(settings, seconds, async (show) => {
          const onSample = (sample: Sample): void => {
            keep?.(sample);
            show(sample);
          };
          const options = { path, seconds, cost: NO_COST, onSample };
          const followed = await keepingBall(link, settings, () =>
            followPath(link, settings, gains, options),
          );
          if (followed.failure) throw new RigError(followed.failure);
          return followed;
        });
      if (outputs.length > 0)
        return recordRun({ settings, gains, path, rig: rigWords(status) }, flags.record, follow);
      const { rmsError, maxError } = scoreRun(await follow());
      const result = { path, seconds, onlyAxis, rmsError, maxError };
      printResult(flags, result, [resultWords(result, path), ...notes]);
      printNote("To learn what limits it, add --report run.html.");
      return undefined;
    },
    { camera: "awaited", endsWithCamera: seconds === undefined },
  );
  if (recording) tellDiagnosis(flags, recording);
}
