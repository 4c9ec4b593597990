// A change to a rig's drawings and show. All of it is planned and checked before any of it is stored.
import { halfWidths, type Settings } from "../../shared/settings.js";
import { type Drawing, type Show, type ShowStep } from "../../shared/show.js";
import { sameBytes } from "../bytes.js";
import { action } from "../controls.js";
import { textSketch } from "../drawing/text.js";
import { InputError } from "../errors.js";
import type { DrawingSource } from "../files/drawing-source.js";
import type { WantedStep } from "../files/show-file.js";
import type { RigLink } from "../link/rig-link.js";
import { encodeShow } from "../link/show-blob.js";
import { withWorker } from "../node/with-worker.js";
import type { WorkerTasks } from "../node/worker.js";
import { blobId, flashBlob } from "../procedures/flash.js";
import { extentOf } from "../procedures/plan-drawing.js";
import {
  checkDrawings,
  checkSteps,
  drawingName,
  EMPTY_SHOW,
  type Stage,
  withDrawing,
} from "../procedures/show-rules.js";
import { readShow } from "../procedures/show.js";
import type { TaskRunner } from "../procedures/task-runner.js";
import { beginStep, printNote } from "./output.js";
import { ProgressBar } from "./progress.js";
import { drawingFacts, type DrawingFacts, durationWords, sizeWords } from "./show-lines.js";

export interface Planned {
  drawing: Drawing;
  /** What was left out or changed. */
  notes: string[];
}

/** A smaller show is sent in a second or two. */
const SLOW_BYTES = 4000;

export const sourcesIn = (steps: readonly WantedStep[]): DrawingSource[] =>
  steps.flatMap((step) => ("path" in step && typeof step.path !== "string" ? [step.path] : []));

/** The steps, with each drawing under its name on the rig. */
export const namedSteps = (steps: readonly WantedStep[]): ShowStep[] =>
  steps.map((step) =>
    "rest" in step
      ? step
      : {
          ...step,
          path: typeof step.path === "string" ? step.path.normalize() : drawingName(step.path.name),
        },
  );

/** A damaged show counts as empty, so that it can be replaced. */
export async function showOn(link: RigLink): Promise<Show> {
  return (await link.status()).showDamaged ? EMPTY_SHOW : readShow(link);
}

/** For timing a stored show, which may have a step for waypoints that are gone. The rig then holds the middle. */
export const lenient = (stage: Stage): Stage => ({ ...stage, waypoints: stage.waypoints ?? [] });

/** Each drawing once. Throws if two different ones would have the same name. */
function distinct(sources: readonly DrawingSource[]): Map<string, DrawingSource> {
  const byName = new Map<string, DrawingSource>();
  const content = (source: DrawingSource): string => JSON.stringify({ ...source, name: "", origin: "" });
  for (const source of sources) {
    const name = drawingName(source.name);
    const other = byName.get(name) ?? source;
    if (other !== source && content(other) !== content(source)) {
      throw new InputError(
        `Two different drawings would be named "${name}". ${other.origin} is one. ${source.origin} is the other. ` +
          "Rename or change one of them.",
        { code: "bad-show" },
      );
    }
    byName.set(name, other);
  }
  return byName;
}

type Plan = (source: DrawingSource) => Promise<Planned>;

function planner(link: RigLink, settings: Settings, tasks?: TaskRunner<WorkerTasks>): Plan {
  return async (source) => {
    const { name, origin } = source;
    if ("timed" in source) {
      const { interval, points, extent = extentOf(points, settings) } = source.timed;
      return { drawing: { name, interval, points, extent }, notes: [] };
    }
    if (!tasks) throw new Error("Planning needs a thread.");
    beginStep(`Planning "${drawingName(name)}"`);
    if ("points" in source) return link.waitFor(tasks.run("planPoints", source.points, settings, origin));
    const [halfX, halfY] = halfWidths(settings);
    const sketch = "text" in source ? textSketch(source.text, halfX / halfY) : source.sketch;
    return link.waitFor(tasks.run("planDrawing", sketch, settings, origin));
  };
}

