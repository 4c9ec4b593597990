// What the page says when the file is not what the rig uses, or not what is being edited.
import type { VNode } from "preact";
import { applies } from "../../../../shared/parts.js";
import type { Settings } from "../../../../shared/settings.js";
import type { Conflict } from "../../../files/merge-lines.js";
import { changedKeys } from "../../../files/rig-changes.js";
import type { RigFileView } from "../../../monitor/rig-file-view.js";
import { Button, Words } from "../parts.js";
import { valueWords } from "./amounts.js";
import type { Reading } from "./reading.js";
import { isFormKey, nameOf } from "./words.js";

interface MismatchProps {
  file: RigFileView["rigFile"];
  reading: Reading;
  inUse: Settings;
  /** Why the file cannot be used now. */
  reason?: string;
  onUse: () => void;
}

export function Mismatch({
  file,
  reading: { settings, problem },
  inUse,
  reason,
  onUse,
}: MismatchProps): VNode | null {
  if (!settings) {
    return (
      <p id="file-differs" class="notice bad">
        {file.path} cannot be used. Edit it before you calibrate. {problem?.line && `Line ${problem.line}: `}
        <Words text={problem?.text ?? ""} />
      </p>
    );
  }
  const changed = changedKeys(settings, inUse).filter(isFormKey);
  if (changed.length === 0) return null;
  return (
    <div id="file-differs" class="notice warning">
      {file.path} differs from what the rig uses. Calibrate would use{" "}
      {file.setAside ? "the rig's settings" : "the file"}.
      <ul>
        {changed
          .filter((key) => applies(key, settings) && applies(key, inUse))
          .map((key) => (
            <li>
              {nameOf(key, settings)}: {valueWords(key, settings)} in the file, {valueWords(key, inUse)} on
              the rig
            </li>
          ))}
      </ul>
      <Button id="use-file" reason={reason} onClick={onUse}>
        Use {file.path} now
      </Button>
    </div>
  );
}

interface ConflictProps {
  path: string;
  conflicts: Conflict[];
  onChoose: (winner: keyof Conflict) => void;
}

export function Conflicts({ path, conflicts, onChoose }: ConflictProps): VNode {
  const onlyIn = (side: keyof Conflict, other: keyof Conflict): string =>
    conflicts.flatMap((lines) => lines[side].filter((line) => !lines[other].includes(line))).join("\n") ||
    "(no such lines)";
  return (
    <div id="conflict" class="notice warning" role="alert">
      {path} was changed outside this page, on lines that you have changed too. Which should stay? All other
      changes are kept.
      <h3>In the file</h3>
      <pre>{onlyIn("theirs", "mine")}</pre>
      <h3>On this page</h3>
      <pre>{onlyIn("mine", "theirs")}</pre>
      <div class="row">
        <Button id="keep-theirs" onClick={() => onChoose("theirs")}>
          Keep the file's
        </Button>
        <Button id="keep-mine" onClick={() => onChoose("mine")}>
          Keep mine
        </Button>
      </div>
    </div>
  );
}
