import { type Command, InvalidArgumentError } from "commander";
import type { Point } from "../../../shared/corner-map.js";
import { runsOnComputer, seesThroughComputer } from "../../../shared/parts.js";
import { PATHS } from "../../../shared/paths.js";
import { PERCENTS } from "../../../shared/protocol.js";
import type { Settings } from "../../../shared/settings.js";
import { SHOW_LIMITS } from "../../../shared/show.js";
import { rigWords } from "../../diagnosis/run-file.js";
import { resultWords } from "../../diagnosis/words.js";
import { Interrupted, RigError } from "../../errors.js";
import { storedGains } from "../../procedures/stored-gains.js";
import { alongWords, oneAxisNotes } from "../../report/one-axis.js";
import { checkOutputs } from "../../text/write.js";
import type { Tracker } from "../../node/tracker.js";
import { isPlaylist, type RigLink } from "../../link/rig-link.js";
import type { Sample } from "../../link/telemetry.js";
import { keepingBall } from "../../procedures/ball-keeping.js";
import { followPath, reachPath } from "../../procedures/follow.js";
import { onlyAxisIn } from "../../procedures/status-report.js";
import { type Run, scoreRun } from "../../run.js";
import { amountIn, examples, numberIn, numbersOf } from "../arguments.js";
import { addTextFlag, type Given, givenInOrder } from "../given-paths.js";
import { withHeartbeat } from "../heartbeat.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";
import { type CourseFlags, prepareCourse, readWanted, type ReadyCourse } from "../run-course.js";
import { type DiagnosisFlags, recordRun, tellDiagnosis } from "../run-diagnosed.js";
import { withProgress } from "../run-progress.js";
import { sourcesIn } from "../show-change.js";
import { durationWords, startingLines } from "../show-lines.js";

/** Three laps of the figure eight, or the whole of the composite path. */
const RECORDED_SECONDS = 30;
const LONGEST_SECONDS = 7200;

interface Flags extends PortFlags, DiagnosisFlags, CourseFlags {
  seconds?: number;
}

/** What is left to do once the rig has been let go, when it is known that nothing more can fail. */
type Report = () => void;

function parseTarget(text: string): Point {
  const [x, y, ...more] = numbersOf(text);
  if (Number.isFinite(x) && Number.isFinite(y) && more.length === 0) return [x, y];
  throw new InvalidArgumentError("Give x and y in metres from the middle, such as 0.03,-0.02.");
}

export function define(command: Command): void {
  const percent = numberIn(PERCENTS.least, PERCENTS.most, "whole number");
  addPortFlag(command)
    .description(
      "follow a path, a drawing or a text, or several in turn; a Pico with its own sensor goes on after this command " +
        "ends, and any other rig until Ctrl-C",
    )
    .argument(
      "[PATH...]",
      `${PATHS.slice(0, -1).join(", ")}, show, a drawing's name, an SVG or CSV file, or rest:SECONDS. The rig stores a file ` +
        'as a drawing named after it, but a CSV file alone as "waypoints" (default: the last path; after a restart, the show or loop.path)',
    );
  addTextFlag(command, "write these words, and store them as a drawing")
    .option("--name <NAME>", "the name for the one file or text that is given")
    .option("--size <PERCENT>", "of every path given (default: 100)", percent)
    .option("--speed <PERCENT>", "of every path given (default: 100)", percent)
    .option(
      "--laps <N>",
      "of each path, before the next (default: 1)",
      numberIn(1, SHOW_LIMITS.laps, "whole number"),
    )
    .option("--keep", "also store the paths as the rig's show, in place of the one that it has")
    .option(
      "--target <X,Y>",
      "hold the ball at this place, in m from the middle, in place of a path",
      parseTarget,
    )
    .option(
      "--seconds <S>",
      "stay, measure the error for so long, and stop the rig",
      amountIn(1, LONGEST_SECONDS, "s"),
    )
    .option(
      "--record <FILE>",
      `keep the run as a log, and say what limits it (unless --seconds is given, for ${RECORDED_SECONDS} s, or once ` +
        "through the drawings or the show if that takes longer)",
    )
    .option("--report <FILE>", "write the error and what limits it as HTML (as long a run as --record)")
    .addHelpText(
      "after",
      examples(
        "ballplate run figure-eight",
        "ballplate run heart.svg",
        'ballplate run --text "Zoe 42"',
        "ballplate run circle heart.svg rest:30 --laps 2 --keep",
        "ballplate run --target 0.03,-0.02",
        "ballplate run star.csv --seconds 30",
        "ballplate run figure-eight --record run.csv --report run.html",
      ),
    )
    .action((_, flags: Flags) => run(givenInOrder(command), flags));
}

