import type { Store } from "../../shared/blob.js";
import { LEASE_MS, type Request } from "../../shared/protocol.js";
import { BallplateError, Interrupted, RigError } from "../errors.js";
import { type Capabilities, capabilitiesOf } from "./capabilities.js";
import { Connection, type RequestOptions } from "./connection.js";
import { anySignal, type Job, type JobOptions, throwIfInterrupted, unlessInterrupted } from "./job.js";
import { parseStatus, type Sample, type Status } from "./telemetry.js";
import type { HostFindings, Transport } from "./transport.js";
import { Refusal, withTrouble } from "./words.js";

const HEARTBEAT_MS = LEASE_MS / 5;
const SAMPLE_PATIENCE_MS = 3000;
/** How often a rig with no job is asked for its status. */
const POLL_MS = 80;
/** A job that was told to end, and has asked nothing of the rig for this long, is waiting for something else. */
const WIND_DOWN_MS = 1000;
/** Samples that nobody takes are dropped, oldest first. */
export const MAX_SAMPLES = 1000;

/** Looks on, whoever is using the rig. */
export interface Watcher {
  onSample?(sample: Sample): void;
  /** With this, each heartbeat also asks for the status. */
  onStatus?: (status: Status) => void;
  /** A blob has been put to use, stored or on trial. */
  onCommit?(store: Store | "show", blob: Uint8Array): void;
  /** For one that feeds the rig: what is wrong with its source now, and the cure. */
  trouble?(): string | undefined;
}

export interface StopOptions {
  /** Also clear a fault. */
  clear?: boolean;
  /** What the jobs that it ends say. */
  reason?: Interrupted;
}

export const overtakenByStop = (): Interrupted =>
  new Interrupted("The rig was stopped after that was asked for, so it was not done. Ask for it again.");

export const storedWords = (stores: readonly string[]): string =>
  `Before that, the rig stored the new ${stores.join(" and ")}.`;

const settled = (promise: Promise<unknown>): Promise<void> =>
  Promise.allSettled([promise]).then(() => undefined);

/**
 * The one owner of a rig: of its heartbeat, of the queue of requests, and of the job that runs. The CLI, the page and the
 * library are layers on it. Jobs take turns, and so do requests. Only a stop waits for neither.
 */
export class RigSession {
  readonly transport: Transport;
  readonly watchers = new Set<Watcher>();
  /** The show as it was last read or stored. Reading a full one takes some seconds. */
  showBlob: Uint8Array | undefined;
  readonly #connection: Connection;
  /** Received and not yet taken, oldest first. */
  readonly #samples: Sample[] = [];
  #can = capabilitiesOf("0");
  #lastBeatMs = -Infinity;
  /** The ends of the two queues, and of the two requests that others make way for. */
  #requests = Promise.resolve();
  #jobs = Promise.resolve();
  #flashWrite: Promise<void> | undefined;
  #stopRequest: Promise<void> | undefined;
  #jobCount = 0;
  #stopsUnderWay = 0;
  #stopCount = 0;
  #untilStop = new AbortController();

