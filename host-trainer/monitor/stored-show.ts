import type { Show } from "../../shared/show.js";
import { sameBytes } from "../bytes.js";
import { BallplateError } from "../errors.js";
import { RigLink } from "../link/rig-link.js";
import type { RigSession } from "../link/rig-session.js";
import { oldFirmwareError } from "../link/words.js";
import { blobId } from "../procedures/flash.js";
import { readShow } from "../procedures/show.js";
import { EMPTY_SHOW } from "../procedures/show-rules.js";
import type { VersionedShow } from "./events.js";

/** The rig's drawings and show, as far as the page knows them. */
export class StoredShow {
  /** Missing until it has been read. */
  value: VersionedShow | undefined;
  /** Why it cannot be read, and the cure. */
  problem: string | undefined;
  #reading = false;

  /** Quick enough for a job: a show that would have to be read whole is left to `readIfUnknown`. */
  async reload(link: RigLink): Promise<void> {
    if (!link.can.show) {
      this.problem = oldFirmwareError("drawings and shows").text;
      return;
    }
    const checksum = await link.showChecksum();
    if (!checksum) this.#take(EMPTY_SHOW);
    else if (sameBytes(link.session.showBlob?.subarray(-checksum.length), checksum)) await this.#read(link);
    else this.value = this.problem = undefined;
  }

  /** A full show takes many seconds to read. So this is no job, which a stop or a run would have to wait for. */
  readIfUnknown(session: RigSession): void {
    if (this.value || this.problem || this.#reading) return;
    this.#reading = true;
    this.#read(new RigLink(session))
      // The next call tries again, and a line that stays dead ends the monitor.
      .catch(() => undefined)
      .finally(() => (this.#reading = false));
  }

  async #read(link: RigLink): Promise<void> {
    try {
      this.#take(await readShow(link), link.session.showBlob);
    } catch (error) {
      if (!(error instanceof BallplateError && error.code === "wrong-version")) throw error;
      this.problem = error.text;
    }
  }

  #take(show: Show, blob?: Uint8Array): void {
    this.value = { ...show, version: blob && show !== EMPTY_SHOW ? blobId(blob) : "none" };
    this.problem = undefined;
  }
}
