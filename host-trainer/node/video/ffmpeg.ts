import { accessSync, constants, statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "../../errors.js";
import { explainFileError } from "../../text/file-error.js";
import type { Picture } from "../../vision/picture.js";
import { pamPictures } from "./picture-streams.js";
import { lastComplaint, PictureProgram, runToEnd } from "./programs.js";

/** With more than one thread, the encoder would hold pictures back. */
const AS_PAM = "-threads 1 -c:v pam -pix_fmt rgba -flush_packets 1 -f image2pipe pipe:1".split(" ");

let timingOption: string | undefined;

/** The option for how frames are timed, which version 5.1 renamed. Throws if ffmpeg is not installed. */
export async function ffmpegTimingOption(): Promise<string> {
  timingOption ??= (await runToEnd("ffmpeg", ["-h", "long"])).stdout.includes("-fps_mode")
    ? "-fps_mode"
    : "-vsync";
  return timingOption;
}

/** Has ffmpeg write each picture of `input` once, for `pamPictures`. */
export async function startFfmpeg(input: string[]): Promise<PictureProgram> {
  const quiet = ["-nostdin", "-loglevel", "error"];
  const timing = [await ffmpegTimingOption(), "passthrough"];
  return new PictureProgram("ffmpeg", [...quiet, ...input, "-an", ...timing, ...AS_PAM]);
}

function checkReadable(path: string): void {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot read ${path}: ${reason}.`, { code: "unreadable-file" });
  try {
    accessSync(path, constants.R_OK);
    if (statSync(path).isFile()) return;
  } catch (error) {
    throw refuse(explainFileError(error, "read"));
  }
  throw refuse("it is not a file. Give a video or a picture");
}

/** The frames of a video, or the one of a picture. */
export async function* picturesOfFile(path: string): AsyncGenerator<Picture> {
  checkReadable(path);
  // A playlist may name addresses, which are not followed.
  const ffmpeg = await startFfmpeg(["-protocol_whitelist", "file", "-i", `file:${resolve(path)}`]);
  try {
    let count = 0;
    for await (const picture of pamPictures(ffmpeg.output)) {
      count++;
      yield picture;
    }
    if ((await ffmpeg.ended) && count > 0) return;
    const reason = lastComplaint(ffmpeg.complaints).replace(/^file:.*: /, "") || "it has no picture";
    throw new InputError(
      `ffmpeg cannot read ${path}${count > 0 ? ` after frame ${count - 1}` : ""} (${reason}). ` +
        "Give a video or a picture, such as an MP4 or a JPEG.",
      { code: "unreadable-file" },
    );
  } finally {
    ffmpeg.stop();
  }
}
