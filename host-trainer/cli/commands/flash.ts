import type { Command } from "commander";
import type { Store } from "../../../shared/blob.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import type { Settings } from "../../../shared/settings.js";
import { decodeWaypoints, encodeWaypoints } from "../../../shared/waypoints.js";
import { BallplateError, InputError } from "../../errors.js";
import { sortRigFiles } from "../../files/backup-folder.js";
import { fileSource, textSource } from "../../files/drawing-source.js";
import { isSvgFile } from "../../files/file-kinds.js";
import { readAcceptedGains } from "../../files/gains-file.js";
import { editWarnings } from "../../files/gains-format.js";
import { readRigFile } from "../../files/rig-file.js";
import { readShowFile } from "../../files/show-file.js";
import { readWaypointsFile } from "../../files/waypoints-file.js";
import { encodeShow } from "../../link/show-blob.js";
import { checkGainsMatch, gainsForFirmware, withCalibration } from "../../procedures/match-checks.js";
import { blobId, flashBlob } from "../../procedures/flash.js";
import { eventLine, type RetrainListener } from "../../procedures/retrain-events.js";
import { unlessDamaged } from "../../procedures/stored-blobs.js";
import { keepingTuning } from "../../procedures/tuning.js";
import { waypointLoop } from "../../procedures/waypoint-loop.js";
import { expectedBoard } from "../../node/choose-port.js";
import { examples } from "../arguments.js";
import { planShow, type ShowChange } from "../flash-show.js";
import { addTextFlag, type Given, givenInOrder } from "../given-paths.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";
import { isSameShow, sendShow, showId, tellDrawings } from "../show-change.js";
import { startingLines, stepsWords } from "../show-lines.js";
import { checkCalibrationMoves, fitRigFile } from "../../procedures/rig-file-checks.js";

export function define(command: Command): void {
  addPortFlag(command)
    .description(
      "store gains on the rig, and read them back; it takes a rig file, waypoints, drawings and a show too",
    )
    .argument(
      "[FILE...]",
      "a gains file, a rig file (.yaml), waypoints (.csv), a show file (.yaml), one of each, or a backup's folder; " +
        "and any SVG files, which are added to the show",
    );
  addTextFlag(command, "store these words as a drawing, and add it to the show")
    .addHelpText(
      "after",
      examples(
        "ballplate flash gains.json",
        'ballplate flash heart.svg --text "Zoe 42"',
        "ballplate flash show.yaml",
        "ballplate flash backup/*",
      ),
    )
    .action((_, flags: PortFlags) => run(givenInOrder(command), flags));
}

/** Says what became of the drawings, and gives the rest of the result. */
function tellShow(
  { before, next, planned }: ShowChange,
  settings: Settings,
  flags: PortFlags,
): { facts: object; lines: string[] } {
  const drawings = tellDrawings(planned, before);
  const removed = before.drawings
    .map(({ name }) => name)
    .filter((name) => !next.drawings.some((kept) => kept.name === name));
  const { steps } = next;
  const lines = [
    ...removed.map((name) => `Removed the rig's drawing "${name}", which the backup does not have.`),
    ...(steps.length > 0
      ? [`The show is: ${stepsWords(steps)}.`, ...startingLines(settings, flags)]
      : ["The show has no steps."]),
  ];
  return { facts: { show: showId(next), steps, drawings, removed }, lines };
}

async function run(given: Given[], flags: PortFlags): Promise<void> {
  if (given.length === 0)
    throw new InputError(
      "There is nothing to store. Give a gains file, a rig file, waypoints, an SVG file, a show file or --text.",
    );
  const files = sortRigFiles(
    given.filter((path) => typeof path === "string").filter((path) => !isSvgFile(path)),
  );
  const added = given.flatMap((one) =>
    typeof one !== "string" ? textSource(one.text) : isSvgFile(one) ? fileSource(one) : [],
  );
  const showFile = files.show === undefined ? undefined : { ...readShowFile(files.show), path: files.show };
  const gains = files.gains === undefined ? undefined : readAcceptedGains(files.gains);
  for (const warning of gains ? editWarnings(gains) : []) printNote(`warning: ${warning}`);
  const board = await expectedBoard(flags.port);
  const name = String(files.settings);
  const file = files.settings === undefined ? undefined : readRigFile(name, board);
  if (file) checkCalibrationMoves(file, board, name);
  const points = files.waypoints === undefined ? undefined : readWaypointsFile(files.waypoints);

  const onEvent: RetrainListener = (event) => printNote(eventLine(event));
  const { ids, show } = await withRig(
    flags,
    async (link) => {
      // Everything is checked before anything is stored.
      const fitted = file && (await fitRigFile(link, file, name, printNote));
      const settings = fitted
        ? await keepingTuning(link, await withCalibration(link, fitted, name), onEvent)
        : await link.settings();
      const blobs = new Map<Store | "show", Uint8Array>();
      if (fitted) blobs.set("settings", encodeSettings(settings));
      if (gains) {
        checkGainsMatch(gains, settings, `The gains in ${String(files.gains)}`);
        blobs.set("gains", encodeGains(gainsForFirmware(link, gains, onEvent)));
      }
      if (points)
        blobs.set("waypoints", encodeWaypoints(waypointLoop(points, settings, String(files.waypoints))));
      let change: ShowChange | undefined;
      if (showFile || added.length > 0) {
        const waypoints = unlessDamaged(
          blobs.get("waypoints") ?? (await link.read("waypoints")),
          decodeWaypoints,
        );
        change = await planShow(link, { settings, waypoints }, showFile, added);
        if (!isSameShow(change.before, change.next)) blobs.set("show", encodeShow(change.next));
      }
      for (const [store, blob] of blobs) {
        printNote(`Sending the ${store}.`);
        const unsent = [...blobs.keys()].filter((other) => other !== store && !link.job.stored.has(other));
        await (store === "show" ? sendShow(link, blob) : flashBlob(link, store, blob)).catch(
          (error: unknown) => {
            const tells = error instanceof BallplateError && unsent.length > 0;
            throw tells
              ? error.add(
                  `The ${unsent.join(" and ")} ${unsent.join() === "show" ? "was" : "were"} not sent.`,
                )
              : error;
          },
        );
      }
      const ids = [...blobs].map(([store, blob]) => [store, blobId(blob)] as const);
      return { ids, show: change && tellShow(change, settings, flags) };
    },
    { settings: file },
  );
  printResult(flags, { ...Object.fromEntries(ids), ...show?.facts }, [
    ...ids.map(([store, id]) => `The rig has the new ${store} (${id}), read back and verified.`),
    ...(show?.lines ?? []),
  ]);
}
