// What a blob that was read from the rig holds.
import { decodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { Refusal } from "../link/connection.js";
import { blobId } from "./flash.js";

/** Throws the rig's own refusal, unless there are gains that can be read. */
export function storedGains(blob: Uint8Array | undefined): Gains {
  if (!blob) throw new Refusal("no-gains");
  try {
    return decodeGains(blob);
  } catch {
    throw new Refusal("corrupt-gains");
  }
}

/** What cannot be read is as good as missing. The rig's status says what is wrong with it. */
export function unlessDamaged<Value>(
  blob: Uint8Array | undefined,
  decode: (blob: Uint8Array) => Value,
): Value | undefined {
  try {
    return blob && decode(blob);
  } catch {
    return undefined;
  }
}

/** For a result: the blob's ID, or null if the store is empty. */
export function storedId(blob: Uint8Array | undefined): string | null {
  return blob ? blobId(blob) : null;
}
