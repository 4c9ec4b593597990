import type { Command } from "commander";
import type { Store } from "../../../shared/blob.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { encodeWaypoints } from "../../../shared/waypoints.js";
import { BallplateError } from "../../errors.js";
import { sortRigFiles } from "../../files/backup-folder.js";
import { readAcceptedGains } from "../../files/gains-file.js";
import { editWarnings } from "../../files/gains-format.js";
import { readRigFile } from "../../files/rig-file.js";
import { readWaypointsFile } from "../../files/waypoints-file.js";
import { checkGainsMatch, gainsForFirmware, withCalibration } from "../../procedures/match-checks.js";
import { blobId, flashBlob } from "../../procedures/flash.js";
import { eventLine, type RetrainListener } from "../../procedures/retrain-events.js";
import { keepingTuning } from "../../procedures/tuning.js";
import { waypointLoop } from "../../procedures/waypoint-loop.js";
import { expectedBoard } from "../../node/choose-port.js";
import { examples } from "../arguments.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";
import { checkCalibrationMoves, fitRigFile } from "../../procedures/rig-file-checks.js";

export function define(command: Command): void {
  addPortFlag(command)
    .description("store gains on the rig, and read them back; it takes a rig file and waypoints too")
    .argument(
      "<FILE...>",
      "a gains file, a rig file (.yaml), waypoints (.csv), one of each, or a backup's folder",
    )
    .addHelpText("after", examples("ballplate flash gains.json", "ballplate flash backup/*"))
    .action(run);
}

async function run(paths: string[], flags: PortFlags): Promise<void> {
  const files = sortRigFiles(paths);
  const gains = files.gains === undefined ? undefined : readAcceptedGains(files.gains);
  for (const warning of gains ? editWarnings(gains) : []) printNote(`warning: ${warning}`);
  const board = await expectedBoard(flags.port);
  const name = String(files.settings);
  const file = files.settings === undefined ? undefined : readRigFile(name, board);
  if (file) checkCalibrationMoves(file, board, name);
  const points = files.waypoints === undefined ? undefined : readWaypointsFile(files.waypoints);

  const onEvent: RetrainListener = (event) => printNote(eventLine(event));
  const ids = await withRig(
    flags,
    async (link) => {
      // Everything is checked before anything is stored.
      const given = file && (await fitRigFile(link, file, name, printNote));
      const settings = given
        ? await keepingTuning(link, await withCalibration(link, given, name), onEvent)
        : await link.settings();
      const blobs = new Map<Store, Uint8Array>();
      if (given) blobs.set("settings", encodeSettings(settings));
      if (gains) {
        checkGainsMatch(gains, settings, `The gains in ${String(files.gains)}`);
        blobs.set("gains", encodeGains(gainsForFirmware(link, gains, onEvent)));
      }
      if (points)
        blobs.set("waypoints", encodeWaypoints(waypointLoop(points, settings, String(files.waypoints))));
      for (const [store, blob] of blobs) {
        printNote(`Sending the ${store}.`);
        const unsent = [...blobs.keys()].filter((other) => other !== store && !link.job.stored.has(other));
        await flashBlob(link, store, blob).catch((error: unknown) => {
          const tells = error instanceof BallplateError && unsent.length > 0;
          throw tells ? error.add(`The ${unsent.join(" and ")} were not sent.`) : error;
        });
      }
      return [...blobs].map(([store, blob]) => [store, blobId(blob)] as const);
    },
    { settings: file },
  );
  printResult(
    flags,
    Object.fromEntries(ids),
    ids.map(([store, id]) => `The rig has the new ${store} (${id}), read back and verified.`),
  );
}
