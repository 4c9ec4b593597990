// One row of the form: a setting, or the same setting of each motor.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { isAllowed } from "../../../../shared/settings-checks.js";
import { NO_PIN, SETTINGS } from "../../../../shared/settings.js";
import { freePins } from "../../../files/pins/advice.js";
import type { LooseRigFile } from "../../../files/rig-edit.js";
import { fromBox, rangeProblem, scaleOf, toBox } from "./amounts.js";
import { choicesOn } from "./layout.js";
import type { Reading } from "./reading.js";
import { choiceWords, type FormKey, helpOf, inFormWords, labelOf, nameOf, numberOf } from "./words.js";

export interface FormProps {
  reading: Reading;
  file: LooseRigFile;
  onChange: (key: FormKey, value: unknown) => void;
}

type Option = [value: unknown, words: string];

function optionsOf(key: FormKey, value: unknown, { reading: { board, rules }, file }: FormProps): Option[] {
  const setting = SETTINGS[key];
  const own = isAllowed(setting, value) ? [value] : [];
  if ("choices" in setting)
    return [...new Set([...choicesOn(board, key), ...own])].map((choice) => [
      choice,
      choiceWords(key, String(choice)),
    ]);
  const none = setting.optional ? [NO_PIN] : [];
  const pins = new Set([...freePins(rules, file.settings, key), ...none, ...(own as number[])]);
  return [...pins].sort((a, b) => a - b).map((pin) => [pin, pin === NO_PIN ? "none" : rules.pinName(pin)]);
}

const optionValue = (key: FormKey, value: unknown): string =>
  SETTINGS[key].pin && value === NO_PIN ? "none" : String(value);

export function Row({ keys, ...form }: FormProps & { keys: FormKey[] }): VNode {
  const { reading, file, onChange } = form;
  const { settings, typed } = file;
  /** A box keeps what was typed in it, such as `0.`, for as long as the file has the value that came of that. */
  const [boxes, setBoxes] = useState<Partial<Record<FormKey, string>>>({});
  const [first] = keys;
  const scale = scaleOf(first, settings);
  const noteId = `about-${first}`;

  const cells = keys.map((key) => {
    const value = typed.has(key) ? typed.get(key) : settings[key];
    const box = boxes[key] !== undefined && fromBox(boxes[key], scale) === value ? boxes[key] : undefined;
    const { problem } = reading;
    const wrong =
      rangeProblem(key, value, scale, box === undefined) ??
      (problem?.key === key ? inFormWords(problem.text, settings) : undefined);
    return { key, value, box, wrong };
  });

  function control({ key, value, box, wrong }: (typeof cells)[number]): VNode {
    const setting = SETTINGS[key];
    const common = {
      id: key,
      name: key,
      "aria-label": nameOf(key, settings),
      "aria-describedby": noteId,
      "aria-invalid": wrong !== undefined,
    };
    if (typeof setting.initial === "boolean")
      return (
        <input
          {...common}
          type="checkbox"
          checked={value === true}
          onChange={() => onChange(key, value !== true)}
        />
      );
    if ("choices" in setting || setting.pin) {
      const options = optionsOf(key, value, form);
      return (
        <select
          {...common}
          value={optionValue(key, value)}
          onChange={({ currentTarget }) => onChange(key, options[currentTarget.selectedIndex][0])}
        >
          {options.map(([option, words]) => (
            <option key={option} value={optionValue(key, option)}>
              {words}
            </option>
          ))}
        </select>
      );
    }
    return (
      <span class="amount">
        <input
          {...common}
          inputMode="decimal"
          autocomplete="off"
          value={box ?? toBox(value, scale)}
          onInput={({ currentTarget: { value: text } }) => {
            setBoxes({ ...boxes, [key]: text });
            onChange(key, fromBox(text, scale));
          }}
        />
        {scale.unit}
      </span>
    );
  }

  const setting = SETTINGS[first];
  const numbered = numberOf(first) !== undefined;
  const isWide = "choices" in setting && typeof setting.initial === "string";
  const help = helpOf(first, settings, reading.board);
  return (
    <div class={`setting ${numbered ? "each" : isWide ? "wide" : ""}`}>
      <label for={first}>{labelOf(first, settings)}</label>
      {numbered ? (
        <div class="cells">
          {cells.map((cell) => (
            <label key={cell.key}>
              <small>{numberOf(cell.key)}</small>
              {control(cell)}
            </label>
          ))}
        </div>
      ) : (
        control(cells[0])
      )}
      <div id={noteId} class="about">
        {cells.map(
          ({ key, wrong }) =>
            wrong && (
              <p class="wrong" data-problem={key}>
                {wrong}
              </p>
            ),
        )}
        {help && <p class="hint">{help}</p>}
      </div>
    </div>
  );
}
