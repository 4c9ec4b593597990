// The show as the user has changed it, until that is saved.
import { useEffect, useMemo, useState } from "preact/hooks";
import { SHOW_LIMITS, type ShowStep } from "../../../../shared/show.js";
import { withoutDrawing } from "../../../procedures/show-rules.js";
import { useUnsaved } from "../form/unsaved.js";
import { isBuiltIn, type ShowStage } from "./stage.js";

export interface ShowEdit {
  steps: readonly ShowStep[];
  unsaved: boolean;
  /** Whether the rig's show has been changed elsewhere since the edit began. */
  overtaken: boolean;
  /** The step whose controls are shown. */
  opened: number | undefined;
  open: (index: number | undefined) => void;
  change: (steps: readonly ShowStep[]) => void;
  /** Why no step can be added, if that is so. */
  full: string | undefined;
  add: (step: ShowStep) => void;
  /** Notes that these steps are on their way to the rig, so that they will not count as a change from elsewhere. */
  noteSaving: () => void;
  /** Lets the edit replace what the rig has now. */
  keepMine: () => void;
  discard: () => void;
}

/** The same steps give the same text. */
export const stepsText = (steps: readonly ShowStep[]): string =>
  JSON.stringify(steps, ["path", "size", "speed", "laps", "rest"]);
const stepsIn = (text: string): ShowStep[] => JSON.parse(text) as ShowStep[];

/** Removing a drawing takes its steps out of the stored show, and that undoes nobody's work. */
function lessRemoved(steps: ShowStep[], { drawings }: ShowStage): ShowStep[] {
  return steps
    .flatMap((step) => ("rest" in step || isBuiltIn(step.path) ? [] : step.path))
    .filter((path) => drawings.every(({ name }) => name !== path))
    .reduce((left, name) => withoutDrawing({ drawings: [], steps: left }, name).steps, steps);
}

/** `id` tells this rig's edit from another's. */
export function useShowEdit(id: string, stage: ShowStage): ShowEdit {
  const [edit, keep] = useUnsaved(`${id} show`);
  const [opened, open] = useState<number>();
  const stored = useMemo(() => stepsText(stage.steps), [stage]);
  const text = edit?.text ?? stored;
  const steps = useMemo(() => stepsIn(text), [text]);
  const unsaved = text !== stored;
  const [saving, setSaving] = useState<string>();
  const saved = saving === stored;
  useEffect(() => {
    if (edit && (saved || !unsaved)) keep({ base: stored, text });
    if (saved) setSaving(undefined);
  }, [edit, saved, unsaved]);
  const overtaken = useMemo(
    () =>
      unsaved && !saved && edit !== undefined && stepsText(lessRemoved(stepsIn(edit.base), stage)) !== stored,
    [edit, stage, saved],
  );
  const change = (changed: readonly ShowStep[]): void =>
    keep({ base: overtaken && edit ? edit.base : stored, text: stepsText(changed) });
  return {
    steps,
    unsaved,
    overtaken,
    opened,
    open,
    change,
    full: steps.length < SHOW_LIMITS.steps ? undefined : `A show has room for ${SHOW_LIMITS.steps} steps.`,
    add(step) {
      change([...steps, step]);
      open(steps.length);
    },
    noteSaving: () => setSaving(text),
    keepMine: () => keep({ base: stored, text }),
    discard: () => keep(undefined),
  };
}
