import { existsSync } from "node:fs";
import { decodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { withTuning } from "../../shared/learning/feel.js";
import type { BoardKind } from "../../shared/parts.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { decodeWaypoints, type Waypoint } from "../../shared/waypoints.js";
import { wordFor } from "../controls.js";
import { BallplateError } from "../errors.js";
import { presetsFor } from "../files/rig-boards.js";
import { formatRigFile } from "../files/rig-file.js";
import { unlessDamaged } from "../procedures/stored-blobs.js";
import { readText } from "../text/read.js";
import type { RigLink } from "../link/rig-link.js";
import { withoutCalibration } from "../procedures/match-checks.js";
import { PAGE_CONTROLS } from "./controls.js";
import type { RigFileView } from "./rig-file-view.js";

/** What the rig has stored, and the rig file that describes it. */
export class RigContents {
  stored: Settings | undefined;
  /** A rig file's settings that are on trial, until a calibration stores them. */
  draft: Settings | undefined;
  gains: Gains | undefined;
  waypoints: Waypoint[] | undefined;
  rigFile: RigFileView["rigFile"];
  readonly #presets: RigFileView["presets"];

  constructor(path: string, board: BoardKind) {
    this.#presets = presetsFor(board);
    this.rigFile = { path, text: "", exists: false };
  }

  get view(): RigFileView {
    return { rigFile: this.rigFile, presets: this.#presets };
  }

  get settings(): Settings | undefined {
    return this.draft ?? this.stored;
  }

  /**
   * Reads it all again, and puts `draft` on trial, which a procedure may have ended. The page is shown none of it until
   * it is true of the rig.
   */
  async reload(link: RigLink, draft: Settings | undefined): Promise<void> {
    const stored = await link.settingsIfAny();
    const [gains, waypoints] = [await link.read("gains"), await link.read("waypoints")];
    let tried: Settings | undefined;
    try {
      if (draft) {
        await link.stop();
        await link.tryOut("settings", encodeSettings(draft));
        tried = draft;
      }
    } finally {
      this.stored = stored;
      this.draft = tried;
      this.gains = unlessDamaged(gains, decodeGains);
      this.waypoints = unlessDamaged(waypoints, decodeWaypoints);
      this.#readRigFile();
    }
  }

  #readRigFile(): void {
    const { path } = this.rigFile;
    const exists = existsSync(path);
    // A file that named the feel would bring it back after the next change.
    let text = this.stored
      ? formatRigFile(withTuning(withoutCalibration(this.stored), { feel: "normal" }))
      : "";
    try {
      if (exists) text = readText(path, "rig file");
    } catch (error) {
      if (!(error instanceof BallplateError)) throw error;
      text = `# ${wordFor(PAGE_CONTROLS, error.text)}\n`;
    }
    this.rigFile = { path, text, exists };
  }
}