  private constructor(transport: Transport) {
    this.transport = transport;
    this.#connection = new Connection(transport, (sample) => {
      if (this.#samples.push(sample) > MAX_SAMPLES) this.#samples.shift();
      for (const watcher of this.watchers) watcher.onSample?.(sample);
    });
  }

  /** Checks that a rig answers, and works out what its firmware can do. */
  static async open(transport: Transport): Promise<RigSession> {
    const session = new RigSession(transport);
    session.#can = capabilitiesOf((await session.status()).firmware);
    return session;
  }

  get can(): Capabilities {
    return this.#can;
  }

  /** Whether a job runs or waits. */
  get busy(): boolean {
    return this.#jobCount > 0;
  }

  /** Resolves once no job runs or waits. */
  async idle(): Promise<void> {
    while (this.busy) await this.#jobs;
  }

  /** How many stops have ended, and whether another is under way. */
  get stopCount(): { ended: number; underWay: boolean } {
    return { ended: this.#stopCount, underWay: this.#stopsUnderWay > 0 };
  }

  /** Sends a request when its turn comes. One that `writesFlash` is never left in doubt: even a stop waits for it. */
  request(request: Request, options?: RequestOptions & { writesFlash?: boolean }): Promise<Uint8Array> {
    const reply = this.#requests.then(async () => {
      while (this.#stopRequest) await this.#stopRequest;
      if (!options?.writesFlash) return this.#connection.request(request, options);
      options.check?.();
      const written = this.#connection.request(request, { ...options, check: undefined });
      this.#flashWrite = settled(written).then(() => (this.#flashWrite = undefined));
      return written;
    });
    // A stream of commands renews the lease, and a heartbeat would delay one of them.
    if (request === "command") this.#lastBeatMs = this.transport.now();
    this.#requests = settled(reply);
    return reply;
  }

  async status(patienceMs?: number): Promise<Status> {
    const status: Status = {
      ...parseStatus(await this.request("status", { patienceMs })),
      ...this.#findings(),
    };
    for (const watcher of this.watchers) watcher.onStatus?.(status);
    return status;
  }

  /** Runs `work` once the jobs before it have ended. A stop ends it, even if it is still waiting. */
  run<Value>(work: (job: Job) => Promise<Value>, options: JobOptions = {}): Promise<Value> {
    const job = {
      ...options,
      signal: anySignal(options.signal, this.#untilStop.signal),
      stored: new Set<Store | "show">(),
    };
    this.#jobCount++;
    const outcome = this.#jobs.then(async () => {
      try {
        throwIfInterrupted(job.signal);
        return await this.#unlessStuck(work(job), job.signal);
      } catch (thrown) {
        const error = withTrouble(thrown, this.#findings().trouble);
        const stored = [...job.stored];
        if (error instanceof BallplateError && stored.length > 0)
          error.add(storedWords(stored), { stored: stored.join() });
        throw error;
      } finally {
        this.#jobCount--;
      }
    });
    this.#jobs = settled(outcome);
    return outcome;
  }

  /** Turns the motors off at once, and ends every job. Gives the status once those have ended. */
  async stop({ clear = false, reason }: StopOptions = {}): Promise<Status> {
    const jobs = this.#jobs;
    this.#endJobs(reason);
    this.#stopsUnderWay++;
    try {
      const send = (): Promise<unknown> => this.#connection.request("stop");
      const sent = this.#flashWrite ? this.#flashWrite.then(send) : send();
      const answered: Promise<void> = settled(sent).then(() => {
        if (this.#stopRequest === answered) this.#stopRequest = undefined;
      });
      this.#stopRequest = answered;
      await sent;
      await jobs;
      if (clear) await this.request("clear");
      const status = await this.status();
      if (!status.outOfReach) return status;
      throw new RigError(`The motors were told to let go, but may not have heard. ${status.trouble ?? ""}`, {
        code: "no-answer",
      });
    } finally {
      // Only now, because what is asked for meanwhile may have been sent before the stop.
      this.#stopsUnderWay--;
      this.#stopCount++;
    }
  }

  /** The rig has stopped by itself, such as by its button. That ends the jobs, as any stop does. */
  noteStop(): void {
    this.#endJobs();
    this.#stopCount++;
  }

  /** How many samples have come and not been taken. */
  get backlog(): number {
    return this.#samples.length;
  }

  dropSamples(): void {
    this.#samples.length = 0;
  }

  /** The next control step's sample. Taking samples keeps up the heartbeat. */
  async nextSample(signal?: AbortSignal): Promise<Sample> {
    for (let waited = 0; waited < SAMPLE_PATIENCE_MS; waited += HEARTBEAT_MS) {
      throwIfInterrupted(signal);
      await this.beat();
      await this.#connection.listen(HEARTBEAT_MS, () => this.#samples.length > 0 || signal?.aborted === true);
      const sample = this.#samples.shift();
      if (sample) return sample;
    }
    const { blocked } = await this.status();
    throw blocked === "ok" ? new RigError("The rig sends no samples. Restart it.") : new Refusal(blocked);
  }

  /** Lets the rig's time pass. */
  async sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
    await this.#connection.listen(milliseconds, () => signal?.aborted === true);
    throwIfInterrupted(signal);
  }

  /** If one is due, renews the lease on the mode, the samples and the blobs on trial. */
  async beat(): Promise<void> {
    const now = this.transport.now();
    if (now - this.#lastBeatMs < HEARTBEAT_MS) return;
    this.#lastBeatMs = now;
    await this.request("stream", { fill: (frame) => frame.u8(1) });
    if ([...this.watchers].some((watcher) => watcher.onStatus)) await this.status();
  }

  /** Between jobs, keeps up the heartbeat and the status, until the signal comes or the rig fails. */
  async keepAlive(signal?: AbortSignal): Promise<never> {
    for (;;) {
      this.dropSamples();
      await this.beat();
      await this.sleep(POLL_MS, signal);
      if (!this.busy) await this.status();
      await this.idle();
    }
  }

  #findings(): HostFindings {
    const { timing, trouble: own, outOfReach } = this.transport.findings?.() ?? {};
    const trouble = own ?? [...this.watchers].map((watcher) => watcher.trouble?.()).find(Boolean);
    return { ...(timing && { timing }), ...(trouble && { trouble }), ...(outOfReach && { outOfReach }) };
  }

  #endJobs(reason = overtakenByStop()): void {
    this.#untilStop.abort(reason);
    this.#untilStop = new AbortController();
  }

  /** Gives up on work that has been told to end, once it no longer talks to the rig. */
  async #unlessStuck<Value>(work: Promise<Value>, signal: AbortSignal): Promise<Value> {
    const ended = settled(work).then(() => "ended");
    await unlessInterrupted(ended, signal).catch(() => undefined);
    for (let last; signal.aborted;) {
      if (last === this.#requests) throwIfInterrupted(signal);
      last = this.#requests;
      let timer: ReturnType<typeof setTimeout> | undefined;
      const quiet = new Promise((resolve) => (timer = setTimeout(resolve, WIND_DOWN_MS)));
      const first = await Promise.race([ended, Promise.all([quiet, last])]);
      clearTimeout(timer);
      if (first === "ended") break;
    }
    return work;
  }
}
