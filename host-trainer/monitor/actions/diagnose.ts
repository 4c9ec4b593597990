import { diagnoseRun } from "../diagnose-run.js";
import type { Outcome } from "../events.js";
import type { LiveRig } from "../live-rig.js";
import { FACTS } from "../rig-facts.js";
import type { Actions } from "./action.js";

export function diagnoseActions(rig: LiveRig): Actions {
  let underWay: Promise<Outcome> | undefined;
  async function diagnose(): Promise<Outcome> {
    // The rig may be changed while the run is looked at.
    const { facts } = rig;
    rig.diagnosing = true;
    return rig.results.keep("diagnose", { ...(await diagnoseRun(rig)), restsOn: FACTS }, facts);
  }
  return {
    // A second request gets the answer of the one that is under way.
    "/diagnose": () =>
      (underWay ??= diagnose().finally(() => {
        underWay = undefined;
        rig.diagnosing = false;
      })),
  };
}
