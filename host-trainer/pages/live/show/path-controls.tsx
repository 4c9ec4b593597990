// Choosing a path, and its size and speed, for a run or for a step of the show.
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { PATHS } from "../../../../shared/paths.js";
import { PERCENTS } from "../../../../shared/protocol.js";
import type { Scale } from "../../../link/telemetry.js";
import { scaleLimits, type Stage } from "../../../procedures/show-rules.js";
import { PATH_WORDS } from "../../../report/rig-words.js";
import { Slider } from "../parts.js";
import { hasPath } from "./stage.js";

const STEP_PERCENT = 5;
const onStep = (percent: number): number => STEP_PERCENT * Math.floor(percent / STEP_PERCENT);

export function PathOptions({ stage: { drawings } }: { stage: Stage }): VNode {
  return (
    <>
      {PATHS.map((name) => (
        <option value={name}>{PATH_WORDS[name]}</option>
      ))}
      {drawings.length > 0 && (
        <optgroup label="Drawings">
          {drawings.map(({ name }) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </optgroup>
      )}
    </>
  );
}

/** Why a path has no size or speed to choose, if that is so. */
export function unscaledReason(path: string, stage: Stage): string | undefined {
  if (path === "setpoint") return "The middle has no size or speed.";
  if (path === "show" || path === "list") return "Each step has its own size and speed.";
  if (hasPath(path, stage)) return undefined;
  return path === "waypoints"
    ? "The rig has no path of yours yet. Draw one, under Play."
    : `The rig has no drawing named "${path}".`;
}

interface ScaleProps {
  /** Comes before `size` and `speed` in the sliders' ids. */
  prefix?: string;
  stage: Stage;
  value: Scale & { path: string };
  reason: string | undefined;
  onInput: (scale: Scale) => void;
  /** When a slider is let go. */
  onChange?: (scale: Scale) => void;
}

/** They go as far as the plate and its motors allow. A larger size lowers the speed if it must. */
export function ScaleSliders({ prefix = "", stage, value, reason, onInput, onChange }: ScaleProps): VNode {
  const { path, size, speed } = value;
  const limits = useMemo(() => (hasPath(path, stage) ? scaleLimits(path, stage) : undefined), [path, stage]);
  const fastestAt = (percent: number): number => onStep(limits?.fastestAt(percent) ?? PERCENTS.most);
  const fastest = useMemo(() => fastestAt(size), [limits, size]);
  const sized = (percent: number): Scale => ({ size: percent, speed: Math.min(speed, fastestAt(percent)) });
  return (
    <>
      <Slider
        id={`${prefix}size`}
        label="Size"
        shown={`${size}%`}
        range={[PERCENTS.least, onStep(limits?.largest ?? PERCENTS.most)]}
        step={STEP_PERCENT}
        value={size}
        reason={reason}
        onInput={(percent) => onInput(sized(percent))}
        onChange={(percent) => onChange?.(sized(percent))}
      />
      <Slider
        id={`${prefix}speed`}
        label="Speed"
        shown={`${speed}%`}
        range={[PERCENTS.least, fastest]}
        step={STEP_PERCENT}
        value={speed}
        reason={reason}
        onInput={(percent) => onInput({ size, speed: percent })}
        onChange={(percent) => onChange?.({ size, speed: percent })}
      />
    </>
  );
}
