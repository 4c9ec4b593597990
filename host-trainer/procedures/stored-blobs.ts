// A store that was read from the rig may be empty, or damaged.
import { blobId } from "./flash.js";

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
