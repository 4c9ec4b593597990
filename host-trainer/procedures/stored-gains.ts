import { decodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { Refusal } from "../link/words.js";

/** The gains in a blob that was read from the rig. */
export function storedGains(blob: Uint8Array | undefined): Gains {
  if (!blob) throw new Refusal("no-gains");
  try {
    return decodeGains(blob);
  } catch {
    throw new Refusal("corrupt-gains");
  }
}
