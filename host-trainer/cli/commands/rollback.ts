import type { Command } from "commander";
import { RigError } from "../../errors.js";
import { checkGainsMatch } from "../../procedures/match-checks.js";
import { blobId, flashBlob } from "../../procedures/flash.js";
import { storedGains } from "../../procedures/stored-gains.js";
import { examples } from "../arguments.js";
import { printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";

export function define(command: Command): void {
  addPortFlag(command)
    .description("return to the previous gains; a second rollback undoes the first")
    .addHelpText("after", examples("ballplate rollback"))
    .action(run);
}

async function run(flags: PortFlags): Promise<void> {
  const id = await withRig(flags, async (link) => {
    const previous = await link.read("gains", "previous");
    if (!previous)
      throw new RigError("The rig has no previous gains. Use `ballplate flash` with a gains file.");
    checkGainsMatch(storedGains(previous), await link.settings(), "The previous gains");
    await flashBlob(link, "gains", previous);
    return blobId(previous);
  });
  printResult(flags, { gains: id }, [
    `The rig is back on its previous gains (${id}), read back and verified.`,
  ]);
}