/** The rig is blind without this command, so it tracks on a lease, until the link is interrupted. */
async function stayWith(
  link: RigLink,
  settings: Settings,
  { course, scale }: ReadyCourse,
  camera: Tracker,
  tracking: string[],
): Promise<void> {
  printNote(
    `The ${runsOnComputer(settings) ? "rig's loop runs" : "camera is"} on this computer, so this command stays. ` +
      "Ctrl-C or the end of the sightings stops the rig.",
  );
  await withProgress(settings, undefined, (onSample) =>
    reachPath(link, settings, course, false, { onSample, scale }),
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

/** For a rig that is left running: what it will do after a restart. */
function keepingLines({ course }: ReadyCourse, settings: Settings, flags: Flags): string[] {
  if (flags.keep) return startingLines(settings, flags);
  return isPlaylist(course) && !seesThroughComputer(settings)
    ? ["To have the rig play this after it has been switched off, run it again with --keep."]
    : [];
}

async function follow(link: RigLink, ready: ReadyCourse, flags: Flags, camera?: Tracker): Promise<Report> {
  const { course, scale, path, words: name, steps, roundSeconds = 0, drawings } = ready;
  const { seconds, target } = flags;
  const [status, settings, blob] = [await link.status(), await link.settings(), await link.read("gains")];
  const onlyAxis = onlyAxisIn(blob);
  const [tracked, notes] = [name + alongWords(onlyAxis), oneAxisNotes(onlyAxis)];
  const head = { path, target, onlyAxis, steps, drawings };
  if (steps && steps.length > 1)
    printNote(`The ${steps.length} steps take ${durationWords(roundSeconds)}, and then start again.`);
  if (seconds === undefined && camera) {
    await link.stoppingAfter(() =>
      stayWith(link, settings, ready, camera, [`The rig is tracking: ${tracked}.`, ...notes]),
    );
    return () =>
      printResult(flags, { ...head, stopped: true }, [`The rig has stopped tracking: ${tracked}.`]);
  }
  if (seconds === undefined) {
    await withProgress(settings, undefined, (onSample) =>
      reachPath(link, settings, course, true, { onSample, scale }),
    );
    const goesOn = `It goes on until its button or ${suggest(flags, "stop")}.`;
    return () =>
      printResult(flags, head, [
        `The rig is tracking: ${tracked}. ${goesOn}`,
        ...notes,
        ...keepingLines(ready, settings, flags),
      ]);
  }

  const gains = storedGains(blob);
  const measure = (keep?: (sample: Sample) => void): Promise<Run> =>
    withProgress(settings, seconds, async (show) => {
      const onSample = (sample: Sample): void => {
        keep?.(sample);
        show(sample);
      };
      const options = { path: course, scale, seconds, onSample };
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
    return () => tellDiagnosis(flags, recording, steps && head);
  }
  const { rmsError, maxError } = scoreRun(await measure());
  const result = { ...head, seconds, rmsError, maxError };
  return () => {
    printResult(flags, result, [resultWords(result, name), ...notes]);
    printNote("To learn what limits it, add --report run.html.");
  };
}

async function run(given: Given[], flags: Flags): Promise<void> {
  const wanted = readWanted(given, flags);
  const outputs = [flags.record, flags.report].filter((file) => file !== undefined);
  const inputs = [...sourcesIn(wanted).map(({ origin }) => origin), flags.camera, flags.port];
  checkOutputs(
    outputs,
    inputs.filter((file) => file !== undefined),
  );
  const isTimed = flags.seconds !== undefined || outputs.length > 0;
  const report = await withRig(
    flags,
    async (link, _, camera) => {
      const status = await link.checkHealth();
      const ready = await withHeartbeat(() => prepareCourse(link, status, wanted, flags));
      const round = Math.min(LONGEST_SECONDS, Math.ceil(ready.roundSeconds ?? 0));
      const seconds = isTimed ? (flags.seconds ?? Math.max(RECORDED_SECONDS, round)) : undefined;
      return follow(link, ready, { ...flags, seconds }, camera);
    },
    { camera: "awaited", endsWithCamera: !isTimed },
  );
  report();
}
