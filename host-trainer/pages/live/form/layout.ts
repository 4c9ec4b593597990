// Which settings the form shows for a rig, and where.
import { applies, type BoardKind } from "../../../../shared/parts.js";
import { SETTING_KEYS, SETTINGS, type Settings } from "../../../../shared/settings.js";
import { boardProblem, defaultsFor } from "../../../files/rig-boards.js";
import { type FormKey, isFormKey, LABELS, type Stem, stemOf } from "./words.js";

/** Each heading, and the sections of the file that come under it. */
const HEADINGS = {
  Plate: ["board", "plate"],
  Sensor: ["sensor", "camera", "touch"],
  Motors: ["mechanism", "motors", "servos", "steppers", "encoders"],
  Limits: ["limits"],
  Switches: ["panel"],
  Running: ["loop", "tilt", "tuning"],
};

/** The hardware is essential, but for what is nearly always as the nearest rig has it. So is what guards it. */
const SELDOM_CHANGED: readonly Stem[] = ["camera.baud", "motors.hz", "steppers.enableLevel"];
const GUARDS: readonly Stem[] = ["limits.angle", "limits.current", "panel.stopPin", "panel.buttonPin"];

function isEssential(key: FormKey): boolean {
  const stem = stemOf(key);
  return SETTINGS[key].role === "hardware" ? !SELDOM_CHANGED.includes(stem) : GUARDS.includes(stem);
}

/** Those that the board can do. */
export function choicesOn(board: BoardKind, key: FormKey): readonly (string | boolean)[] {
  const setting = SETTINGS[key];
  if (!("choices" in setting)) return [];
  if (key === "board.kind") return [board];
  if (key === "camera.kind" && board !== "pico") return ["host"];
  const usual = defaultsFor("servo", board);
  return setting.choices.filter((choice) => !boardProblem({ ...usual, [key]: choice }, board));
}

export interface Group {
  heading: string;
  /** Each is one setting, or the same setting of each motor. */
  rows: FormKey[][];
}

/** What applies and leaves a choice. The `wrong` settings are shown whatever they are, so that they can be put right. */
export function layOut(
  settings: Settings,
  board: BoardKind,
  wrong: readonly FormKey[],
): { essential: Group[]; more: Group[] } {
  const shown = SETTING_KEYS.filter(isFormKey).filter(
    (key) => wrong.includes(key) || (applies(key, settings) && choicesOn(board, key).length !== 1),
  );
  const groups = (keys: FormKey[]): Group[] =>
    Object.entries(HEADINGS)
      .map(([heading, sections]) => ({
        heading,
        rows: Object.keys(LABELS)
          .filter((stem) => sections.includes(stem.split(".")[0]))
          .map((stem) => keys.filter((key) => stemOf(key) === stem))
          .filter((row) => row.length > 0),
      }))
      .filter(({ rows }) => rows.length > 0);
  return {
    essential: groups(shown.filter(isEssential)),
    more: groups(shown.filter((key) => !isEssential(key))),
  };
}
