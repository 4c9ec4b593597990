// A command's hold on the process in loop.ts, as a `Transport`.
import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { RigError } from "../../errors.js";
import type { HostFindings, Transport } from "../../link/transport.js";
import { Inbox } from "../inbox.js";
import { pollUntil } from "../poll.js";
import { signalShell } from "../shell.js";
import { moduleBeside } from "../thread.js";
import type { FromLoop, LoopOptions, LoopReport, ToLoop } from "./messages.js";
import { portName } from "./port-name.js";

/** Both are longer than the loop's own limits. */
const OPENING_LIMIT_MS = 60_000;
const CLOSING_LIMIT_MS = 6000;
/** A program whose loop was killed has this long to see that its input has ended. */
const ORPHAN_MS = 1000;
/** A trouble that has not ended the command in this time is told as a warning. */
const WARN_AFTER_MS = 2000;

export class LoopProcess implements Transport {
  readonly name: string;
  /** The latest. */
  report: LoopReport = {};
  readonly #options: LoopOptions;
  readonly #onNote: (text: string) => void;
  readonly #child: ChildProcess;
  readonly #inbox = new Inbox();
  #state: "opening" | "running" | "released" = "opening";
  #exited = false;
  #programPid: number | undefined;
  #warning: NodeJS.Timeout | undefined;
  #closed: Promise<void> | undefined;

  private constructor(options: LoopOptions, onNote: (text: string) => void) {
    const { url, execArgv } = moduleBeside("loop", import.meta.url);
    this.name = portName(options.port);
    this.#options = options;
    this.#onNote = onNote;
    // Detached, it gets no Ctrl-C from the terminal, and Windows does not end it together with this process.
    const spawning = { detached: true, windowsHide: true };
    this.#child = fork(fileURLToPath(url), {
      ...spawning,
      execArgv,
      serialization: "advanced",
      stdio: "ignore",
    });
    this.#child.on("message", (message: FromLoop) => this.#take(message));
    this.#child.on("error", (error) => this.#end(`could not be started (${error.message})`));
    this.#child.on("close", (status, signal) =>
      this.#end(signal ? `was ended by ${signal}` : `has ended, with exit status ${status ?? 0}`),
    );
    this.#send({ open: options });
  }

  /** Resolves once the port's other end can be used. */
  static async open(options: LoopOptions, onNote: (text: string) => void): Promise<LoopProcess> {
    const loop = new LoopProcess(options, onNote);
    await pollUntil(() => loop.#state === "running" || loop.failure !== undefined, OPENING_LIMIT_MS);
    if (loop.#state === "running") return loop;
    const words = loop.failure ?? `${loop.name} did not open in time. Plug it in again.`;
    await loop.close();
    throw new RigError(words, { code: "no-rig" });
  }

  /** Why the loop has ended, if it has. */
  get failure(): string | undefined {
    return this.#inbox.failure;
  }

  now(): number {
    return performance.now();
  }

  write(bytes: Uint8Array): void {
    this.#send(bytes);
  }

  read(timeoutMs: number): Promise<Uint8Array> {
    return this.#inbox.read(timeoutMs);
  }

  findings(): HostFindings {
    const { timing, trouble, outOfReach, errorOutput = "" } = this.report;
    return {
      timing,
      outOfReach,
      trouble: this.failure === undefined && trouble ? trouble + errorOutput : undefined,
    };
  }

  /** Turns the motors off, whatever has become of the loop. */
  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  async #close(): Promise<void> {
    clearTimeout(this.#warning);
    this.#send("close");
    if (process.platform !== "win32") this.#child.kill("SIGCONT");
    if (!(await pollUntil(() => this.#exited, CLOSING_LIMIT_MS))) {
      this.#child.kill("SIGKILL");
      await pollUntil(() => this.#exited, CLOSING_LIMIT_MS);
    }
    if (this.#state === "running") await this.#releaseAfterKill();
  }

  /** A program and a sketch let go by themselves. An Arduino and a PCA9685 must be opened again, and told. */
  async #releaseAfterKill(): Promise<void> {
    const { port, storePath, offline } = this.#options;
    if (port.kind === "program" && this.#programPid !== undefined) {
      await new Promise((resolve) => setTimeout(resolve, ORPHAN_MS));
      signalShell(this.#programPid, "SIGKILL");
    }
    if (port.kind === "program" || offline || storePath === undefined) return;
    try {
      await (await LoopProcess.open({ port, stored: {}, isSensor: false }, this.#onNote)).close();
    } catch {
      this.#onNote(`warning: The motors on ${this.name} could not be told to let go. Cut their supply.`);
    }
  }

  #send(message: ToLoop): void {
    if (this.#child.connected) this.#child.send(message, () => undefined);
  }

  #take(message: FromLoop): void {
    if (message instanceof Uint8Array) this.#inbox.put(message);
    else if (message === "ready") this.#state = "running";
    else if (message === "closed") this.#state = "released";
    else if ("programPid" in message) this.#programPid = message.programPid;
    else if ("note" in message) this.#onNote(message.note);
    else if ("failure" in message) this.#inbox.fail(message.failure);
    else this.#takeReport(message.report);
  }

  #takeReport(report: LoopReport): void {
    const isNew = report.trouble !== undefined && this.report.trouble === undefined;
    this.report = report;
    if (isNew || report.trouble === undefined) clearTimeout(this.#warning);
    if (isNew && !this.#closed)
      this.#warning = setTimeout(() => this.#onNote(`warning: ${this.report.trouble ?? ""}`), WARN_AFTER_MS);
  }

  #end(how: string): void {
    this.#exited = true;
    this.#inbox.fail(
      `The process that runs the rig's loop ${how}. Check that the motors are off, and try again.`,
    );
  }
}
