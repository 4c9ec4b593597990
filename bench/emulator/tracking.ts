import type { Gains } from "../../shared/gains.js";
import { encodeGains } from "../../shared/gains-blob.js";
import type { PathName } from "../../shared/paths.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { RigLink } from "../../host-trainer/link/rig-link.js";
import type { Transport } from "../../host-trainer/link/transport.js";
import { flashBlob } from "../../host-trainer/procedures/flash.js";
import { followPath } from "../../host-trainer/procedures/follow.js";
import { stepsIn, waitUntil } from "../../host-trainer/procedures/wait.js";
import type { Run } from "../../host-trainer/run.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";
import { trueSettings } from "../../host-trainer/simulator/true-settings.js";

export const TRACKING_SECONDS = 30;

/** Stores settings and gains over the link, restarts the rig, and follows a path with the stream on. */
export async function storeRestartAndTrack(
  transport: Transport,
  restart: () => void,
  model: RigModel,
  gains: Gains,
  path: PathName = "rectangle",
): Promise<Run> {
  const settings = trueSettings(model);
  const link = await RigLink.open(transport);
  await flashBlob(link, "settings", encodeSettings(settings));
  await flashBlob(link, "gains", encodeGains(gains));
  restart();
  const options = { path, seconds: TRACKING_SECONDS, cost: model.cost };
  return followPath(await RigLink.open(transport), settings, gains, options);
}

/** As the live page does: moves the target in every step for some seconds, and asks for the status in between. */
export function dragTarget(link: RigLink, settings: Settings): Promise<void> {
  return link.stoppingAfter(async () => {
    await link.track([0, 0], false);
    await waitUntil(link, settings, ({ onPath }) => onPath, { seconds: 0, limit: 45 });
    for (let left = stepsIn(3, settings); left > 0; left--) {
      await link.aim(0.03 * Math.cos(left / 20), 0.03 * Math.sin(left / 20));
      if (left % 2) await link.status();
      await link.nextActiveSample();
    }
  });
}
