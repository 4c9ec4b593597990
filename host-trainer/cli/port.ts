import { setTimeout } from "node:timers/promises";
import type { Command } from "commander";
import { handRequestWords } from "../link/hand-requests.js";
import { anySignal } from "../link/job.js";
import { type RigLink, runJob } from "../link/rig-link.js";
import { namedPort, PORT_VARIABLE } from "../node/choose-port.js";
import type { CameraOptions } from "../node/open-camera.js";
import {
  type OpenSession,
  openSession,
  portFlag,
  shellWord,
  type SessionOptions,
} from "../node/open-session.js";
import type { Tracker } from "../node/tracker.js";
import { type OutputOptions, printNote } from "./output.js";

export interface PortFlags extends OutputOptions {
  port?: string;
  camera?: string;
}

export interface RigOptions
  extends Pick<SessionOptions, "sim" | "needs" | "stdin">, Pick<CameraOptions, "settings" | "teaches"> {
  camera?: CameraOptions["need"];
  /** Done as soon as the rig answers, before the camera is seen to. */
  first?: (link: RigLink) => Promise<unknown>;
  /** The end of the camera's input interrupts the work, as Ctrl-C does. */
  endsWithCamera?: boolean;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** `npx` and `timeout` pass one Ctrl-C on as two, and a rig that holds no lease must still be told to stop. */
const SAME_INTERRUPT_MS = 1000;

const PORT_FORMS =
  "firmata:DEVICE, pca9685[:BUS[:ADDRESS]], program:COMMAND, lines:DEVICE, a Pico's serial port";

/** The name of the command that is running, by which the others know the rig's owner. */
let commandName = "";

export function addPortFlag(command: Command): Command {
  return command
    .hook("preAction", () => {
      commandName = command.name();
      // Not by commander's own means, with which it would conflict with a flag for a simulated rig.
      command.setOptionValue("port", namedPort(command.opts<PortFlags>().port));
    })
    .option(
      "--port <PORT>",
      `${PORT_FORMS}, or sim (default: ${PORT_VARIABLE}, this folder's last port, or the one Pico)`,
    )
    .option(
      "--camera <CAMERA>",
      "for camera.kind host: webcam[:NUMBER or NAME], pi[:NUMBER], sim, or a tracker's named pipe " +
        "(default: piped standard input, or the camera that was taught in this folder)",
    );
}

/**
 * Opens the rig for `work`, and closes it however that ends. The first Ctrl-C aborts `interrupt`, and another, a second
 * or more later, ends the program at once.
 */
export async function withSession<Value>(
  { port, camera }: PortFlags,
  work: (rig: OpenSession, interrupt: AbortController) => Promise<Value>,
  {
    stays = false,
    stdin = true,
    ...opening
  }: Pick<SessionOptions, "sim" | "needs" | "stdin"> & { stays?: boolean } = {},
): Promise<Value> {
  const owner = { command: commandName, stays };
  const rig = await openSession({ port, camera, stdin, ...opening, owner, onNote: printNote });
  const interrupt = new AbortController();
  const onSignal = (): void => {
    interrupt.abort();
    void setTimeout(SAME_INTERRUPT_MS, undefined, { ref: false }).then(release);
  };
  const release = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, onSignal));
  for (const signal of STOP_SIGNALS) process.on(signal, onSignal);
  try {
    return await work(rig, interrupt);
  } finally {
    await rig.close().finally(release);
  }
}

/** Runs `work` as the one job of a session. Ctrl-C interrupts it. So does another `ballplate stop`, with the motors off. */
export function withRig<Value>(
  flags: PortFlags,
  work: (link: RigLink, rig: OpenSession, camera?: Tracker) => Promise<Value>,
  { sim, needs, stdin, camera: need, settings, teaches, first, endsWithCamera }: RigOptions = {},
): Promise<Value> {
  function runOn(rig: OpenSession, interrupt: AbortController): Promise<Value> {
    const signal = anySignal(interrupt.signal, rig.ended);
    async function job(link: RigLink): Promise<Value> {
      await first?.(link);
      const camera = await rig.openCamera({ need, settings, teaches, signal });
      if (endsWithCamera) camera?.whenEnded?.(() => interrupt.abort());
      return work(link, rig, camera);
    }
    return runJob(rig.session, job, { signal, onHandRequest: (asked) => printNote(handRequestWords(asked)) });
  }
  return withSession(flags, runOn, { sim, needs, stdin });
}

/** A command line to suggest, for the same rig. */
export function suggest({ port, camera }: PortFlags, command: string): string {
  const pipe = camera === undefined || camera === "-" ? "" : ` --camera ${shellWord(camera)}`;
  return `\`ballplate ${command}${port === undefined || port === namedPort(undefined) ? "" : ` ${portFlag(port)}`}${pipe}\``;
}
