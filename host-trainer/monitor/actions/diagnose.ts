import { diagnoseRun } from "../diagnose-run.js";
import type { LiveRig } from "../live-rig.js";
import type { Actions } from "./action.js";

export function diagnoseActions(rig: LiveRig, publish: (html: string) => string): Actions {
  return {
    async "/diagnose"() {
      const { tone, title, lines, reportHtml } = await diagnoseRun(rig);
      return { tone, title, lines, report: publish(reportHtml) };
    },
  };
}
