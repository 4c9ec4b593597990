// Reading and storing a rig's drawings and show.
import type { Show } from "../../shared/show.js";
import { decodeWaypoints } from "../../shared/waypoints.js";
import { action } from "../controls.js";
import { messageOf, RigError } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";
import { decodeShow, encodeShow } from "../link/show-blob.js";
import { blobId, flashBlob } from "./flash.js";
import { checkDrawings, checkSteps, EMPTY_SHOW, type Stage } from "./show-rules.js";
import { unlessDamaged } from "./stored-blobs.js";

/** An empty one, if the rig has none, has lost it, or has firmware that knows no shows. */
export async function readShow(link: RigLink): Promise<Show> {
  const blob = await link.readShow();
  try {
    return blob ? decodeShow(blob) : EMPTY_SHOW;
  } catch (error) {
    // The rig has found it whole, so it must not be taken for missing, and written over.
    throw new RigError(
      `The rig's show cannot be read: ${messageOf(error)}. Update ballplate, and ${action("firmware")}.`,
      {
        code: "wrong-version",
      },
    );
  }
}

/** The rig's settings and waypoints, with these drawings. */
export async function stageOf(link: RigLink, { drawings }: Pick<Show, "drawings">): Promise<Stage> {
  const settings = await link.settings();
  return { settings, drawings, waypoints: unlessDamaged(await link.read("waypoints"), decodeWaypoints) };
}

/** Throws unless a rig can store this show, and play it as it is written. Gives its blob. */
export function checkedShow(show: Show, stage: Omit<Stage, "drawings">): Uint8Array {
  checkDrawings(show.drawings);
  checkSteps(show.steps, { ...stage, drawings: show.drawings });
  return encodeShow(show);
}

/** Checks a show, stores it in place of the rig's, and gives its ID. The motors must be off. */
export async function storeShow(
  link: RigLink,
  show: Show,
  onProgress?: (share: number) => void,
): Promise<string> {
  link.checkShows();
  const blob = checkedShow(show, await stageOf(link, show));
  await flashBlob(link, "show", blob, onProgress);
  return blobId(blob);
}
