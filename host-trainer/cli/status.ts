import type { Command } from "commander";
import { STORES } from "../../shared/blob.js";
import type { RigLink } from "../link/rig-link.js";
import { BALL_WORDS, problemWords } from "../link/words.js";
import { blobId } from "../procedures/flash.js";
import { examples } from "./arguments.js";
import { alignColumns, printResult } from "./output.js";
import { addPortFlag, type PortFlags, withRig } from "./port.js";

export function define(command: Command): void {
  addPortFlag(command)
    .description("show the rig's mode, its fault, and what blocks tracking")
    .addHelpText("after", examples("ballplate status", "ballplate status --port /dev/ttyACM0 --json"))
    .action((flags: PortFlags) => withRig(flags, (link, { name }) => report(link, name, flags)));
}

async function report(link: RigLink, port: string, flags: PortFlags): Promise<void> {
  const status = await link.status();
  const idOf = (blob: Uint8Array | undefined): string | null => (blob ? blobId(blob) : null);
  const stored: Record<string, string | null> = {};
  for (const store of STORES) stored[store] = idOf(await link.read(store));
  stored.previousGains = idOf(await link.read("gains", "previous"));

  const rows = {
    Rig: `${port}: firmware ${status.firmware} on ${status.board}`,
    Mode: status.fault === "none" ? status.mode : `fault (${status.fault})`,
    Path: status.path,
    Ball: BALL_WORDS[status.ball],
    Settings: stored.settings ?? "none",
    Gains: `${stored.gains ?? "none"}${stored.previousGains ? ` (previous: ${stored.previousGains})` : ""}`,
    Waypoints: stored.waypoints ?? "none",
    "Missed steps": String(status.missedSteps),
  };
  const problem = problemWords(status);
  printResult(flags, { port, ...status, stored, problem }, [
    ...alignColumns(Object.entries(rows)),
    ...(problem ? [problem] : []),
  ]);
}
