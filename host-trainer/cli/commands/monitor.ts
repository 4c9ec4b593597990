import type { Command } from "commander";
import { Interrupted, RigError } from "../../errors.js";
import { DEFAULT_RIG_FILE } from "../../files/rig-file.js";
import { simFile } from "../../text/rig-files.js";
import type { CameraFeed } from "../../link/camera-feed.js";
import { channelName } from "../../link/channel.js";
import { portIdentity, simIdentity } from "../../link/rig-identity.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Status } from "../../link/telemetry.js";
import type { Transport } from "../../link/transport.js";
import { monitor } from "../../monitor/monitor.js";
import type { SimPort } from "../../simulator/sim-port.js";
import { examples, numberIn } from "../arguments.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";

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
  let stop: (clear: boolean) => Promise<Status> = () =>
    Promise.reject(new RigError("`ballplate monitor` holds the rig, and is still starting. Try again."));
  function serve(link: RigLink, transport: Transport | SimPort, camera?: CameraFeed): Promise<never> {
    const identity = "rebuild" in transport ? simIdentity(simFile()) : portIdentity(transport.name);
    return monitor(link, {
      rigName: transport.name,
      rigId: identity && channelName(identity),
      listen: flags.listen,
      rigFile: flags.rig,
      sim: "rebuild" in transport ? transport : undefined,
      tracker: camera,
      onListening(url, stopRig) {
        stop = stopRig;
        printResult(flags, { url }, [`The live page is at ${url}`]);
        printNote("Ctrl-C closes the page. A path goes on, unless the rig's camera is on this computer.");
      },
    });
  }
  try {
    await withRig(flags, serve, {
      paced: true,
      blank: true,
      camera: "standby",
      onStop: ({ clear }) => stop(clear),
    });
  } catch (error) {
    if (!(error instanceof Interrupted)) throw error;
  }
}
