import type { Command } from "commander";
import { halfWidths, NO_PIN } from "../../shared/settings.js";
import type { Tracker } from "../node/tracker.js";
import type { RigLink } from "../link/rig-link.js";
import { type FileRecording, recordLogFile } from "../node/record-file.js";
import { RECORDING_SECONDS } from "../procedures/record.js";
import type { RecordedLog } from "../procedures/recorded-log.js";
import { amountIn } from "./arguments.js";
import { ArrowKeys } from "./arrow-keys.js";
import { excitationWords, manualLine } from "./manual-lines.js";
import { keepPassingLine, printNote, printPassingLine } from "./output.js";
import { ProgressBar } from "./progress.js";

export interface RecordingFlags {
  seconds: number;
  manual?: boolean;
}

export function addRecordingFlags(command: Command): Command {
  return command
    .option(
      "--seconds <S>",
      "how long to record with the ball in view",
      amountIn(1, 7200, "s"),
      RECORDING_SECONDS,
    )
    .option("--manual", "tilt the plate yourself, with the rig's joystick or else the arrow keys");
}

/** Records with a progress bar, and says where the rows go. A manual recording shows the ball and the data too. */
export async function recordToFile(
  link: RigLink,
  path: string,
  flags: RecordingFlags,
  camera?: Tracker,
): Promise<FileRecording> {
  const { seconds } = flags;
  const settings = await link.settings();
  const joystick = settings["panel.joystickXPin"] !== NO_PIN && settings["panel.joystickYPin"] !== NO_PIN;
  const keys = flags.manual && !joystick ? new ArrowKeys(camera?.usesStdin) : undefined;
  const bar = new ProgressBar();
  printNote("The plate will move: it brings the ball to the middle, then records. Ctrl-C stops it.");
  if (flags.manual) {
    printNote(
      `Once the ball shows, keep it rolling to and fro with the ${keys ? "arrow keys" : "joystick"}, ` +
        "clear of the rim, until the data for x and for y is at 100%.",
    );
  }

  function onRow(log: RecordedLog): void {
    const { usableSeconds, inView } = log;
    const time = `${Math.floor(usableSeconds)} of ${seconds} s`;
    if (!flags.manual) {
      bar.show(usableSeconds / seconds, `${time}${inView ? "" : ", no ball"}`);
      return;
    }
    const line = `${time}  ${manualLine(log, halfWidths(settings))}`;
    if (process.stderr.isTTY) printPassingLine(line.slice(0, (process.stderr.columns || Infinity) - 1));
    else bar.show(usableSeconds / seconds, line);
  }

  try {
    const recording = await recordLogFile(link, path, {
      seconds,
      manual: keys ? () => keys.tilt() : flags.manual ? "joystick" : undefined,
      onRow,
      onFile: (file) =>
        printNote(
          `The rows go to ${file}${file === path ? "" : `, which replaces ${path} if the recording finishes`}.`,
        ),
    });
    if (flags.manual) printNote(excitationWords(recording.log));
    return recording;
  } finally {
    bar.end();
    keepPassingLine();
    keys?.close();
  }
}
