import { packageVersion } from "../files/package.js";
import type { RigLink } from "../link/rig-link.js";
import { statusReport } from "./status-report.js";

/** The versions, the status and the last fault: first to be read, then in full. */
export async function bugReport(link: RigLink, port: string): Promise<string> {
  const { result, lines } = await statusReport(link, await link.status(), port);
  return [
    `ballplate ${packageVersion()}, with Node.js ${process.versions.node} on ${process.platform} ${process.arch}`,
    `Written at ${new Date().toISOString()}`,
    "",
    ...lines,
    "",
    JSON.stringify(result, undefined, 2),
    "",
  ].join("\n");
}
