// The outside programs that give pictures. None is started through a shell.
import { type ChildProcessByStdio, execFile, spawn } from "node:child_process";
import type { Readable } from "node:stream";
import { InputError } from "../../errors.js";
import { systemWords } from "../../text/file-error.js";

const FFMPEG_INSTALLS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: "brew install ffmpeg",
  win32: "winget install Gyan.FFmpeg",
};
const INSTALLS = {
  ffmpeg: FFMPEG_INSTALLS[process.platform] ?? "sudo apt install ffmpeg",
  "rpicam-vid": "sudo apt install rpicam-apps",
  "v4l2-ctl": "sudo apt install v4l-utils",
};
export type Program = keyof typeof INSTALLS;

const PATIENCE_MS = 20_000;
/** This much of the end of a program's complaints is kept. */
const COMPLAINT_LENGTH = 2000;

function startError(program: Program, error: NodeJS.ErrnoException): InputError {
  return new InputError(
    error.code === "ENOENT"
      ? `This needs the program ${program}, which is not installed. Install it with \`${INSTALLS[program]}\`.`
      : `Cannot start ${program}: ${systemWords(error)}. Install it again, with \`${INSTALLS[program]}\`.`,
  );
}

/** Runs a program to its end. Throws only if it cannot be started. */
export function runToEnd(
  program: Program,
  args: string[],
): Promise<{ ok: boolean; stdout: string; stderr: string }> {
  return new Promise((resolve, reject) => {
    execFile(program, args, { timeout: PATIENCE_MS, windowsHide: true }, (error, stdout, stderr) => {
      if (error?.syscall?.startsWith("spawn")) reject(startError(program, error as NodeJS.ErrnoException));
      else resolve({ ok: !error, stdout, stderr });
    });
  });
}

/** The last thing that a program complained of, without ffmpeg's prefix. */
export function lastComplaint(stderr: string): string {
  const line =
    stderr
      .trim()
      .split(/[\r\n]+/)
      .at(-1) ?? "";
  return line
    .replace(/^\[.*? @ \w+\] */, "")
    .replace(/^ERROR: \*\*\* (.*) \*\*\*$/, "$1")
    .replace(/\.$/, "");
}

/** A program that writes pictures to its standard output. */
export class PictureProgram {
  /** Gives whether it ended well. */
  readonly ended: Promise<boolean>;
  complaints = "";
  readonly #child: ChildProcessByStdio<null, Readable, Readable>;

  constructor(program: Program, args: string[]) {
    // Ctrl-C must not reach it, since a rig needs its camera until it has stopped. It ends when its output is closed.
    const detached = process.platform !== "win32";
    this.#child = spawn(program, args, { detached, windowsHide: true, stdio: ["ignore", "pipe", "pipe"] });
    this.#child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.complaints = (this.complaints + text).slice(-COMPLAINT_LENGTH);
    });
    this.ended = new Promise((resolve) => {
      this.#child.on("close", (code) => resolve(code === 0));
      this.#child.on("error", (error) => {
        this.complaints = startError(program, error).text;
        resolve(false);
      });
    });
  }

  get output(): AsyncIterable<Buffer> {
    return this.#child.stdout;
  }

  stop(): void {
    this.#child.kill("SIGKILL");
  }
}
