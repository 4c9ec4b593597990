import type { Command } from "commander";
import { Interrupted } from "../../errors.js";
import { DEFAULT_RIG_FILE } from "../../files/rig-file.js";
import { monitor } from "../../monitor/monitor.js";
import { channelName } from "../../node/local-channel.js";
import type { OpenSession } from "../../node/open-session.js";
import { cameraFile } from "../../text/rig-files.js";
import { examples, numberIn } from "../arguments.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, withSession } from "../port.js";

interface Flags extends PortFlags {
  listen?: number;
  rig: string;
}

export function define(command: Command): void {
  addPortFlag(command)
    .description(
      "serve the live page, which checks, calibrates and teaches the rig, and lets you play with it",
    )
    .option(
      "--listen <TCP_PORT>",
      "the page's port on this computer (default: the same one each time for this rig, if it is free)",
      numberIn(0, 65535, "whole number"),
    )
    .option("--rig <FILE>", "the rig file that the page edits", DEFAULT_RIG_FILE)
    .addHelpText("after", examples("ballplate monitor", "ballplate monitor --port sim --listen 8080"))
    .action(run);
}

async function run(flags: Flags): Promise<void> {
  async function serve(rig: OpenSession, { signal }: AbortController): Promise<never> {
    const { session, sim, identity, board } = rig;
    const tracker = await rig.openCamera({ need: "standby" });
    return monitor(session, {
      rigName: session.transport.name,
      rigId: identity && channelName(identity),
      listen: flags.listen,
      rigFile: flags.rig,
      sim,
      tracker,
      video: rig.video,
      cameraFile: cameraFile(sim !== undefined),
      signal,
      onListening(url) {
        printResult(flags, { url }, [`The live page is at ${url}`]);
        printNote(
          board === "pico"
            ? "Ctrl-C closes the page. A path goes on, unless the rig's camera is on this computer."
            : "Ctrl-C closes the page, and turns the motors off.",
        );
      },
    });
  }
  try {
    await withSession(flags, serve, { stays: true, sim: { paced: true, blank: true } });
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}
