import type { Store } from "../../shared/blob.js";
import { sameBytes, toHex } from "../bytes.js";
import { action, ifOffered } from "../controls.js";
import { BallplateError, RigError } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";
import { Refusal } from "../link/words.js";

/** A short name for a blob: its checksum in hexadecimal. */
export function blobId(blob: Uint8Array): string {
  return toHex(blob.subarray(-4).toReversed());
}

/**
 * Stores a blob on the rig and reads it back. The rig switches in one step, at the commit, so whatever
 * fails it holds the old set or the new, whole. The error says which, and so does any later error of the same job.
 */
export async function flashBlob(
  link: RigLink,
  store: Store | "show",
  blob: Uint8Array,
  onProgress?: (share: number) => void,
): Promise<void> {
  const isShow = store === "show";
  const old = `The rig still has its old ${store}.`;
  const fail = (error: unknown, outcome: string): never => {
    throw error instanceof BallplateError ? error.add(outcome) : error;
  };

  await (isShow ? link.sendShow(blob, onProgress) : link.send(blob)).catch((error: unknown) =>
    fail(error, old),
  );
  let outcome = `The rig has stored the new ${store}, but ${isShow ? "it" : "they"} could not be read back.`;
  await link.commit(store, blob, true).catch((error: unknown) => {
    if (error instanceof Refusal || !(error instanceof RigError)) fail(error, old);
    outcome =
      `The line failed just as the rig was told to switch, so it has either its old ${store} or the new, whole.` +
      ifOffered(` To tell which, ${action("status")}: it shows ${blobId(blob)} for the new.`);
  });
  // The rig has checked a show's checksum against its flash, and reading it all would take as long again.
  const stored = await (isShow ? link.showChecksum() : link.read(store)).catch((error: unknown) =>
    fail(error, outcome),
  );
  if (!sameBytes(stored, isShow ? blob.subarray(-4) : blob)) {
    throw new RigError(`The new ${store} did not read back. ${old} Try again.`, { code: "storage-failed" });
  }
  if (isShow) link.session.showBlob = blob;
  link.job.stored.add(store);
}
