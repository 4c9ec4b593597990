// Storing from the page, which needs the motors off.
import type { Settings } from "../../shared/settings.js";
import type { Show } from "../../shared/show.js";
import type { RigLink } from "../link/rig-link.js";
import { overtakenByStop } from "../link/rig-session.js";
import { encodeShow } from "../link/show-blob.js";
import { motorsAreOn } from "../link/telemetry.js";
import { stopGently } from "../procedures/ball-keeping.js";
import { flashBlob } from "../procedures/flash.js";
import type { PageJob } from "./job.js";
import type { RigWatch } from "./watch.js";

/** Lets the rig go on while `prepare` works out what to store, which may fail. Then it turns the motors off. */
export async function stopAfter<Value>(
  link: RigLink,
  watch: RigWatch,
  settings: Settings,
  prepare: () => Promise<Value>,
): Promise<Value> {
  const wasOn = motorsAreOn(watch.status);
  const value = await prepare();
  // The rig's own button or a fault has stopped it meanwhile.
  if (wasOn && !motorsAreOn(await link.checkHealth())) throw overtakenByStop();
  await stopGently(link, settings);
  return value;
}

/** Stores a show that has been checked. A full one takes many seconds, in which the page stays live. */
export function storeChecked(link: RigLink, job: PageJob, show: Show): Promise<void> {
  job.say("Storing it on the rig. The motors are off meanwhile.");
  return flashBlob(link, "show", encodeShow(show), (share) => {
    job.view.share = share;
    // A line that has failed fails the storing too.
    link.session.beat().catch(() => undefined);
  });
}
