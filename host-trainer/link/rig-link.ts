import { BLOB_VERSION, BLOB_VERSION_AT, MAX_BLOB, type Store, STORES } from "../../shared/blob.js";
import type { Point } from "../../shared/corner-map.js";
import { hasLaterParts } from "../../shared/parts.js";
import { type ChoiceName, CHOICES } from "../../shared/paths.js";
import {
  CHUNK,
  DRIVEN,
  ERROR_TEXT_LENGTH,
  type ModeName,
  MODES,
  PLACE_UNIT,
  REHEARSAL,
  type Request,
  TARGET,
} from "../../shared/protocol.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import { ARMS, type Settings, TRACKING_KEYS, usesAny } from "../../shared/settings.js";
import {
  type Drawing,
  MAX_SHOW_BYTES,
  PAGE_BYTES,
  SHOW_BYTES,
  SHOW_STORE,
  type ShowStep,
} from "../../shared/show.js";
import { joinBytes, sameBytes } from "../bytes.js";
import { RigError } from "../errors.js";
import type { Capabilities } from "./capabilities.js";
import { FLASH_PATIENCE_MS, type RequestOptions } from "./connection.js";
import type { HandRequest } from "./hand-requests.js";
import { type Job, type JobOptions, throwIfInterrupted, unlessInterrupted } from "./job.js";
import { RigSession, type Watcher } from "./rig-session.js";
import { encodeSteps } from "./show-blob.js";
import { type History, parseHistory, type Sample, type Scale, type Status } from "./telemetry.js";
import type { Transport } from "./transport.js";
import { faultError, oldFirmwareError, Refusal } from "./words.js";

/** How often work that waits for something else looks up, on a rig that runs in real time. */
const GLANCE_MS = 20;

/** Steps to play in turn, in place of the stored show. `drawings` are the rig's. */
export interface Playlist {
  steps: readonly ShowStep[];
  drawings: readonly Drawing[];
}

/** What a rig can track: a path, its show, the last list or a new one, or a target in m. */
export type Course = ChoiceName | Playlist | Point;

export const isPlaylist = (course: Course): course is Playlist =>
  typeof course === "object" && "steps" in course;

const numberOf = (store: Store | "show"): number => (store === "show" ? SHOW_STORE : STORES.indexOf(store));

/** Runs `work` as the session's next job. */
export function runJob<Value>(
  session: RigSession,
  work: (link: RigLink) => Promise<Value>,
  options?: JobOptions,
): Promise<Value> {
  return session.run((job) => work(new RigLink(session, job)), options);
}

/** What a job can ask of the rig. Once the job is told to end, all that starts, stores or waits throws `Interrupted`. */
export class RigLink {
  readonly session: RigSession;
  readonly job: Job;
  #watcher: Watcher = {};
  /** The `leased` byte of a `start`. */
  #lease = 1;
  #rest: (() => Promise<unknown>) | undefined;

  constructor(session: RigSession, job: Job = { stored: new Set() }) {
    this.session = session;
    this.job = job;
  }

  /** For a program that does one thing after another, and so needs no queue of jobs. */
  static async open(transport: Transport, signal?: AbortSignal): Promise<RigLink> {
    return new RigLink(await RigSession.open(transport), { signal, stored: new Set() });
  }

  get can(): Capabilities {
    return this.session.can;
  }

  /** Throws unless the firmware knows the parts that these settings name, and all that they change. */
  checkParts(settings: Settings): void {
    const unknown = !this.can.trackingSettings && TRACKING_KEYS.find((key) => usesAny(settings, [key]));
    if (unknown) throw oldFirmwareError(unknown, "leave that out of the rig file");
    if (hasLaterParts(settings) && !this.can.parts) throw oldFirmwareError("this sensor, mechanism or plate");
  }

  checkShows(): void {
    if (!this.can.show) throw oldFirmwareError("drawings and shows");
  }

