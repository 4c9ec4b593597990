import { BLOB_VERSION, BLOB_VERSION_AT, MAX_BLOB, type Store, STORES } from "../../shared/blob.js";
import type { Point } from "../../shared/corner-map.js";
import { hasLaterParts } from "../../shared/parts.js";
import { PATHS, type PathName } from "../../shared/paths.js";
import {
  CHUNK,
  ERROR_TEXT_LENGTH,
  LEASE_MS,
  type ModeName,
  MODES,
  PLACE_UNIT,
  REHEARSAL,
  TARGET,
} from "../../shared/protocol.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import { ARMS, type Settings, TRACKING_KEYS, usesAny } from "../../shared/settings.js";
import { Interrupted, RigError } from "../errors.js";
import { capabilitiesOf } from "./capabilities.js";
import { Connection, FLASH_PATIENCE, Refusal } from "./connection.js";
import { type HandRequest, handRequestWords } from "./hand-requests.js";
import { sightingFrame } from "./sightings.js";
import {
  type History,
  parseHistory,
  parseStatus,
  type Sample,
  type Scale,
  type Status,
} from "./telemetry.js";
import type { Transport } from "./transport.js";
import { describeFault } from "./words.js";

/** In ms. */
const HEARTBEAT = LEASE_MS / 5;
const SAMPLE_PATIENCE = 3000;

/** Looks on, whoever is using the link. */
export interface Watcher {
  onSample(sample: Sample): void;
  /** While samples are being taken, it gets a status with each heartbeat. */
  onStatus(status: Status): void;
  /** A blob has been put to use, stored or on trial. */
  onCommit(store: Store, blob: Uint8Array): void;
}

/** A rig at the other end of a transport. Await each call before making the next. */
export class RigLink {
  can = capabilitiesOf("0.1.0");
  /** Tells the user what to do at the rig. */
  tell: (text: string) => void = () => undefined;
  /** While set, this takes the place of turning the motors off after `stoppingAfter`'s work. */
  pause: (() => Promise<void>) | undefined;
  /** While set, it interrupts as the link's own signal does. */
  cancel: AbortSignal | undefined;
  #watcher: Watcher | undefined;
  #rehearsing = false;
  readonly #connection: Connection;
  readonly #signal: AbortSignal | undefined;
  #lastBeat = -Infinity;

  private constructor(transport: Transport, signal?: AbortSignal) {
    this.#connection = new Connection(transport);
    this.#signal = signal;
  }

  /** Checks that a rig answers. Once `signal` is aborted, starting a mode or taking a sample throws. */
  static async open(transport: Transport, signal?: AbortSignal): Promise<RigLink> {
    const link = new RigLink(transport, signal);
    link.can = capabilitiesOf((await link.status()).firmware);
    return link;
  }

  /** Throws unless the firmware knows the parts that these settings name, and all that they change. */
  checkParts(settings: Settings): void {
    const unknown = !this.can.trackingSettings && TRACKING_KEYS.find((key) => usesAny(settings, [key]));
    if (unknown) {
      throw new RigError(
        `The rig's firmware is too old for ${unknown}. Run \`ballplate firmware\`, or leave that out of the rig file.`,
      );
    }
    if (!hasLaterParts(settings) || this.can.parts) return;
    throw new RigError(
      "The rig's firmware is too old for this sensor, mechanism or plate. Run `ballplate firmware`.",
    );
  }

  watch(watcher: Watcher): void {
    this.#watcher = watcher;
    this.#connection.onSample = (sample) => watcher.onSample(sample);
  }

  ask(request: HandRequest): void {
    this.tell(handRequestWords(request));
    this.#connection.transport.lendHand?.(request);
  }

  async status(): Promise<Status> {
    return this.#takeStatus(await this.#connection.request("status"));
  }

