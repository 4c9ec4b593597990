import { type Command, InvalidArgumentError } from "commander";
import type { Point } from "../../../shared/corner-map.js";
import { runsOnComputer } from "../../../shared/parts.js";
import type { PathName } from "../../../shared/paths.js";
import type { Settings } from "../../../shared/settings.js";
import { encodeWaypoints, MAX_WAYPOINTS } from "../../../shared/waypoints.js";
import { rigWords } from "../../diagnosis/run-file.js";
import { resultWords } from "../../diagnosis/words.js";
import { InputError, Interrupted, RigError } from "../../errors.js";
import type { FileWaypoint } from "../../files/waypoints-file.js";
import { storedGains } from "../../procedures/stored-gains.js";
import { alongWords, oneAxisNotes } from "../../report/one-axis.js";
import { checkOutputs } from "../../text/write.js";
import type { Tracker } from "../../node/tracker.js";
import type { Course, RigLink } from "../../link/rig-link.js";
import type { Sample } from "../../link/telemetry.js";
import { keepingBall } from "../../procedures/ball-keeping.js";
import { checkCourse } from "../../procedures/course-checks.js";
import { flashBlob } from "../../procedures/flash.js";
import { followPath, reachPath } from "../../procedures/follow.js";
import { onlyAxisIn } from "../../procedures/status-report.js";
import { waypointLoop } from "../../procedures/waypoint-loop.js";
import { type Run, scoreRun } from "../../run.js";
import { amountIn, examples, numbersOf } from "../arguments.js";
import { printNote, printResult } from "../output.js";
import { PATH_HELP, readPathArgument } from "../path-argument.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";
import { type DiagnosisFlags, recordRun, tellDiagnosis } from "../run-diagnosed.js";
import { withProgress } from "../run-progress.js";

/** Three laps of the figure eight, or the whole of the composite path. */
const RECORDED_SECONDS = 30;

interface Flags extends PortFlags, DiagnosisFlags {
  seconds?: number;
  target?: Point;
}

/** What is left to do once the rig has been let go, when it is known that nothing more can fail. */
type Report = () => void;

function parseTarget(text: string): Point {
  const [x, y, ...more] = numbersOf(text);
  if (Number.isFinite(x) && Number.isFinite(y) && more.length === 0) return [x, y];
  throw new InvalidArgumentError("Give x and y in metres from the middle, such as 0.03,-0.02.");
}

export function define(command: Command): void {
  addPortFlag(command)
    .description(
      "follow a path; a Pico with its own sensor goes on after this command ends, and any other rig until Ctrl-C",
    )
    .argument(
      "[PATH]",
      `${PATH_HELP}, which the rig stores and then knows as "waypoints" (default: the last path, or loop.path after a restart)`,
    )
    .option(
      "--target <X,Y>",
      "hold the ball at this place, in m from the middle, in place of a path",
      parseTarget,
    )
    .option("--seconds <S>", "stay, measure the error for so long, and stop the rig", amountIn(1, 7200, "s"))
    .option(
      "--record <FILE>",
      `keep the run as a log, and say what limits it (${RECORDED_SECONDS} s unless --seconds is given)`,
    )
    .option("--report <FILE>", "write the error and what limits it as HTML (as long a run as --record)")
    .addHelpText(
      "after",
      examples(
        "ballplate run figure-eight",
        "ballplate run --target 0.03,-0.02",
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
  path: Course,
  camera: Tracker,
  tracking: string[],
): Promise<void> {
  printNote(
    `The ${runsOnComputer(settings) ? "rig's loop runs" : "camera is"} on this computer, so this command stays. ` +
      "Ctrl-C or the end of the sightings stops the rig.",
  );
  await withProgress(settings, undefined, (onSample) =>
    reachPath(link, settings, path, false, { onSample }),
  ).catch((error: unknown) => {
    throw error instanceof Interrupted && camera.ended
      ? new RigError("The sightings ended before the ball came to the path. Keep the tracker running.")
      : error;
  });
  tracking.forEach(printNote);
  try {
    // Only a Pico has a button that could start it again.
    if (runsOnComputer(settings)) for (;;) await link.nextActiveSample();
    for (;;) if ((await link.nextSample()).mode === "fault") await link.checkHealth();
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}

async function follow(link: RigLink, course: Course, flags: Flags, camera?: Tracker): Promise<Report> {
  const { seconds, target } = flags;
  const [status, settings, blob] = [await link.status(), await link.settings(), await link.read("gains")];
  checkCourse(course, settings);
  const onlyAxis = onlyAxisIn(blob);
  const [path, name] = typeof course === "string" ? [course, course] : ["target", "a target"];
  const [tracked, notes] = [name + alongWords(onlyAxis), oneAxisNotes(onlyAxis)];
  const head = { path, target, onlyAxis };
  if (seconds === undefined && camera) {
    await link.stoppingAfter(() =>
      stayWith(link, settings, course, camera, [`The rig is tracking: ${tracked}.`, ...notes]),
    );
    return () =>
      printResult(flags, { ...head, stopped: true }, [`The rig has stopped tracking: ${tracked}.`]);
  }
  if (seconds === undefined) {
    await withProgress(settings, undefined, (onSample) =>
      reachPath(link, settings, course, true, { onSample }),
    );
    const goesOn = `It goes on until its button or ${suggest(flags, "stop")}.`;
    return () => printResult(flags, head, [`The rig is tracking: ${tracked}. ${goesOn}`, ...notes]);
  }

  const gains = storedGains(blob);
  const measure = (keep?: (sample: Sample) => void): Promise<Run> =>
    withProgress(settings, seconds, async (show) => {
      const onSample = (sample: Sample): void => {
        keep?.(sample);
        show(sample);
      };
      const options = { path: course, seconds, onSample };
      const followed = await keepingBall(link, settings, () => followPath(link, settings, gains, options));
      if (followed.failure) throw new RigError(followed.failure);
      return followed;
    });
  if (flags.record !== undefined || flags.report !== undefined) {
    const recording = await recordRun(
      { settings, gains, path: name, rig: rigWords(status) },
      flags.record,
      measure,
    );
    return () => tellDiagnosis(flags, recording);
  }
  const { rmsError, maxError } = scoreRun(await measure());
  const result = { ...head, seconds, rmsError, maxError };
  return () => {
    printResult(flags, result, [resultWords(result, name), ...notes]);
    printNote("To learn what limits it, add --report run.html.");
  };
}

async function run(text: string | undefined, flags: Flags): Promise<void> {
  if (text !== undefined && flags.target) throw new InputError("Give a path or --target, and not both.");
  const wanted = text === undefined ? undefined : readPathArgument(text);
  const outputs = [flags.record, flags.report].filter((file) => file !== undefined);
  const inputs = [Array.isArray(wanted) ? text : undefined, flags.camera, flags.port];
  checkOutputs(
    outputs,
    inputs.filter((file) => file !== undefined),
  );
  const seconds = flags.seconds ?? (outputs.length > 0 ? RECORDED_SECONDS : undefined);
  const report = await withRig(
    flags,
    async (link, _, camera) => {
      const status = await link.checkHealth();
      const course = Array.isArray(wanted)
        ? await storeWaypoints(link, await link.settings(), wanted, String(text))
        : (wanted ?? flags.target ?? status.path);
      return follow(link, course, { ...flags, seconds }, camera);
    },
    { camera: "awaited", endsWithCamera: seconds === undefined },
  );
  report();
}
