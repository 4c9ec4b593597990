import type { Command } from "commander";
import { Interrupted } from "../errors.js";
import { monitor } from "../monitor/monitor.js";
import { examples, numberIn } from "./arguments.js";
import { printNote, printResult } from "./output.js";
import { addPortFlag, type PortFlags, withRig } from "./port.js";

export function define(command: Command): void {
  addPortFlag(command)
    .description("serve a live page of the rig, with a path picker and a stop button")
    .option(
      "--listen <TCP_PORT>",
      "the page's port on this computer (default: any free one)",
      numberIn(0, 65535, "whole number"),
    )
    .addHelpText("after", examples("ballplate monitor", "ballplate monitor --port sim --listen 8080"))
    .action(run);
}

async function run(flags: PortFlags & { listen?: number }): Promise<void> {
  const onListening = (url: string): void => {
    printResult(flags, { url }, [`The live page is at ${url}`]);
    printNote("Ctrl-C closes the page, and leaves the rig as it is.");
  };
  try {
    await withRig(
      flags,
      (link, { name }) => monitor(link, { rigName: name, listen: flags.listen ?? 0, onListening }),
      {
        paced: true,
      },
    );
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}
