// What a rig's folder remembers of its camera: the ball that was taught, and which camera saw it.
import * as z from "zod";
import { action } from "../../controls.js";
import { InputError } from "../../errors.js";
import { conform, parseJson } from "../../files/json.js";
import { isMapping } from "../../files/typed-values.js";
import { isMissing } from "../../text/file-error.js";
import { readText } from "../../text/read.js";
import { writeAtomic } from "../../text/write.js";
import { BALL_MEMORY } from "../../vision/ball-memory.js";
import { parseCameraName } from "./camera-name.js";

const FORMAT = 1;

const SCHEMA = z.object({
  /** As `--camera` takes it, if ballplate reads the camera itself. */
  camera: z.string().refine(parseCameraName, { error: "must be a camera, such as webcam or pi" }).optional(),
  /** The browser's name for it, if the page reads it. */
  browserCamera: z.string().max(200).optional(),
  ball: BALL_MEMORY,
});
export type CameraMemory = z.output<typeof SCHEMA>;

export class CameraFile {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  /** Nothing, if there is no such file. */
  read(): CameraMemory | undefined {
    const { path } = this;
    if (isMissing(path)) return undefined;
    const refuse = (reason: string): InputError =>
      new InputError(`${path} does not hold a taught ball: ${reason}. ${action("find")}.`, {
        code: "unreadable-file",
      });
    const { value } = parseJson(readText(path, "camera file"), refuse);
    if (isMapping(value) && typeof value.format === "number" && value.format > FORMAT)
      throw refuse(`it has format ${value.format}, so it is from a later version of ballplate`);
    return conform(SCHEMA, value, refuse);
  }

  /** A file that cannot be read costs only a new click, so it is reported and passed over. */
  readOr(report: (problem: string) => void): CameraMemory | undefined {
    try {
      return this.read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      report(error.text);
      return undefined;
    }
  }

  write(memory: CameraMemory): void {
    writeAtomic(this.path, `${JSON.stringify({ format: FORMAT, ...memory })}\n`);
  }
}
