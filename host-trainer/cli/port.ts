import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import type { Command } from "commander";
import type { Settings } from "../../shared/settings.js";
import { InputError, Interrupted, messageOf } from "../errors.js";
import { CameraFeed } from "../link/camera-feed.js";
import { stdinIsPiped } from "../link/camera-sources.js";
import type { StopHandler, StopRequest } from "../link/holder.js";
import { LentLine } from "../link/lent-line.js";
import { RigLink } from "../link/rig-link.js";
import type { Status } from "../link/telemetry.js";
import type { Transport } from "../link/transport.js";
import { simFileStore } from "../node/sim-store.js";
import type { SimPort, SimPortOptions } from "../simulator/sim-port.js";
import { type CameraFlags, chooseCamera, trackerStarts } from "./camera.js";
import { checkSimCanBeKept, holdPort } from "./holding.js";
import { type OutputOptions, printNote } from "./output.js";

export interface PortFlags extends OutputOptions, CameraFlags {}

export interface RigOptions extends SimPortOptions {
  /**
   * What the command asks of a camera on the host. It is `optional` by default. One that is `awaited` must have a
   * source, and have sent a sighting before the work begins. One on `standby` is optional, and is read even while
   * the rig has no settings, since the work may give it some.
   */
  camera?: "optional" | "awaited" | "standby";
  /** The settings that say which sensor the rig has, in place of the stored ones. */
  settings?: Settings;
  /** Done as soon as the rig answers, before the camera is seen to. */
  first?: (link: RigLink) => Promise<void>;
  /** The end of the camera's input interrupts the work, as Ctrl-C does. */
  endsWithCamera?: boolean;
  /** While this holds, a simulated rig does not race ahead. */
  isUserThinking?: () => boolean;
  /**
   * Serves another process's `ballplate stop` while the work runs, in place of ending the work. It is called at any
   * moment, so it must wait its turn on the link. It gives the status after the stop, and `stop` prints what it throws.
   */
  onStop?: (request: StopRequest) => Promise<Status>;
}

type Work<Value> = (link: RigLink, transport: Transport | SimPort, camera?: CameraFeed) => Promise<Value>;

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** In ms: how long a tracker may take to start, and a simulated rig's pause between samples. */
const TRACKER_PATIENCE = 30_000;
const DAWDLE = 40;
/** In ms. `npx` and `timeout` pass one Ctrl-C on as two, and a rig that holds no lease must still be told to stop. */
const SAME_INTERRUPT = 1000;
/** In ms: how long work has to wind down after a stop request. Work that waits for the user's answer never would. */
const WIND_DOWN = 1000;

/** The name of the command that is running, by which the others know the rig's holder. */
let commandName = "";

export function addPortFlag(command: Command): Command {
  return command
    .hook("preAction", () => void (commandName = command.name()))
    .option("--port <PORT>", "the rig's serial port, or sim; not needed with one rig attached")
    .option(
      "--camera <FILE>",
      "for camera.kind host: the named pipe with a tracker's sightings, or - (default: piped standard input)",
    );
}

async function openTransport(port: string, options: RigOptions): Promise<Transport | SimPort> {
  if (port !== "sim") return (await import("../link/serial.js")).openSerial(port);
  checkSimCanBeKept();
  const sim = (await import("../simulator/sim-port.js")).openSimPort({ ...options, store: simFileStore() });
  return {
    ...sim,
    async read(timeoutMs) {
      if (options.isUserThinking?.()) await setTimeout(DAWDLE);
      return sim.read(timeoutMs);
    },
  };
}

async function openCamera(
  flags: PortFlags,
  link: RigLink,
  transport: Transport,
  { camera = "optional", settings }: RigOptions,
): Promise<CameraFeed | undefined> {
  const needed = camera === "awaited";
  if (flags.camera === undefined && (flags.port === "sim" || !(needed || stdinIsPiped()))) return undefined;
  // A rig with no settings has no camera, and a command that needs settings says so itself.
  const parts = settings ?? (await link.settingsIfAny());
  const source = parts || camera === "standby" ? chooseCamera(flags, parts, needed) : undefined;
  if (source) return new CameraFeed(source, (frame) => transport.write(frame), printNote);
  if (flags.port === "sim") printNote("The simulated rig plays its own camera, so --camera is not read.");
  return undefined;
}

