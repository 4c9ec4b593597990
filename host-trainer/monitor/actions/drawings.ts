// Previewing a drawing, keeping it on the rig, and removing one.
import { randomUUID } from "node:crypto";
import * as z from "zod";
import type { Settings } from "../../../shared/settings.js";
import type { Drawing, Show, ShowStep } from "../../../shared/show.js";
import { SVG_LIMITS } from "../../drawing/svg/limits.js";
import { InputError, RigError } from "../../errors.js";
import { unlessInterrupted } from "../../link/job.js";
import { withWorker } from "../../node/with-worker.js";
import { stopGently } from "../../procedures/ball-keeping.js";
import type { DrawingSource } from "../../procedures/preview-drawing.js";
import {
  checkDrawings,
  oneLap,
  scaleLimits,
  withDrawing,
  withoutDrawing,
} from "../../procedures/show-rules.js";
import { shareThread } from "../../turns.js";
import type { PreviewView } from "../events.js";
import type { LiveRig } from "../live-rig.js";
import { digest } from "../rig-facts.js";
import { stopAfter, storeChecked } from "../storing.js";
import { action, type Actions } from "./action.js";
import { drawnPoints } from "./play.js";

/** In bytes, by route. In JSON, each quote and line break of an SVG takes two. */
export const BODY_LIMITS: ReadonlyMap<string, number> = new Map([["/drawing/preview", 2 * SVG_LIMITS.bytes]]);
/** Older previews can no longer be kept. */
const MAX_PREVIEWS = 32;

const source = z.union(
  [
    z.object({ svg: z.string(), file: z.string().max(255).default("The SVG") }),
    z.object({ text: z.string() }),
    z.object({ points: drawnPoints }),
  ],
  "give svg, text, or 2 to 5000 points",
);
const keep = z.object({
  id: z.string(),
  name: z.string(),
  replace: z.boolean().optional(),
  run: z.boolean().optional(),
});

/** A drawing that takes another's place takes its steps too, as large and as fast as it can play them. */
async function fittedSteps({ steps }: Show, drawing: Drawing, settings: Settings): Promise<ShowStep[]> {
  const fitted: ShowStep[] = [];
  for (const step of steps) {
    if ("rest" in step || step.path !== drawing.name) {
      fitted.push(step);
      continue;
    }
    await shareThread();
    const limits = scaleLimits(drawing.name, { settings, drawings: [drawing] });
    const size = Math.min(step.size, limits.largest);
    const speed = Math.min(step.speed, limits.fastestAt(size));
    fitted.push(size === step.size && speed === step.speed ? step : { ...step, size, speed });
  }
  return fitted;
}

export function drawingActions(rig: LiveRig): Actions {
  /** By their ids, each with a digest of the settings that it was planned for. */
  const previews = new Map<string, { drawing: Drawing; plannedFor: string }>();
  let queue: Promise<unknown> = Promise.resolve();

  /** It is no job, so the rig goes on with its work, and a stop does not wait for it. */
  async function preview(given: DrawingSource): Promise<PreviewView> {
    const { settings } = rig.contents;
    if (!settings) throw new RigError("Describe your rig first, under Check.");
    const { drawing, preview } = await withWorker((tasks) =>
      unlessInterrupted(tasks.run("previewDrawing", given, settings), rig.options.signal),
    );
    const id = randomUUID();
    previews.set(id, { drawing, plannedFor: digest(settings) });
    for (const old of [...previews.keys()].slice(0, -MAX_PREVIEWS)) previews.delete(old);
    return { id, ...preview };
  }

  return {
    // One at a time, since a large SVG takes much memory.
    "/drawing/preview": action(source, (given) => {
      const reply = queue.then(() => preview(given));
      queue = reply.catch(() => undefined);
      return reply;
    }),
    "/drawing/keep": action(keep, ({ id, name, replace, run }) => {
      const settings = rig.settingsFor("keep");
      if (run) rig.check("track");
      const planned = previews.get(id);
      if (planned?.plannedFor !== digest(settings))
        throw new InputError("That preview is out of date. Choose the file or type the text again.");
      if (!replace && rig.show.drawings.some((other) => other.name === name))
        throw new InputError(
          `The rig already has a drawing named "${name}". Replace it, or choose another name.`,
        );
      const drawing = { ...planned.drawing, name };
      const show = withDrawing(rig.show, drawing);
      checkDrawings(show.drawings);
      rig.begin("drawings", async (link, job) => {
        const steps = await stopAfter(link, rig.watch, settings, () => fittedSteps(show, drawing, settings));
        await storeChecked(link, job, { ...show, steps });
        rig.keptPreview = id;
        if (run) await rig.track(link, { steps: [oneLap(name)], drawings: show.drawings });
        const lines = steps.flatMap((step, i) =>
          step === show.steps[i]
            ? []
            : `Step ${i + 1} of the show is now smaller or slower, to suit the new drawing.`,
        );
        return { tone: "good", title: `The rig keeps "${name}".`, lines };
      });
    }),
    "/drawing/remove": action(z.object({ name: z.string() }), ({ name }) => {
      const settings = rig.settingsFor("keep");
      const { show } = rig;
      if (!show.drawings.some((drawing) => drawing.name === name))
        throw new InputError(`The rig has no drawing named "${name}". It may have been removed already.`);
      rig.begin("drawings", async (link, job) => {
        await stopGently(link, settings);
        await storeChecked(link, job, withoutDrawing(show, name));
        return { tone: "good", title: `"${name}" is removed.`, lines: [] };
      });
    }),
  };
}