/** Makes each drawing for this rig, on a thread of its own, and tells what was left out. */
export async function planAll(
  link: RigLink,
  settings: Settings,
  sources: readonly DrawingSource[],
): Promise<Planned[]> {
  if (sources.length > 0) link.checkShows();
  const named = distinct(sources);
  async function planEach(tasks?: TaskRunner<WorkerTasks>): Promise<Planned[]> {
    const plan = planner(link, settings, tasks);
    const planned: Planned[] = [];
    for (const [name, source] of named) {
      const { drawing, notes } = await plan(source);
      for (const note of notes) printNote(`${source.origin}: ${note}`);
      planned.push({ drawing: { ...drawing, name }, notes });
    }
    return planned;
  }
  return sources.every((source) => "timed" in source) ? planEach() : withWorker(planEach);
}

/** The show with these drawings too. Throws unless the rig has room for them. */
export function withPlanned(show: Show, planned: readonly Planned[]): Show {
  const next = planned.reduce((sum, { drawing }) => withDrawing(sum, drawing), show);
  checkDrawings(planned.map(({ drawing }) => drawing));
  try {
    checkDrawings(next.drawings);
  } catch (error) {
    throw error instanceof InputError ? error.add(`To do that, ${action("remove-drawing", "NAME")}.`) : error;
  }
  return next;
}

export const showId = (show: Show): string => blobId(encodeShow(show));

export const isSameShow = (a: Show, b: Show): boolean => sameBytes(encodeShow(a), encodeShow(b));

/**
 * Stores a show whose new parts have been checked. The parts that the rig had are taken as they are, even if the plate
 * has changed since: they must not keep a drawing from being added or removed. The motors must be off.
 */
export async function sendShow(link: RigLink, blob: Uint8Array): Promise<void> {
  const bar = blob.length > SLOW_BYTES ? new ProgressBar() : undefined;
  beginStep("Sending the drawings");
  const onProgress = (share: number): void => bar?.show(share, "Sending the drawings");
  try {
    await flashBlob(link, "show", blob, onProgress);
    onProgress(1);
  } finally {
    bar?.end();
  }
}

/** Why the rig cannot play these steps as they are written, if so. */
export function problemWith(steps: readonly ShowStep[], stage: Stage): string | undefined {
  try {
    checkSteps(steps, stage);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.text;
    throw error;
  }
}

/** A stored step's size and speed were checked for the drawing that has now been replaced. */
export function warnOfOldSteps(steps: readonly ShowStep[], planned: readonly Planned[], stage: Stage): void {
  steps.forEach((step, i) => {
    const isNew = "path" in step && planned.some(({ drawing }) => drawing.name === step.path);
    const problem = isNew && problemWith([step], stage);
    if (problem)
      printNote(`warning: Step ${i + 1} of the stored show asks too much of the new drawing. ${problem}`);
  });
}

/** Says what became of each drawing, on a rig that had the show `before`. Gives the same for `--json`. */
export function tellDrawings(
  planned: readonly Planned[],
  before: Show,
): (DrawingFacts & { notes: string[] })[] {
  return planned.map(({ drawing, notes }) => {
    const facts = drawingFacts(drawing);
    const old = before.drawings.find(({ name }) => name === drawing.name);
    const alone = (one: Drawing): Show => ({ drawings: [one], steps: [] });
    const done = !old
      ? `Stored the drawing "${facts.name}"`
      : isSameShow(alone(old), alone(drawing))
        ? `The rig already has the drawing "${facts.name}"`
        : `Replaced the rig's drawing "${facts.name}"`;
    printNote(`${done}: ${sizeWords(facts)}, and a lap takes ${durationWords(facts.lapSeconds)}.`);
    return { ...facts, notes };
  });
}
