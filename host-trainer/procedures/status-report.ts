import { type Store, STORES } from "../../shared/blob.js";
import { decodeGains } from "../../shared/gains-blob.js";
import { type Axis, steeredAxes } from "../../shared/gains.js";
import type { LearningStatus } from "../../shared/protocol.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import { isRefusal, LEARNING_REFUSAL_WORDS } from "../link/learning-words.js";
import type { RigLink } from "../link/rig-link.js";
import type { History, Status } from "../link/telemetry.js";
import { problemWords } from "../link/words.js";
import { storedId, unlessDamaged } from "./stored-blobs.js";
import { describeTuning } from "./tuning.js";

/** All that a rig can tell about itself. `status --json` prints it. */
export interface StatusReport extends Status, History {
  port: string;
  learning?: LearningStatus & { reason?: string };
  /** The IDs of the blobs. */
  stored: Record<Store | "previousGains", string | null> & { show?: string | null };
  feel?: string;
  onlyAxis?: Axis;
  /** What keeps the rig from tracking, and the way out. */
  problem?: string;
}

/** The one axis that a blob's gains steer, if so. */
export function onlyAxisIn(blob: Uint8Array | undefined): Axis | undefined {
  const gains = unlessDamaged(blob, decodeGains);
  const axes = gains ? steeredAxes(gains) : [];
  return axes.length === 1 ? axes[0] : undefined;
}

export async function statusReport(link: RigLink, status: Status): Promise<StatusReport> {
  const history = await link.history();
  const blobs: Partial<Record<Store, Uint8Array>> = {};
  for (const store of STORES) blobs[store] = await link.read(store);
  const settings = unlessDamaged(blobs.settings, decodeSettings);
  const { learning } = status;
  return {
    port: link.session.transport.name,
    ...status,
    ...history,
    learning: learning && {
      ...learning,
      reason: isRefusal(learning.outcome) ? LEARNING_REFUSAL_WORDS[learning.outcome] : undefined,
    },
    stored: {
      gains: storedId(blobs.gains),
      settings: storedId(blobs.settings),
      waypoints: storedId(blobs.waypoints),
      previousGains: storedId(await link.read("gains", "previous")),
      show: storedId(await link.showChecksum()),
    },
    feel: settings && describeTuning(settings),
    onlyAxis: onlyAxisIn(blobs.gains),
    problem: problemWords(status),
  };
}
