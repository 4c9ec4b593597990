import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { SHOW_LIMITS, type ShowStep } from "../../../../shared/show.js";
import { oneLap, type Stage, stepSeconds } from "../../../procedures/show-rules.js";
import { pathWords } from "../../../report/rig-words.js";
import { Button, Reason } from "../parts.js";
import { PathOptions, ScaleSliders, unscaledReason } from "./path-controls.js";
import type { ShowEdit } from "./show-edit.js";
import { hasPath } from "./stage.js";
import { durationWords } from "./words.js";

interface CountProps {
  id: string;
  label: string;
  value: number;
  most: number;
  onInput: (value: number) => void;
}

/** A whole number from 1. What is typed counts as the nearest that is allowed, and shows as that once it is left. */
function Count({ id, label, value, most, onInput }: CountProps): VNode {
  const [typed, setTyped] = useState<string>();
  return (
    <label class="field">
      <span>{label}</span>
      <input
        id={id}
        type="number"
        inputMode="numeric"
        min={1}
        max={most}
        value={typed ?? value}
        onInput={({ currentTarget: { value: text, valueAsNumber } }) => {
          setTyped(text);
          if (!Number.isNaN(valueAsNumber)) onInput(Math.min(most, Math.max(1, Math.round(valueAsNumber))));
        }}
        onBlur={() => setTyped(undefined)}
      />
      <small class="hint">1 to {most}</small>
    </label>
  );
}

function StepControls(props: { step: ShowStep; stage: Stage; onChange: (step: ShowStep) => void }): VNode {
  const { step, stage, onChange } = props;
  if ("rest" in step) {
    const most = SHOW_LIMITS.restSeconds;
    return (
      <Count
        id="step-rest"
        label="Seconds"
        value={step.rest}
        most={most}
        onInput={(rest) => onChange({ rest })}
      />
    );
  }
  const reason = unscaledReason(step.path, stage);
  return (
    <>
      <label class="field">
        <span>Path</span>
        <select
          id="step-path"
          value={step.path}
          onChange={({ currentTarget }) => onChange({ ...oneLap(currentTarget.value), laps: step.laps })}
        >
          <PathOptions stage={stage} />
        </select>
      </label>
      <ScaleSliders
        prefix="step-"
        stage={stage}
        value={step}
        reason={reason}
        onInput={(scale) => onChange({ ...step, ...scale })}
      />
      <Count
        id="step-laps"
        label="Laps"
        value={step.laps}
        most={SHOW_LIMITS.laps}
        onInput={(laps) => onChange({ ...step, laps })}
      />
      <Reason text={reason} />
    </>
  );
}

function detailWords(step: ShowStep, stage: Stage): string {
  if ("rest" in step) return durationWords(step.rest);
  const { path, size, speed, laps } = step;
  if (!hasPath(path, stage)) return "not on the rig";
  return [
    ...(size === 100 ? [] : [`size ${size}%`]),
    ...(speed === 100 ? [] : [`speed ${speed}%`]),
    laps === 1 ? "1 lap" : `${laps} laps`,
    durationWords(stepSeconds(step, stage)),
  ].join(", ");
}

interface RowProps {
  index: number;
  stage: Stage;
  edit: ShowEdit;
  /** While the rig plays this step. */
  secondsLeft: number | undefined;
}

/** Once the list has been drawn again, gives the keyboard to the first of these that can take it. */
function focusSoon(...ids: string[]): void {
  setTimeout(() =>
    ids
      .map((id) => document.getElementById(id))
      .find((element) => element?.matches(":enabled"))
      ?.focus(),
  );
}

export function StepRow({ index, stage, edit, secondsLeft }: RowProps): VNode {
  const { steps, opened } = edit;
  const step = steps[index];
  const number = index + 1;
  function move(way: "up" | "down"): void {
    const to = way === "up" ? index - 1 : index + 1;
    edit.change(steps.with(index, steps[to]).with(to, step));
    edit.open(opened === index ? to : opened === to ? index : opened);
    focusSoon(`${way}-${to + 1}`, `step-${to + 1}`);
  }
  function remove(): void {
    edit.change(steps.toSpliced(index, 1));
    edit.open(undefined);
    focusSoon(`step-${number}`, `step-${index}`, "add-path");
  }
  return (
    <li aria-current={secondsLeft === undefined ? undefined : "step"}>
      <button
        id={`step-${number}`}
        class="about"
        aria-expanded={opened === index}
        onClick={() => edit.open(opened === index ? undefined : index)}
      >
        <strong>
          {number}. {"rest" in step ? "rest" : pathWords(step.path)}
        </strong>{" "}
        <span class="hint">
          {secondsLeft === undefined
            ? detailWords(step, stage)
            : `playing, ${durationWords(secondsLeft)} left`}
        </span>
      </button>
      <Button
        id={`up-${number}`}
        label={`Move step ${number} up`}
        reason={index > 0 ? undefined : "It is the first step."}
        onClick={() => move("up")}
      >
        ↑
      </Button>
      <Button
        id={`down-${number}`}
        label={`Move step ${number} down`}
        reason={number < steps.length ? undefined : "It is the last step."}
        onClick={() => move("down")}
      >
        ↓
      </Button>
      <Button id={`remove-${number}`} label={`Remove step ${number}`} onClick={remove}>
        ×
      </Button>
      {opened === index && (
        <div class="controls">
          <StepControls
            step={step}
            stage={stage}
            onChange={(changed) => edit.change(steps.with(index, changed))}
          />
        </div>
      )}
    </li>
  );
}
