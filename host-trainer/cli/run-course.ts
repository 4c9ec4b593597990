// From what `run` is given to a course that the rig can track, with whatever it must store first.
import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import type { Point } from "../../shared/corner-map.js";
import { PATHS } from "../../shared/paths.js";
import type { Result } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import type { Show, ShowStep } from "../../shared/show.js";
import { encodeWaypoints, MAX_WAYPOINTS } from "../../shared/waypoints.js";
import { action } from "../controls.js";
import { InputError } from "../errors.js";
import { type DrawingSource, fileSource, textSource } from "../files/drawing-source.js";
import { isShowFile, namesDrawingFile, refusePicture } from "../files/file-kinds.js";
import { restIn, type WantedStep } from "../files/show-file.js";
import { resembled } from "../files/spelling.js";
import type { FileWaypoint } from "../files/waypoints-file.js";
import type { Course, RigLink } from "../link/rig-link.js";
import { overtakenByStop } from "../link/rig-session.js";
import { encodeShow } from "../link/show-blob.js";
import { motorsAreOn, type Scale, type Status } from "../link/telemetry.js";
import { noShowError, oldFirmwareError, Refusal } from "../link/words.js";
import { stopGently } from "../procedures/ball-keeping.js";
import { checkCourse } from "../procedures/course-checks.js";
import { flashBlob } from "../procedures/flash.js";
import { checkSteps, drawingName, EMPTY_SHOW, oneLap, showSeconds } from "../procedures/show-rules.js";
import { stageOf } from "../procedures/show.js";
import { waypointLoop } from "../procedures/waypoint-loop.js";
import { isMissing } from "../text/file-error.js";
import type { Given } from "./given-paths.js";
import { beginStep, printNote } from "./output.js";
import {
  isSameShow,
  lenient,
  namedSteps,
  planAll,
  sendShow,
  showOn,
  sourcesIn,
  tellDrawings,
  warnOfOldSteps,
  withPlanned,
} from "./show-change.js";
import { type DrawingFacts, stepsWords, stepWords } from "./show-lines.js";

export interface CourseFlags extends Partial<Scale> {
  target?: Point;
  laps?: number;
  name?: string;
  keep?: boolean;
}

export interface ReadyCourse {
  course: Course;
  scale?: Scale;
  /** For `--json`, and for a sentence. */
  path: string;
  words: string;
  /** Of a show or a list: its steps, how long they take together, and the drawings that were made for it. */
  steps?: readonly ShowStep[];
  roundSeconds?: number;
  drawings?: DrawingFacts[];
}

/** What keeps a rig from its last path need not keep it from another. */
const PASSING: readonly Result[] = ["no-waypoints", "no-show", "busy"];

const KINDS = `${PATHS.slice(0, -1).join(", ")}, show, an SVG or CSV file`;
const builtIn = (word: unknown): (typeof PATHS)[number] | undefined => PATHS.find((name) => name === word);

function unknownPath(word: string, { drawings }: Show): InputError {
  const names = drawings.map(({ name }) => name);
  const near = resembled(word, [...PATHS, "show", ...names]);
  const own =
    names.length > 0 ? `, one of the rig's drawings (${names.map((name) => `"${name}"`).join(", ")})` : "";
  return new InputError(
    `${word} is neither a path's name nor a file. ${near ? `It looks like a slip for "${near}". ` : ""}` +
      `Give ${KINDS}${own}, rest:SECONDS, or --text and some words.`,
  );
}

function stepFor(given: Given): WantedStep {
  const lap = (path: string | DrawingSource): WantedStep => ({ ...oneLap(""), path });
  if (typeof given !== "string") return lap(textSource(given.text));
  const rest = restIn(given, (reason) => new InputError(`In ${given}, the ${reason}. Write it as rest:30.`));
  if (rest) return rest;
  if (builtIn(given) || given === "show") return lap(given);
  // A folder here may happen to have a drawing's name.
  const isFolderHere = given === basename(given) && existsSync(given) && statSync(given).isDirectory();
  if (isMissing(given) || isFolderHere) return lap(given);
  refusePicture(given);
  if (isShowFile(given))
    throw new InputError(
      `${given} is a show file. To store it, ${action("flash", given)}. Then ${action("run", "show")}.`,
    );
  return lap(fileSource(given));
}

/** Reads the files, and checks all that can be checked with no rig. */
export function readWanted(given: readonly Given[], flags: CourseFlags): WantedStep[] {
  const { target, name, keep } = flags;
  if (target && given.length > 0) throw new InputError("Give a path or --target, and not both.");
  if (target && (flags.size ?? flags.speed ?? flags.laps) !== undefined)
    throw new InputError("A target has no size, speed or laps. Leave those out.");
  if (keep && given.length === 0)
    throw new InputError("--keep stores the paths that you give as the show. Give some.");
  const lost = given.find((word) => typeof word === "string" && namesDrawingFile(word) && isMissing(word));
  if (typeof lost === "string")
    throw new InputError(`${lost} is neither a path's name nor a file. Check its spelling and its folder.`);
  const wanted = given.map(stepFor);
  if (name === undefined) return wanted;
  const sources = sourcesIn(wanted);
  if (new Set(sources.map(({ origin }) => origin)).size !== 1 || name.trim() === "")
    throw new InputError(
      "--name gives one drawing its name. Give it a name, and exactly one file or --text.",
    );
  for (const source of sources) source.name = name;
  return wanted;
}

function scaleOf({ size = 100, speed = 100 }: CourseFlags): Scale | undefined {
  return size === 100 && speed === 100 ? undefined : { size, speed };
}

function stopToStore(link: RigLink, settings: Settings): Promise<void> {
  beginStep("Stopping the rig");
  return stopGently(link, settings);
}

