// What `flash` makes of a show file, SVG files and texts.
import { Outline } from "../../shared/outline.js";
import { PATHS } from "../../shared/paths.js";
import { largestDrawingSize, type Show, SHOW_LIMITS } from "../../shared/show.js";
import { InputError } from "../errors.js";
import type { DrawingSource } from "../files/drawing-source.js";
import type { ShowFile } from "../files/show-file.js";
import type { RigLink } from "../link/rig-link.js";
import { playableInterval } from "../procedures/drawing-spline.js";
import { SMOOTHING_SECONDS } from "../procedures/pacing.js";
import { drawingName, EMPTY_SHOW, oneLap, type Stage } from "../procedures/show-rules.js";
import { printNote } from "./output.js";
import {
  namedSteps,
  planAll,
  type Planned,
  problemWith,
  showId,
  showOn,
  sourcesIn,
  warnOfOldSteps,
  withPlanned,
} from "./show-change.js";

export interface ShowChange {
  before: Show;
  next: Show;
  planned: Planned[];
}

/** A drawing that the plate needs this much more time for is worth a warning. */
const TOO_FAST = 1.1;

/** A drawing that comes with its timing may have been made for another plate. */
function warnOfMisfit({ drawing }: Planned, { settings }: Pick<Stage, "settings">): void {
  const { name, extent, points, interval } = drawing;
  const size = Math.min(1, largestDrawingSize(extent, new Outline(settings)));
  if (size < 0.995)
    printNote(
      `"${name}" is too large for this plate, so the rig plays it at ${Math.floor(100 * size)}% of its size.`,
    );
  const shrunk = points.map(([x, y]): [number, number] => [size * x, size * y]);
  if (playableInterval(shrunk, interval, settings, SMOOTHING_SECONDS) > TOO_FAST * interval)
    printNote(
      `warning: "${name}" is faster than this plate can follow. Lower its speed in the show, or store it again from its file or text.`,
    );
}

/** The show in a backup's file, if that is still as it was saved. */
function savedShow({ id, steps = [] }: ShowFile, planned: readonly Planned[]): Show | undefined {
  const show = { drawings: planned.map(({ drawing }) => drawing), steps: namedSteps(steps) };
  const names = [...PATHS, ...show.drawings.map(({ name }) => name)];
  const isWhole = show.steps.every((step) => "rest" in step || names.includes(step.path));
  return isWhole && showId(show) === id ? show : undefined;
}

/** Plans and checks the show that the rig is to have. `added` go at its end, unless they are in it. */
export async function planShow(
  link: RigLink,
  plate: Omit<Stage, "drawings">,
  file: (ShowFile & { path: string }) | undefined,
  added: readonly DrawingSource[],
): Promise<ShowChange> {
  link.checkShows();
  const before = await showOn(link);
  const own = [...(file?.drawings ?? []), ...sourcesIn(file?.steps ?? [])];
  const planned = await planAll(link, plate.settings, [...own, ...added]);
  const among = (sources: readonly DrawingSource[]): Planned[] =>
    planned.filter(({ drawing }) => sources.some(({ name }) => drawingName(name) === drawing.name));
  const saved = file && savedShow(file, among(own));
  const { drawings } = withPlanned(saved ? EMPTY_SHOW : before, planned);
  for (const each of among(own.filter((source) => "timed" in source))) warnOfMisfit(each, plate);

  const steps = file?.steps ? namedSteps(file.steps) : [...before.steps];
  const problem = file?.steps && problemWith(steps, { ...plate, drawings });
  if (problem && !saved)
    throw new InputError(`Cannot use the show file ${file.path}. ${problem}`, {
      code: "bad-show",
      details: { file: file.path },
    });
  if (problem)
    printNote(`warning: The show is restored as it was saved, but no longer suits the rig. ${problem}`);
  if (!file?.steps) warnOfOldSteps(steps, planned, { ...plate, drawings });
  for (const { name } of added) {
    const path = drawingName(name);
    if (!steps.some((step) => "path" in step && step.path === path)) steps.push(oneLap(path));
  }
  if (steps.length > SHOW_LIMITS.steps) {
    throw new InputError(
      `The show would have ${steps.length} steps, and the rig has room for ${SHOW_LIMITS.steps}. Flash a show file with fewer.`,
      { code: "bad-show" },
    );
  }
  return { before, next: { drawings, steps }, planned };
}
