import type { Command } from "commander";
import { Interrupted } from "../../errors.js";
import { freeName } from "../../text/folders.js";
import { checkOutputs } from "../../text/write.js";
import { keepingBall } from "../../procedures/ball-keeping.js";
import { examples } from "../arguments.js";
import { hasEnough } from "../manual-lines.js";
import { printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";
import { addRecordingFlags, type RecordingFlags, recordToFile } from "../recording.js";

export function define(command: Command): void {
  addRecordingFlags(addPortFlag(command))
    .description("record a log to learn from; the rig needs no gains for it")
    .option("--out <FILE>", "where to write the log (default: log.csv, or the next free name)")
    .addHelpText(
      "after",
      examples("ballplate record --out log.csv", "ballplate record --port sim --seconds 20"),
    )
    .action(run);
}

async function run(flags: PortFlags & RecordingFlags & { out?: string }): Promise<void> {
  const out = flags.out ?? freeName("log", ".csv");
  checkOutputs([out], []);
  const { log, failure, path } = await withRig(
    flags,
    async (link, _, camera) =>
      keepingBall(link, await link.settings(), async () => {
        const recording = await recordToFile(link, out, flags, camera);
        // Ctrl-C is a fair way to end a recording.
        if (recording.failure && !(recording.failure instanceof Interrupted)) throw recording.failure;
        return recording;
      }),
    { sim: { paced: flags.manual }, camera: "awaited" },
  );
  const { rows, usableRows, usableSeconds } = log;
  const ballless = rows > usableRows ? `, and ${rows - usableRows} rows marked as having no ball` : "";
  const [x, y] = log.excitation;
  const manual = flags.manual ? { enoughData: hasEnough(log), excitation: { x, y } } : undefined;
  const train = `\`ballplate train ${path} --out gains.json\``;
  printResult(
    flags,
    { out: path, rows, usableRows, seconds: usableSeconds, interrupted: failure !== undefined, ...manual },
    [
      `${failure ? "Stopped early. " : ""}Wrote ${usableRows} rows (${usableSeconds} s) to ${path}${ballless}.`,
      ...(path === out ? [] : [`${out} is as it was.`]),
      manual?.enoughData === false
        ? `That is probably not enough data. Next: record again, or try ${train}.`
        : `Next: ${train}.`,
    ],
  );
}