async function storeWaypoints(
  link: RigLink,
  settings: Settings,
  points: FileWaypoint[],
  name: string,
  scale?: Scale,
): Promise<void> {
  const loop = waypointLoop(points, settings, name);
  checkCourse("waypoints", settings, scale, loop);
  if (points.length >= MAX_WAYPOINTS) {
    const cure = link.can.show ? "add --name NAME" : `${action("firmware")}, and then add --name NAME`;
    printNote(
      `The rig has room for ${MAX_WAYPOINTS - 1} waypoints: those that matter most. To keep them all as a drawing, ${cure}.`,
    );
  }
  await stopToStore(link, settings);
  await flashBlob(link, "waypoints", encodeWaypoints(loop));
  printNote(`Stored the waypoints. One lap takes ${loop[loop.length - 1].t.toFixed(1)} s.`);
}

/** A course that every firmware knows, if that is what is wanted: a built-in path, or one file of waypoints. */
async function plainCourse(
  link: RigLink,
  settings: Settings,
  wanted: readonly WantedStep[],
  flags: CourseFlags,
): Promise<ReadyCourse | undefined> {
  const [step] = wanted;
  if (wanted.length > 1 || "rest" in step || flags.keep || flags.name !== undefined) return undefined;
  const scale = scaleOf(flags);
  if (scale && !link.can.steering) throw oldFirmwareError("a path's size and speed");
  let path = builtIn(step.path);
  if (typeof step.path !== "string" && "points" in step.path) {
    await storeWaypoints(link, settings, step.path.points, step.path.origin, scale);
    path = "waypoints";
  } else if (path && scale) checkCourse(path, settings, scale, (await stageOf(link, EMPTY_SHOW)).waypoints);
  return path && { course: path, scale, path, words: stepWords({ ...oneLap(path), ...scale }) };
}

/** With the show's own steps in place of `show`, and the flags applied. */
function stepsFor(
  wanted: readonly WantedStep[],
  before: Show,
  status: Status,
  flags: CourseFlags,
): ShowStep[] {
  return namedSteps(wanted)
    .flatMap((step) => {
      if ("rest" in step || step.path !== "show") return step;
      if (before.steps.length === 0) throw noShowError(status);
      return before.steps;
    })
    .map((step) => {
      if ("rest" in step) return step;
      const { size = step.size, speed = step.speed, laps = step.laps } = flags;
      return { ...step, size, speed, laps };
    });
}

async function showCourse(
  link: RigLink,
  settings: Settings,
  status: Status,
  wanted: readonly WantedStep[],
  flags: CourseFlags,
): Promise<ReadyCourse> {
  const before = await showOn(link);
  const sources = sourcesIn(wanted);
  const known = [
    ...PATHS,
    "show",
    ...before.drawings.map(({ name }) => name),
    ...sources.map(({ name }) => drawingName(name)),
  ];
  const words = wanted.flatMap((step) =>
    "path" in step && typeof step.path === "string" ? [step.path] : [],
  );
  const unknown = words.find((word) => !known.includes(word.normalize()));
  if (unknown !== undefined) throw unknownPath(unknown, before);
  link.checkShows();
  const steps = stepsFor(wanted, before, status, flags);
  if (status.blocked !== "ok" && !PASSING.includes(status.blocked)) throw new Refusal(status.blocked);

  const planned = await planAll(link, settings, sources);
  const next = withPlanned(flags.keep ? { ...before, steps } : before, planned);
  const stage = await stageOf(link, next);
  const isStored = words.includes("show") && JSON.stringify(steps) === JSON.stringify(before.steps);
  if (!isStored) checkSteps(steps, stage);
  if (!flags.keep) warnOfOldSteps(before.steps, planned, stage);
  // The rig's own button or a fault has stopped it during the planning.
  if (planned.length > 0 && motorsAreOn(status) && !motorsAreOn(await link.checkHealth()))
    throw overtakenByStop();
  if (!isSameShow(before, next)) {
    await stopToStore(link, settings);
    await sendShow(link, encodeShow(next));
  }
  const drawings = tellDrawings(planned, before);
  if (flags.keep) {
    const replaced =
      before.steps.length > 0 &&
      !words.includes("show") &&
      !isSameShow({ ...next, steps: before.steps }, next);
    printNote(
      `Stored as the show: ${stepsWords(steps)}.${replaced ? ` Before, it was: ${stepsWords(before.steps)}.` : ""}`,
    );
  }
  const facts = {
    steps,
    roundSeconds: showSeconds(steps, lenient(stage)),
    ...(drawings.length > 0 && { drawings }),
  };
  if (flags.keep || isStored) return { course: "show", path: "show", words: "the show", ...facts };
  const path = steps.length === 1 && "path" in steps[0] ? steps[0].path : "list";
  return { course: { steps, drawings: next.drawings }, path, words: stepsWords(steps), ...facts };
}

/** Checks everything, and only then stops the rig and stores what it lacks. With nothing wanted, it is the last path. */
export async function prepareCourse(
  link: RigLink,
  status: Status,
  given: readonly WantedStep[],
  flags: CourseFlags,
): Promise<ReadyCourse> {
  const settings = await link.settings();
  if (flags.target) {
    checkCourse(flags.target, settings);
    return { course: flags.target, path: "target", words: "a target" };
  }
  if (given.length === 0 && status.path === "list") {
    if ((flags.size ?? flags.speed ?? flags.laps) !== undefined)
      throw new InputError("To change the size, speed or laps of the last paths, give those paths again.");
    return { course: "list", path: "list", words: "its last list of paths" };
  }
  const wanted = given.length > 0 ? given : [oneLap(status.path)];
  return (
    (await plainCourse(link, settings, wanted, flags)) ?? showCourse(link, settings, status, wanted, flags)
  );
}