  /** The status after a pause of so many ms. It waits for a rig that is writing its flash, as one that learns may be. */
  async statusAfter(milliseconds: number): Promise<Status> {
    await this.#connection.listen(milliseconds, () => false);
    this.checkInterrupted();
    return this.#takeStatus(await this.#connection.request("status", undefined, FLASH_PATIENCE));
  }

  /** Nothing before firmware 0.6.0, which keeps none. */
  async history(): Promise<History | undefined> {
    if (!this.can.faultHistory) return undefined;
    const replies: Buffer[] = [];
    for (let offset = 0; offset < ERROR_TEXT_LENGTH; offset += CHUNK) {
      const reply = await this.#connection.request("fault", (frame) => frame.u16(offset));
      replies.push(reply);
      if (reply.length < 4 + CHUNK) break;
    }
    return parseHistory(replies);
  }

  /** In ms. A simulated rig has a time of its own. */
  now(): number {
    return this.#connection.transport.now();
  }

  /** Throws, with the cause and the cure, if the rig has a fault. */
  async checkHealth(): Promise<Status> {
    const status = await this.status();
    if (status.fault !== "none") throw new RigError(describeFault(status.fault));
    return status;
  }

  /** Starts a mode that ends by itself if this host falls silent, unless it is tracking and `standalone`. */
  async start(mode: ModeName, argument = 0, standalone = false, scale?: Scale): Promise<void> {
    this.checkInterrupted();
    await this.checkHealth();
    // The stream first, so that the mode's first samples are not lost.
    await this.#beat();
    this.checkInterrupted();
    await this.#connection.request("start", (frame) => {
      frame
        .u8(MODES.indexOf(mode))
        .u8(argument)
        .u8(standalone ? 0 : this.#rehearsing ? REHEARSAL : 1);
      if (scale) frame.u8(scale.size).u8(scale.speed);
    });
    this.#connection.samples.length = 0;
  }

  /** A target in place of a path, and a `scale`, need firmware 0.5.0. */
  track(path: PathName | "target", standalone: boolean, scale?: Scale): Promise<void> {
    return this.start("track", path === "target" ? TARGET : PATHS.indexOf(path), standalone, scale);
  }

  /** Runs `work`, whose leased paths do not become the rig's chosen one. Before firmware 0.5.0 they do. */
  rehearsing<Value>(work: () => Promise<Value>): Promise<Value> {
    this.#rehearsing = true;
    return work().finally(() => (this.#rehearsing = false));
  }

  /** Moves the target, in m. It starts nothing. */
  async aim(x: number, y: number): Promise<void> {
    await this.#connection.request("aim", (frame) => frame.f32(x).f32(y));
  }

  /** Has the rig learn by itself, which goes on without this host. `status` tells how far it is. */
  async learn(): Promise<void> {
    this.checkInterrupted();
    await this.checkHealth();
    await this.#connection.request("learn");
  }

  async stop(): Promise<void> {
    await this.#connection.request("stop");
  }

  /** Runs `work`, and turns the motors off however it ends. With the line gone, the lease does that. */
  async stoppingAfter<Value>(work: () => Promise<Value>): Promise<Value> {
    let paused = false;
    try {
      const value = await work();
      await this.pause?.();
      paused = this.pause !== undefined;
      return value;
    } finally {
      if (!paused) await this.stop().catch(() => undefined);
    }
  }

  async clearFault(): Promise<void> {
    await this.#connection.request("clear");
  }

  /** Sets the angles of manual mode, in rad. */
  async tilt(x: number, y: number): Promise<void> {
    await this.#connection.request("tilt", (frame) => frame.f32(x).f32(y));
  }

  /** In arms mode, sends each arm to a share of its travel. Samples carry `number` once they have gone. */
  async placeArms(number: number, places: readonly number[]): Promise<void> {
    await this.#connection.request("arms", (frame) => {
      frame.u8(number);
      for (const arm of ARMS) frame.u16(Math.round((places.at(arm - 1) ?? 0) / PLACE_UNIT));
    });
  }

  /** Tells the rig where a camera on the host sees the ball. Unlike a request, it may be sent at any time. */
  sight(pixel?: Point): void {
    this.#connection.transport.write(sightingFrame(pixel));
  }

  /** How many samples have come and not been taken. */
  get backlog(): number {
    return this.#connection.samples.length;
  }

  /** The next control step's sample. Taking samples keeps the stream and a leased mode alive. */
  async nextSample(): Promise<Sample> {
    const connection = this.#connection;
    for (let waited = 0; waited < SAMPLE_PATIENCE; waited += HEARTBEAT) {
      this.checkInterrupted();
      await this.#beat();
      await connection.listen(HEARTBEAT, () => connection.samples.length > 0);
      const sample = connection.samples.shift();
      if (sample) return sample;
    }
    const { blocked } = await this.status();
    throw blocked === "ok" ? new RigError("The rig sends no samples. Restart it.") : new Refusal(blocked);
  }

  /** The next sample of a mode that should be running. Throws if the rig has stopped. */
  async nextActiveSample(): Promise<Sample> {
    // Settings on trial end with the lease, and a new rig then has none, and sends no samples.
    const sample = await this.nextSample().catch((error: unknown) => {
      if (!(error instanceof Refusal)) throw error;
    });
    if (sample && sample.mode !== "idle" && sample.mode !== "fault") return sample;
    await this.checkHealth();
    throw new RigError(
      "The rig stopped: its button was pressed, it restarted, or this computer kept it waiting for a second. " +
        "Run the command again.",
    );
  }

  /** What a store holds now or held before, if anything. */
  async read(store: Store, which: "current" | "previous" = "current"): Promise<Uint8Array | undefined> {
    const chunks: Buffer[] = [];
    let length = CHUNK;
    for (let offset = 0; offset < length; offset += CHUNK) {
      const reply = await this.#connection.request("read", (frame) =>
        frame
          .u8(STORES.indexOf(store))
          .u8(+(which === "previous"))
          .u16(offset)
          .u8(BLOB_VERSION),
      );
      length = reply.length < 2 ? 0 : Math.min(MAX_BLOB, reply.readUInt16LE(0));
      chunks.push(reply.subarray(2));
    }
    return length > 0 ? new Uint8Array(Buffer.concat(chunks)) : undefined;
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
    if (blob[BLOB_VERSION_AT] > 1 && !this.can.fullLaw) {
      throw new RigError(
        "The rig's firmware is too old for the full law and for a lens's correction. Run `ballplate firmware`.",
      );
    }
    for (let offset = 0; offset < blob.length; offset += CHUNK) {
      await this.#connection.request("write", (frame) =>
        frame.u16(offset).copy(blob.subarray(offset, offset + CHUNK)),
      );
    }
  }

  /** Puts the blob that was sent to use. Unless `keep` is set, it is only on trial: see `trying`. */
  async commit(store: Store, blob: Uint8Array, keep: boolean): Promise<void> {
    await this.#connection.request("commit", (frame) =>
      frame.u8(STORES.indexOf(store)).u8(+keep).u16(blob.length),
    );
    this.#connection.samples.length = 0;
    this.#watcher?.onCommit(store, blob);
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
      await this.#connection.request("revert").catch(() => undefined);
    }
  }

  async #beat(): Promise<void> {
    const now = this.#connection.transport.now();
    if (now - this.#lastBeat < HEARTBEAT) return;
    this.#lastBeat = now;
    await this.#connection.request("stream", (frame) => frame.u8(1));
    if (this.#watcher) await this.status();
  }

  #takeStatus(payload: Buffer): Status {
    const status = parseStatus(payload);
    this.#watcher?.onStatus(status);
    return status;
  }

  /** Throws once the user has asked for the work to end. */
  checkInterrupted(): void {
    if (this.#signal?.aborted || this.cancel?.aborted) throw new Interrupted("Interrupted.");
  }
}
