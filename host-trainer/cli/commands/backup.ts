import type { Command } from "commander";
import { decodeWaypoints } from "../../../shared/waypoints.js";
import { BallplateError } from "../../errors.js";
import {
  backupFilesIn,
  type BackupTexts,
  checkBackupFolder,
  writeBackup,
} from "../../files/backup-folder.js";
import { shortFloat } from "../../files/float.js";
import { freeName } from "../../text/folders.js";
import { formatGainsFile, type GainsFile } from "../../files/gains-format.js";
import { formatRigFile } from "../../files/rig-file.js";
import { formatShowFile } from "../../files/show-format.js";
import type { RigLink } from "../../link/rig-link.js";
import { SHOW_DAMAGED_WORDS } from "../../link/words.js";
import { readShow } from "../../procedures/show.js";
import { storedId } from "../../procedures/stored-blobs.js";
import { storedGains } from "../../procedures/stored-gains.js";
import { examples } from "../arguments.js";
import { bugReport } from "../bug-report.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";

export function define(command: Command): void {
  addPortFlag(command)
    .description(
      "save the rig's settings, gains, waypoints, drawings and show to files that flash takes, and a bug report",
    )
    .option("--out <FOLDER>", "where to save them (default: backup, or the next free name)")
    .addHelpText("after", examples("ballplate backup --out backup", "ballplate flash backup/*"))
    .action(run);
}

function gainsText(blob: Uint8Array): string {
  const short = JSON.stringify(storedGains(blob), (_, value: unknown) =>
    typeof value === "number" ? shortFloat(value) : value,
  );
  return formatGainsFile(JSON.parse(short) as GainsFile);
}

function waypointsText(blob: Uint8Array): string {
  const rows = decodeWaypoints(blob).map(({ t, x, y }) => [t, x, y].map(shortFloat).join(","));
  return ["t,x,y", ...rows, ""].join("\n");
}

async function showText(link: RigLink): Promise<string | undefined> {
  if ((await link.status()).showDamaged) {
    printNote(`warning: This backup has no show. ${SHOW_DAMAGED_WORDS}`);
    return undefined;
  }
  const show = await readShow(link);
  const id = storedId(await link.showChecksum());
  return id && show.drawings.length + show.steps.length > 0 ? formatShowFile(show, id) : undefined;
}

async function readRig(link: RigLink): Promise<BackupTexts> {
  const settings = formatRigFile(await link.settings());
  const [gains, waypoints] = [await link.read("gains"), await link.read("waypoints")];
  return {
    settings,
    gains: gains && gainsText(gains),
    waypoints: waypoints && waypointsText(waypoints),
    show: await showText(link),
  };
}

async function run(flags: PortFlags & { out?: string }): Promise<void> {
  const folder = flags.out ?? freeName("backup");
  checkBackupFolder(folder);
  const texts = await withRig(
    flags,
    async (link) => {
      const report = await bugReport(link);
      try {
        return { report, ...(await readRig(link)) };
      } catch (error) {
        // A rig whose store cannot be read needs its report most. That alone must not take a whole backup's place.
        if (!(error instanceof BallplateError)) throw error;
        const free = backupFilesIn(folder).length > 0 ? freeName("backup") : folder;
        printNote(`Saved only ${writeBackup(free, { report }, printNote).join()}.`);
        throw error;
      }
    },
    { needs: "store" },
  );
  const [report, ...files] = writeBackup(folder, texts, printNote);
  printResult(flags, { files, report }, [
    `Saved ${files.join(", ")}.`,
    `To restore them: ${suggest(flags, `flash ${files.join(" ")}`)}.`,
    `For a bug report, ${report} has the versions, the status and the last fault.`,
  ]);
}
