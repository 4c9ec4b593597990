// What the page makes of a rig file's text. It runs the checks that saving runs, so a problem shows as it is typed.
import type { BoardKind } from "../../../../shared/parts.js";
import type { Settings } from "../../../../shared/settings.js";
import { wordFor } from "../../../controls.js";
import type { PinRules } from "../../../files/pins/advice.js";
import { BOARD_PINS } from "../../../files/pins/boards.js";
import { PICO_PINS } from "../../../files/pins/pico.js";
import { boardKindOf } from "../../../files/rig-boards.js";
import { type LooseRigFile, readLoosely } from "../../../files/rig-edit.js";
import { BadRigFile, parseRigFile } from "../../../files/rig-format.js";
import { lineOfKey } from "../../../files/yaml-edit.js";
import { PAGE_CONTROLS } from "../../../monitor/controls.js";
import { settingsOn } from "../../../procedures/rig-file-checks.js";
import { type FormKey, isFormKey } from "./words.js";

export interface Problem {
  /** A sentence, in the file's own terms. */
  text: string;
  /** The field and the line that it is about, as far as it has them. */
  key?: FormKey;
  line?: number;
}

export interface Reading {
  board: BoardKind;
  rules: PinRules;
  /** What the form shows. A text that is not YAML has none. */
  loose?: LooseRigFile;
  /** One or the other. */
  settings?: Settings;
  problem?: Problem;
}

export function readRigText(text: string, boardName: string): Reading {
  const board = boardKindOf(boardName);
  const loose = readLoosely(text, board);
  const reading = { board, rules: BOARD_PINS.get(boardName) ?? PICO_PINS, loose };
  try {
    return { ...reading, settings: settingsOn(boardName, parseRigFile(text, "", board), "") };
  } catch (error) {
    if (!(error instanceof BadRigFile)) throw error;
    const [named] = error.reason.split(" ");
    const key = [named, `${named}1`].find(isFormKey);
    const words = wordFor(PAGE_CONTROLS, error.reason)
      .replace(/^it(?=s? )/, "It")
      .replace(/^by /, "By ");
    const line = error.line ?? (loose && lineOfKey(text, key ?? named));
    return { ...reading, problem: { text: `${words}.`, key, line } };
  }
}
