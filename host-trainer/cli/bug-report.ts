import { jsonFor, wordFor } from "../controls.js";
import { packageVersion } from "../files/package.js";
import type { RigLink } from "../link/rig-link.js";
import { statusReport } from "../procedures/status-report.js";
import { CLI_CONTROLS } from "./controls.js";
import { statusLines } from "./status-lines.js";

/** The versions, the status and the last fault: first to be read, then in full. */
export async function bugReport(link: RigLink): Promise<string> {
  const report = await statusReport(link, await link.status());
  return [
    `ballplate ${packageVersion()}, with Node.js ${process.versions.node} on ${process.platform} ${process.arch}`,
    `Written at ${new Date().toISOString()}`,
    "",
    ...statusLines(report).map((line) => wordFor(CLI_CONTROLS, line)),
    "",
    jsonFor(CLI_CONTROLS, report, 2),
    "",
  ].join("\n");
}