/** Until the function that this gives is called, the first Ctrl-C calls `interrupt`. */
function catchSignals(interrupt: () => void): () => void {
  const onSignal = (): void => {
    interrupt();
    void setTimeout(SAME_INTERRUPT, undefined, { ref: false }).then(release);
  };
  const release = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, onSignal));
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  return release;
}

/** Once `stop` is aborted, the work is interrupted, the motors are turned off, and `onStopped` is told. */
async function workOn<Value>(
  transport: Transport | SimPort,
  flags: PortFlags,
  work: Work<Value>,
  options: RigOptions,
  stop: AbortSignal,
  onStopped: (status: Status | undefined) => void,
): Promise<Value> {
  const line = new LentLine(transport);
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  const releaseSignals = catchSignals(abort);
  let camera: CameraFeed | undefined;

  async function run(): Promise<Value> {
    const link = await RigLink.open(line.transport, interrupt.signal);
    link.tell = printNote;
    await options.first?.(link);
    camera = await openCamera(flags, link, line.transport, options);
    if (camera && options.camera === "awaited") {
      if (!(await trackerStarts(camera, TRACKER_PATIENCE, interrupt.signal))) throw camera.silenceError();
    }
    if (options.endsWithCamera) camera?.whenEnded(abort);
    return work(link, line.transport, camera);
  }

  async function cutShort(): Promise<never> {
    if (!stop.aborted) await once(stop, "abort");
    abort();
    await setTimeout(WIND_DOWN, undefined, { ref: false });
    await line.takeBack();
    throw new Interrupted("Interrupted.");
  }

  try {
    return await Promise.race([cutShort(), run()]);
  } catch (error) {
    if (stop.aborted && error instanceof Interrupted)
      error.text = error.message = error.text.replace(/^Interrupted\./, "Interrupted by `ballplate stop`.");
    throw error;
  } finally {
    camera?.close();
    if (stop.aborted) {
      await line.takeBack();
      onStopped(await turnOff(transport));
    }
    releaseSignals();
  }
}

/** Gives the rig's status afterwards, or nothing if it fails. */
async function turnOff(transport: Transport): Promise<Status | undefined> {
  try {
    const link = await RigLink.open(transport);
    await link.stop();
    const status = await link.status();
    printNote("`ballplate stop` has turned the motors off, and ends this command.");
    return status;
  } catch (error) {
    printNote(
      `\`ballplate stop\` ends this command, which could not turn the motors off. ${messageOf(error)}`,
    );
    return undefined;
  }
}

/**
 * Holds the rig for `work`, and closes it however that ends. All the while, the sightings of a camera on the host go to
 * the rig, and any other command is refused. The first Ctrl-C lets `work` wind down, and another, a second or more
 * later, ends the program at once. Another process's `ballplate stop` is like the first, and turns the motors off too.
 */
export async function withRig<Value>(
  flags: PortFlags,
  work: Work<Value>,
  options: RigOptions = {},
): Promise<Value> {
  if (flags.port === "") throw new InputError("--port is empty. Give the rig's port, or leave --port out.");
  const me = { command: commandName, pid: process.pid, stays: options.onStop !== undefined };
  const port = flags.port ?? (await (await import("../link/serial.js")).findRig());
  const stop = new AbortController();
  let working = false;
  let stopped: Status | undefined;
  const onStop: StopHandler = (request) => {
    if (working && options.onStop) return options.onStop(request);
    stop.abort();
    return undefined;
  };
  const trackedWork: Work<Value> = async (...parts) => {
    working = true;
    try {
      return await work(...parts);
    } finally {
      working = false;
    }
  };

  const hold = await holdPort(port, me, onStop, suggest({ port: flags.port }, "stop"));
  try {
    const transport = await openTransport(port, options);
    try {
      return await workOn(
        transport,
        flags,
        trackedWork,
        options,
        stop.signal,
        (status) => (stopped = status),
      );
    } finally {
      await transport.close();
      // Only now: a simulated rig has not stopped until it is saved.
      hold?.release(stopped);
    }
  } finally {
    hold?.release();
  }
}

/** A command line to suggest, for the same rig. */
export function suggest({ port, camera }: PortFlags, command: string): string {
  const pipe = camera === undefined || camera === "-" ? "" : ` --camera ${camera}`;
  return `\`ballplate ${command}${port === undefined ? "" : ` --port ${port}`}${pipe}\``;
}
