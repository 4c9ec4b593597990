import { decodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { withTuning } from "../../shared/learning/feel.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { decodeWaypoints, type Waypoint } from "../../shared/waypoints.js";
import { boardKindOf, presetsFor } from "../files/rig-boards.js";
import { formatRigFile } from "../files/rig-file.js";
import { unlessDamaged } from "../procedures/stored-blobs.js";
import type { RigLink } from "../link/rig-link.js";
import { withoutCalibration } from "../procedures/match-checks.js";
import { DiskFile } from "./disk-file.js";
import type { RigFileView } from "./rig-file-view.js";
import { StoredShow } from "./stored-show.js";

/** What the rig has stored, and the rig file that describes it. */
export class RigContents {
  stored: Settings | undefined;
  /** A rig file's settings that are on trial, until a calibration stores them. */
  draft: Settings | undefined;
  gains: Gains | undefined;
  waypoints: Waypoint[] | undefined;
  readonly show = new StoredShow();
  readonly file: DiskFile;
  /** As the rig's status names it. */
  readonly #boardName: string;
  /** The version of the file that the user has turned down, in favour of what the rig has stored. */
  setAside: string | undefined;
  /** Stands in for a file that is not there. */
  #storedText = "";
  readonly #presets: RigFileView["presets"];

  constructor(path: string, boardName: string) {
    this.#presets = presetsFor(boardKindOf(boardName));
    this.#boardName = boardName;
    this.file = new DiskFile(path);
  }

  get view(): RigFileView {
    const { path, id } = this.file;
    const { text = this.#storedText, exists, version, unreadable } = this.file.recent();
    return {
      rigFile: { path, id, text, exists, version, unreadable, setAside: version === this.setAside },
      presets: this.#presets,
      boardName: this.#boardName,
    };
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
    await this.show.reload(link);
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
      // A file that named the feel would bring it back after the next change.
      this.#storedText = stored
        ? formatRigFile(withTuning(withoutCalibration(stored), { feel: "normal" }))
        : "";
    }
  }
}
