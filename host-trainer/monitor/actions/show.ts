// Playing and saving the show, and lists of steps.
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { ShowStep } from "../../../shared/show.js";
import { InputError } from "../../errors.js";
import { checkSteps, type Stage } from "../../procedures/show-rules.js";
import { shareThread } from "../../turns.js";
import type { LiveRig } from "../live-rig.js";
import { stopAfter, storeChecked } from "../storing.js";
import { action, type Actions } from "./action.js";

// `checkSteps` has the ranges, and better words for them.
const percent = z.number().default(100);
const stepList = z.array(
  z.union(
    [
      z.strictObject({ rest: z.number() }),
      z.strictObject({ path: z.string(), size: percent, speed: percent, laps: z.number().default(1) }),
    ],
    "a step is { path, size, speed, laps } or { rest }",
  ),
);

/** The step at no more than its own size and speed, which is quick to check. */
const modest = (step: ShowStep): ShowStep =>
  "rest" in step ? step : { ...step, size: Math.min(step.size, 100), speed: Math.min(step.speed, 100) };

/** The limits of a long drawing take a while to work out, so a stop gets its turn between two steps. */
async function checkInTurns(steps: readonly ShowStep[], stage: Stage): Promise<void> {
  for (const i of steps.keys()) {
    await shareThread();
    checkSteps(steps.map(modest).with(i, steps[i]), stage);
  }
}

export function showActions(rig: LiveRig): Actions {
  /** Refuses at once what can be told at once. */
  function stageFor(ability: "keep" | "perform", steps: readonly ShowStep[]): Stage {
    const settings = rig.settingsFor(ability);
    const stage = { settings, drawings: rig.show.drawings, waypoints: rig.contents.waypoints };
    checkSteps(steps.map(modest), stage);
    return stage;
  }
  return {
    "/show": () => rig.show,
    "/run/show": () => {
      rig.check("perform");
      return rig.run((link) => rig.track(link, "show"));
    },
    // With no steps, the last list plays again.
    "/run/list": action(z.object({ steps: stepList.min(1).optional() }), ({ steps }) => {
      const stage = stageFor("perform", steps ?? []);
      return rig.run(async (link) => {
        await checkInTurns(steps ?? [], stage);
        await rig.track(link, steps ? { steps, drawings: stage.drawings } : "list");
      });
    }),
    // `over` are the stored steps that the edit began from.
    "/show/save": action(z.object({ steps: stepList, over: stepList }), ({ steps, over }) => {
      const stage = stageFor("keep", steps);
      const { show } = rig;
      if (!isDeepStrictEqual(over, show.steps))
        throw new InputError(
          "The rig's show has been changed elsewhere meanwhile, so nothing was saved. Look it over, and save again.",
        );
      rig.begin("show", async (link, job) => {
        await stopAfter(link, rig.watch, stage.settings, () => checkInTurns(steps, stage));
        await storeChecked(link, job, { drawings: show.drawings, steps });
        const title = steps.length > 0 ? "The rig keeps the show." : "The rig has no show now.";
        return { tone: "good", title, lines: [] };
      });
    }),
  };
}
