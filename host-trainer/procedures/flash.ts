import type { Store } from "../../shared/blob.js";
import { messageOf, RigError } from "../errors.js";
import { Refusal } from "../link/connection.js";
import type { RigLink } from "../link/rig-link.js";

/** A short name for a blob: its checksum in hexadecimal. */
export function blobId(blob: Uint8Array): string {
  return Buffer.from(blob.subarray(-4)).reverse().toString("hex");
}

export function sameBlob(a: Uint8Array | undefined, b: Uint8Array): boolean {
  return a !== undefined && Buffer.compare(a, b) === 0;
}

/**
 * Stores a blob on the rig and reads it back. The rig switches in one step, at the commit, so whatever
 * fails it holds the old set or the new, whole. The error says which.
 */
export async function flashBlob(link: RigLink, store: Store, blob: Uint8Array): Promise<void> {
  const old = `The rig still has its old ${store}.`;
  const fail = (error: unknown, outcome: string): never => {
    throw error instanceof RigError ? new RigError(`${messageOf(error)} ${outcome}`) : error;
  };

  await link.send(blob).catch((error: unknown) => fail(error, old));
  let outcome = `The rig has stored the new ${store}, but they could not be read back.`;
  await link.commit(store, blob, true).catch((error: unknown) => {
    if (error instanceof Refusal || !(error instanceof RigError)) fail(error, old);
    outcome =
      `The line failed just as the rig was told to switch, so it has either its old ${store} or the new, whole. ` +
      `\`ballplate status\` shows ${blobId(blob)} for the new.`;
  });
  const stored = await link.read(store).catch((error: unknown) => fail(error, outcome));
  if (!sameBlob(stored, blob)) throw new RigError(`The new ${store} did not read back. ${old} Try again.`);
}
