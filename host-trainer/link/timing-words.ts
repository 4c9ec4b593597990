import type { LoopTiming } from "./transport.js";

/** Fewer late steps than this share do no harm, unless one is later than this many ms. */
const HARMLESS = Object.freeze({ share: 0.02, lateMs: 20 });

export function timingWords({ steps, lateSteps, worstLateMs }: LoopTiming): string {
  return lateSteps === 0
    ? `none of ${steps}`
    : `${lateSteps} of ${steps}, by up to ${Math.round(worstLateMs)} ms`;
}

/** For the end of a command, if the loop was late enough for the ball to show it. */
export function latenessNote(timing: LoopTiming | undefined): string | undefined {
  if (!timing || (timing.lateSteps <= HARMLESS.share * timing.steps && timing.worstLateMs <= HARMLESS.lateMs))
    return undefined;
  return `Late steps: ${timingWords(timing)}. If the ball was unsteady, close other programs, and keep a laptop on its charger.`;
}
