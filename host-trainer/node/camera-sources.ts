// Where a tracker's text comes from: standard input, or a named pipe.
import { accessSync, constants, fstatSync, openSync, type Stats, statSync } from "node:fs";
import { createServer, Socket } from "node:net";
import type { Readable } from "node:stream";
import { action, ifOffered, option } from "../controls.js";
import { InputError } from "../errors.js";
import { explainFileError } from "../text/file-error.js";
import { type CameraName, parseCameraName } from "./video/camera-name.js";

export interface SourceListener {
  onText(text: string): void;
  /** The writer has gone, and another may come. */
  onPause(): void;
  /** Nothing more can come, perhaps for an error. */
  onEnd(error?: unknown): void;
}

export interface CameraSource {
  /** For messages. */
  readonly name: string;
  /** Whether it uses up standard input. */
  readonly isStdin: boolean;
  /** Starts reading, and returns what stops it. */
  open(listener: SourceListener): () => void;
}

const WINDOWS_PIPE = /^\\\\[.?]\\pipe\\./i;
/** What a shell makes of `<(tracker)`. Such a pipe gets no second writer. */
const INHERITED_PIPE = /^\/(dev\/fd|proc)\//;
const PIPE_MODE = 0o010000;

function readUntilEnd(stream: Readable, listener: SourceListener, onEnd: () => void): void {
  stream.setEncoding("latin1").on("data", (text: string) => listener.onText(text));
  stream.once("end", onEnd).on("error", onEnd);
}

export function stdinIsPiped(): boolean {
  try {
    const stats = fstatSync(0);
    // On Windows, `isFIFO` is false whatever the mode says.
    return (stats.mode & constants.S_IFMT) === PIPE_MODE || stats.isSocket();
  } catch {
    return false;
  }
}

export const STDIN_SOURCE: CameraSource = {
  name: "standard input",
  isStdin: true,
  open(listener) {
    readUntilEnd(process.stdin, listener, () => listener.onEnd());
    return () => void process.stdin.destroy();
  },
};

function fifoSource(path: string): CameraSource {
  return {
    name: path,
    isStdin: false,
    open(listener) {
      let pipe: Socket | undefined;
      // Without O_NONBLOCK, opening would wait for a writer, in a thread that keeps the process from ending.
      function attach(): boolean {
        try {
          const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
          pipe = new Socket({ fd, readable: true, writable: false });
        } catch {
          return false;
        }
        readUntilEnd(pipe, listener, () =>
          !INHERITED_PIPE.test(path) && attach() ? listener.onPause() : listener.onEnd(),
        );
        return true;
      }
      if (!attach()) listener.onEnd();
      return () => void pipe?.destroy();
    },
  };
}

/** On Windows a pipe lasts only as long as its server. This is the server, and a tracker opens the name as a file. */
export function servedPipeSource(path: string): CameraSource {
  return {
    name: path,
    isStdin: false,
    open(listener) {
      const writers = new Set<Socket>();
      const server = createServer((writer) => {
        writers.add(writer);
        readUntilEnd(writer, listener, () => {
          if (writers.delete(writer) && writers.size === 0) listener.onPause();
        });
      });
      server.on("error", (error) => listener.onEnd(error)).listen(path);
      return () => {
        for (const writer of writers) writer.destroy();
        server.close();
      };
    },
  };
}

function isPipe(path: string): boolean {
  try {
    return statSync(path).isFIFO();
  } catch {
    return false;
  }
}

function statsOf(path: string): Stats | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats) accessSync(path, constants.R_OK);
    return stats;
  } catch (error) {
    throw new InputError(`Cannot read ${option("camera", path)}: ${explainFileError(error, "read")}.`);
  }
}

/** The source that `--camera` names. Nothing is read yet. A named pipe may have a camera's name, and then counts. */
export function namedSource(path: string): CameraSource | CameraName {
  const camera = parseCameraName(path);
  if (camera && !isPipe(path)) return camera;
  if (path === "-" || path === "/dev/stdin") {
    if (stdinIsPiped()) return STDIN_SOURCE;
    throw new InputError(
      `${option("camera", path)} reads standard input, which is not a pipe. ${action("pipe-tracker")}.`,
    );
  }
  const windows = process.platform === "win32";
  if (windows && WINDOWS_PIPE.test(path)) return servedPipeSource(path);
  const stats = statsOf(path);
  if (stats?.isFIFO()) return fifoSource(path);
  const make = windows
    ? String.raw`Give a name such as \\.\pipe\ball`
    : `Make one with \`mkfifo ${stats || !path ? "NAME" : path}\``;
  const kind = stats?.isDirectory()
    ? "a folder"
    : stats?.isFile()
      ? "a regular file"
      : "a device or a socket";
  throw new InputError(
    `${stats ? `${option("camera", path)} is ${kind}, not a named pipe` : `There is no named pipe ${path}`}. ` +
      `${make} and have the tracker write to it${ifOffered(`, or ${action("pipe-tracker")}`)}. ` +
      `For a camera, give ${option("camera", "webcam")} or ${option("camera", "pi")}.` +
      (stats?.isFile() ? ifOffered(` To try a video, ${action("find", path)}.`) : ""),
  );
}