  /** Takes the place of this link's last watcher. */
  watch(watcher: Watcher): void {
    this.unwatch();
    this.session.watchers.add((this.#watcher = watcher));
  }

  unwatch(): void {
    this.session.watchers.delete(this.#watcher);
  }

  ask(request: HandRequest): void {
    this.job.onHandRequest?.(request);
    this.session.transport.lendHand?.(request);
  }

  status(): Promise<Status> {
    return this.session.status();
  }

  /** It waits for a rig that is writing its flash, as one that learns may be. */
  async statusAfter(milliseconds: number): Promise<Status> {
    await this.session.sleep(milliseconds, this.job.signal);
    return this.session.status(FLASH_PATIENCE_MS);
  }

  /** Nothing, if the firmware keeps none. */
  async history(): Promise<History | undefined> {
    if (!this.can.faultHistory) return undefined;
    const replies: Uint8Array[] = [];
    for (let offset = 0; offset < ERROR_TEXT_LENGTH; offset += CHUNK) {
      const reply = await this.#request("fault", (frame) => frame.u16(offset));
      replies.push(reply);
      if (reply.length < 4 + CHUNK) break;
    }
    return parseHistory(replies);
  }

  /** In ms. A simulated rig has a time of its own. */
  now(): number {
    return this.session.transport.now();
  }

  /** Throws, with the cause and the cure, if the rig has a fault. */
  async checkHealth(): Promise<Status> {
    const status = await this.status();
    if (status.fault !== "none") throw faultError(status.fault);
    return status;
  }

  checkInterrupted(): void {
    throwIfInterrupted(this.job.signal);
  }

  /** Starts a mode that ends by itself if this host falls silent, unless it is tracking and `standalone`. */
  async start(mode: ModeName, argument = 0, standalone = false, scale?: Scale): Promise<void> {
    this.checkInterrupted();
    await this.checkHealth();
    // The stream first, so that the mode's first samples are not lost.
    await this.session.beat();
    const lease = this.#lease === DRIVEN && mode !== "track" ? 1 : this.#lease;
    await this.#requestUnlessEnded("start", (frame) => {
      frame
        .u8(MODES.indexOf(mode))
        .u8(argument)
        .u8(standalone ? 0 : lease);
      if (scale) frame.u8(scale.size).u8(scale.speed);
    });
    this.session.dropSamples();
  }

  async track(course: Course, standalone: boolean, scale?: Scale): Promise<void> {
    if (isPlaylist(course) || course === "show" || course === "list") this.checkShows();
    if (isPlaylist(course)) {
      const { steps, drawings } = course;
      await this.#write(encodeSteps(steps, drawings));
      await this.#request("list", (frame) => frame.u8(steps.length));
      return this.track("list", standalone);
    }
    const named = typeof course === "string";
    if ((scale || !named) && !this.can.steering)
      throw oldFirmwareError(named ? "a path's size and speed" : "a target");
    await this.start("track", named ? CHOICES.indexOf(course) : TARGET, standalone, scale);
    if (!named) await this.aim(...course);
  }

  /** Runs `work`, whose leased paths do not become the rig's chosen one, if its firmware knows steering. */
  rehearsing<Value>(work: () => Promise<Value>): Promise<Value> {
    return this.#leasing(REHEARSAL, work);
  }

  /** Like `rehearsing`, and on a path the motors get `command` in place of the gains' own. */
  async driving<Value>(work: () => Promise<Value>): Promise<Value> {
    if (!this.can.drive) throw oldFirmwareError("a controller of your own");
    return this.#leasing(DRIVEN, work);
  }

  /** In rad, or in A on current-driven motors. */
  async command(x: number, y: number): Promise<void> {
    await this.#requestUnlessEnded("command", (frame) => frame.f32(x).f32(y));
  }

  /** Moves the target, in m. It starts nothing. */
  async aim(x: number, y: number): Promise<void> {
    await this.#request("aim", (frame) => frame.f32(x).f32(y));
  }

  /** Has the rig learn by itself, which goes on without this host. `status` tells how far it is. */
  async learn(): Promise<void> {
    await this.checkHealth();
    await this.#requestUnlessEnded("learn");
  }

  /** Turns the motors off, as a step of this job. The user's stop is `RigSession.stop`. */
  async stop(): Promise<void> {
    await this.#request("stop");
  }

  /** Whether `stoppingAfter` rests, and does not stop. */
  get rests(): boolean {
    return this.#rest !== undefined;
  }

  /** Within `work`, and until `stopResting`, whatever succeeds in `stoppingAfter` ends with `rest` in place of a stop. */
  restingBy<Value>(rest: () => Promise<unknown>, work: () => Promise<Value>): Promise<Value> {
    this.#rest = rest;
    return work().finally(() => this.stopResting());
  }

  stopResting(): void {
    this.#rest = undefined;
  }

  /** Runs `work`, and turns the motors off however it ends. With the line gone, the lease does that. */
  async stoppingAfter<Value>(work: () => Promise<Value>): Promise<Value> {
    let rested = false;
    try {
      const value = await work();
      await this.#rest?.();
      rested = this.rests;
      return value;
    } finally {
      if (!rested) await this.stop().catch(() => undefined);
    }
  }

  /** Runs `work`, which leaves the motors on unless it fails. */
  async stoppingOnError<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      return await work();
    } catch (error) {
      await this.stop().catch(() => undefined);
      throw error;
    }
  }

  async clearFault(): Promise<void> {
    await this.#request("clear");
  }

  /** Sets the angles of manual mode, in rad. */
  async tilt(x: number, y: number): Promise<void> {
    await this.#request("tilt", (frame) => frame.f32(x).f32(y));
  }

  /** In arms mode, sends each arm to a share of its travel. Samples carry `number` once they have gone. */
  async placeArms(number: number, places: readonly number[]): Promise<void> {
    await this.#request("arms", (frame) => {
      frame.u8(number);
      for (const arm of ARMS) frame.u16(Math.round((places.at(arm - 1) ?? 0) / PLACE_UNIT));
    });
  }

  get backlog(): number {
    return this.session.backlog;
  }

  nextSample(): Promise<Sample> {
    return this.session.nextSample(this.job.signal);
  }

  /** The next sample of a mode that should be running. Throws if the rig has stopped. */
  async nextActiveSample(): Promise<Sample> {
    // Settings on trial end with the lease, and a new rig then has none, and sends no samples.
    const sample = await this.nextSample().catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    if (sample && sample.mode !== "idle" && sample.mode !== "fault") return sample;
    this.checkInterrupted();
    await this.checkHealth();
    throw new RigError(
      "The rig stopped: its button was pressed, it restarted, or this computer kept it waiting for a second. " +
        "Try again.",
      { code: "stopped" },
    );
  }

  /** Waits for other work, such as a thread's, and keeps up the heartbeat. Simulated time stands still meanwhile. */
  async waitFor<Value>(work: Promise<Value>): Promise<Value> {
    const { session, job } = this;
    const waiting = { still: !session.transport.simulatedTime };
    void Promise.allSettled([work]).then(() => (waiting.still = false));
    try {
      while (waiting.still) {
        await session.beat();
        await session.sleep(GLANCE_MS, job.signal);
        session.dropSamples();
      }
    } catch (error) {
      // The work is worth having. A line that has failed will fail the next request too.
      if (!(error instanceof RigError)) throw error;
    }
    return unlessInterrupted(work, job.signal);
  }

  /** What a store holds now or held before, if anything. */
  async read(store: Store, which: "current" | "previous" = "current"): Promise<Uint8Array | undefined> {
    return this.#readAll(store, which === "previous");
  }

  /** The last bytes of the show's blob, which are its checksum. Nothing, if the rig has none. */
  async showChecksum(): Promise<Uint8Array | undefined> {
    if (!this.can.show) return undefined;
    const { length } = await this.#readChunk("show", 0);
    return length > 0 ? (await this.#readChunk("show", length - SHOW_BYTES.checksum)).bytes : undefined;
  }

  /** The show's blob, if the rig has one. It is read whole only if it has changed. */
  async readShow(): Promise<Uint8Array | undefined> {
    const { session } = this;
    const checksum = await this.showChecksum();
    if (!checksum) return undefined;
    if (!sameBytes(session.showBlob?.subarray(-checksum.length), checksum))
      session.showBlob = await this.#readAll("show");
    return session.showBlob;
  }

  /** The stored settings. Throws if there are none. */
  async settings(): Promise<Settings> {
    const blob = await this.read("settings");
    if (!blob)
      throw new Refusal(
        (await this.status()).blocked === "corrupt-settings" ? "corrupt-settings" : "no-settings",
      );
    try {
      return decodeSettings(blob);
    } catch {
      throw new Refusal("corrupt-settings");
    }
  }

  /** The same, or nothing if the rig has none that can be used. */
  settingsIfAny(): Promise<Settings | undefined> {
    return this.settings().catch((error: unknown) => {
      if (error instanceof Refusal) return undefined;
      throw error;
    });
  }

  /** Sends a blob to the rig's RAM. Nothing changes until `commit`. */
  async send(blob: Uint8Array): Promise<void> {
    if (blob[BLOB_VERSION_AT] > 1 && !this.can.fullLaw)
      throw oldFirmwareError("the full law and for a lens's correction");
    await this.#write(blob);
  }

  /** The same for a show, which goes to a spare part of the flash. So the motors must be off. */
  async sendShow(blob: Uint8Array, onProgress?: (share: number) => void): Promise<void> {
    this.checkShows();
    for (let at = 0; at < blob.length; at += PAGE_BYTES) {
      onProgress?.(at / blob.length);
      await this.#write(blob.subarray(at, at + PAGE_BYTES));
      await this.session.request("page", {
        fill: (frame) => frame.u8(at / PAGE_BYTES),
        patienceMs: FLASH_PATIENCE_MS,
        writesFlash: true,
        check: () => this.checkInterrupted(),
      });
    }
  }

  /** Puts the blob that was sent to use. Unless `keep` is set, it is only on trial: see `trying`. */
  async commit(store: Store | "show", blob: Uint8Array, keep: boolean): Promise<void> {
    await this.session.request("commit", {
      fill: (frame) => frame.u8(numberOf(store)).u8(+keep).u16(blob.length),
      patienceMs: FLASH_PATIENCE_MS,
      ...(keep && { writesFlash: true, check: () => this.checkInterrupted() }),
    });
    this.session.dropSamples();
    for (const watcher of this.session.watchers) watcher.onCommit?.(store, blob);
  }

  /** Puts a blob to use without storing it. Call it within `trying`. */
  async tryOut(store: Store, blob: Uint8Array): Promise<void> {
    await this.send(blob);
    await this.commit(store, blob, false);
  }

  /** Like `stoppingAfter`, and the rig then goes back to what it has stored. */
  async trying<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      return await this.stoppingAfter(work);
    } finally {
      await this.#request("revert").catch(() => undefined);
    }
  }

  async #write(bytes: Uint8Array): Promise<void> {
    for (let offset = 0; offset < bytes.length; offset += CHUNK)
      await this.#request("write", (frame) => frame.u16(offset).copy(bytes.subarray(offset, offset + CHUNK)));
  }

  async #readChunk(
    store: Store | "show",
    offset: number,
    previous = false,
  ): Promise<{ length: number; bytes: Uint8Array }> {
    const reply = await this.#request("read", (frame) =>
      frame.u8(numberOf(store)).u8(+previous).u16(offset).u8(BLOB_VERSION),
    );
    const most = store === "show" ? MAX_SHOW_BYTES : MAX_BLOB;
    return {
      length: reply.length < 2 ? 0 : Math.min(most, reply[0] + 256 * reply[1]),
      bytes: reply.subarray(2),
    };
  }

  async #readAll(store: Store | "show", previous = false): Promise<Uint8Array | undefined> {
    const chunks: Uint8Array[] = [];
    let length = CHUNK;
    for (let offset = 0; offset < length; offset += CHUNK) {
      const chunk = await this.#readChunk(store, offset, previous);
      length = chunk.length;
      chunks.push(chunk.bytes);
    }
    return length > 0 ? joinBytes(chunks) : undefined;
  }

  #leasing<Value>(lease: number, work: () => Promise<Value>): Promise<Value> {
    const before = this.#lease;
    this.#lease = lease;
    return work().finally(() => (this.#lease = before));
  }

  #request(request: Request, fill?: RequestOptions["fill"]): Promise<Uint8Array> {
    return this.session.request(request, { fill });
  }

  /** For what moves the motors. It is not sent, or sent again, once the job has been told to end. */
  #requestUnlessEnded(request: Request, fill?: RequestOptions["fill"]): Promise<Uint8Array> {
    return this.session.request(request, { fill, check: () => this.checkInterrupted() });
  }
}
