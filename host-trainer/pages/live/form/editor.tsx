// The rig's pictures, and its file as a form or as text. Both show the one text, and change it.
import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { presetFor } from "../../../files/rig-boards.js";
import { editRigFile } from "../../../files/rig-edit.js";
import { formatRigFile } from "../../../files/rig-format.js";
import { PRESET_WORDS, type PresetName } from "../../../files/rig-presets.js";
import { Button, Words } from "../parts.js";
import { Pictures } from "./pictures.js";
import type { Reading } from "./reading.js";
import { RigForm } from "./rig-form.js";
import { TextBox } from "./text-box.js";

/** What tells one picture from another. */
const LOOKS = ["mechanism.kind", "motors.kind", "sensor.kind"] as const;

interface Props {
  text: string;
  reading: Reading;
  presets: PresetName[];
  /** Whether the text differs from the file's. */
  unsaved: boolean;
  onChange: (text: string) => void;
}

export function Editor({ text, reading, presets, unsaved, onChange }: Props): VNode {
  const { board, loose, problem } = reading;
  const empty = text.trim() === "";
  // A text that cannot be a form stays in view once it has been mended, so as not to vanish under the cursor.
  const [prefersText, preferText] = useState(false);
  const showsText = prefersText || (!loose && !empty);
  const [offered, offer] = useState<PresetName>();
  const texts = useMemo(
    () => new Map(presets.map((name) => [name, formatRigFile(presetFor(name, board))])),
    [presets, board],
  );
  const chosen = presets.find((name) =>
    LOOKS.every((key) => presetFor(name, board)[key] === loose?.settings[key]),
  );

  function startFrom(name: PresetName): void {
    offer(undefined);
    onChange(texts.get(name) ?? text);
  }
  const hasOwnWork = unsaved && !empty && ![...texts.values()].includes(text);

  return (
    <>
      <p>
        {empty
          ? "Choose the rig that is nearest to yours."
          : "Make the settings below match your rig. Another picture starts them afresh."}
      </p>
      <Pictures presets={presets} chosen={chosen} onChoose={hasOwnWork ? offer : startFrom} />
      {offered && (
        <div
          id="replace-edits"
          class="notice warning"
          role="alert"
          ref={(box) => box?.scrollIntoView({ block: "nearest" })}
        >
          Start again from {PRESET_WORDS[offered]}? Your unsaved changes would be lost.
          <div class="row">
            <Button id="keep-edits" primary onClick={() => offer(undefined)}>
              Keep my changes
            </Button>
            <Button id="start-again" onClick={() => startFrom(offered)}>
              Start again
            </Button>
          </div>
        </div>
      )}
      <div class="views" role="group" aria-label="Show the rig file as">
        <button
          id="show-form"
          aria-pressed={!showsText}
          disabled={!loose && !empty}
          onClick={() => preferText(false)}
        >
          Form
        </button>
        <button id="show-text" aria-pressed={showsText} onClick={() => preferText(true)}>
          Text
        </button>
      </div>
      {showsText ? (
        <TextBox
          text={text}
          wrongLine={problem?.line}
          onInput={(typed) => {
            preferText(true);
            onChange(typed);
          }}
        />
      ) : (
        loose && (
          <RigForm
            reading={reading}
            file={loose}
            onChange={(key, value) => {
              offer(undefined);
              onChange(editRigFile(text, key, value, reading));
            }}
          />
        )
      )}
      {problem && !empty && (showsText || !problem.key) && (
        <p id="rig-file-problem" class="wrong" tabIndex={-1}>
          {problem.line && `Line ${problem.line}${showsText ? "" : " of the text"}: `}
          <Words text={problem.text} />
        </p>
      )}
    </>
  );
}
