import { MAX_BLOB, STORES } from "../../shared/blob.js";
import { FrameScanner } from "../../shared/frame-scanner.js";
import {
  FrameWriter,
  ID_AT,
  LENGTH_AT,
  LINK_FORMAT,
  PAYLOAD_AT,
  PROTOCOL_VERSION,
  TYPE_AT,
  VERSION_AT,
} from "../../shared/link-frame.js";
import {
  BOARD_NAME_LENGTH,
  CHUNK,
  DRIVEN,
  FIRMWARE_VERSION,
  LEASE_MS,
  MODES,
  PERCENTS,
  REHEARSAL,
  REPLY,
  type Request,
  REQUESTS,
  type Result,
  RESULTS,
  SAMPLE,
  SIGHTING,
} from "../../shared/protocol.js";
import { SHOW_STORE } from "../../shared/show.js";
import type { Sliced } from "../../shared/slices.js";
import type { Board, ByteStream } from "../board.js";
import type { Machine } from "../machine.js";
import { writeLastFault, writeSample, writeStatus } from "./telemetry.js";

/** The shortest payload of each request. */
const PAYLOAD_LENGTHS: Readonly<Record<Request, number>> = Object.freeze({
  status: 0,
  start: 3,
  stop: 0,
  clear: 0,
  tilt: 8,
  stream: 1,
  write: 2,
  commit: 4,
  read: 4,
  revert: 0,
  arms: 13,
  learn: 0,
  aim: 8,
  fault: 2,
  command: 8,
  page: 1,
  list: 1,
});

const STOP = REQUESTS.indexOf("stop");
/** The most frames that a tick looks through, so that a flood of them cannot make it late. */
const MAX_FRAMES_PER_TICK = 16;

/** Answers the host, and streams samples to it. A tick takes one request, and any stop behind it. It never waits. */
export class HostLink {
  readonly #port: ByteStream;
  readonly #machine: Machine;
  readonly #identity: Uint8Array;
  readonly #scanner = new FrameScanner(LINK_FORMAT);
  readonly #frame = new FrameWriter();
  readonly #incoming = new Uint8Array(MAX_BLOB);
  readonly #chunk = new Uint8Array(CHUNK);
  /** Where the request that `listen` found starts, or −1. */
  #waiting = -1;
  #silence = 0;
  #streaming = false;
  #leased = false;
  /** The last request's type and id, and its result: a repeat is answered, but not done again. */
  #lastRequest = -1;
  #lastResult: Result = "ok";
  /** What is left of the last request, which is answered when that is done. Until then only a stop is taken. */
  #unfinished: Sliced<Result> | undefined;

  constructor(board: Board, machine: Machine) {
    const name = Array.from({ length: BOARD_NAME_LENGTH }, (_, i) => board.name.charCodeAt(i) || 0);
    this.#port = board.host;
    this.#machine = machine;
    this.#identity = Uint8Array.from([...FIRMWARE_VERSION, ...name]);
  }

  /** Hands sightings to the host camera, up to the next request. */
  listen(): void {
    if (this.#waiting >= 0) return;
    const scanner = this.#scanner;
    scanner.fill(this.#port);
    let at = scanner.next();
    for (; at >= 0 && scanner.bytes[at + TYPE_AT] === SIGHTING; at = scanner.next())
      this.#machine.hostCamera?.receive(scanner.view, at + PAYLOAD_AT, scanner.bytes[at + LENGTH_AT]);
    this.#waiting = at;
  }

  /** Every tick, `passed` ms after the last. */
  serve(passed: number): void {
    const supervisor = this.#machine.supervisor;
    if (!supervisor?.powered) this.#leased = false;
    const unfinished = this.#unfinished;
    this.listen();
    if (this.#waiting >= 0 && this.#takeRequests()) this.#silence = 0;
    else if (this.#silence <= LEASE_MS && (this.#silence += passed) > LEASE_MS) {
      this.#streaming = false;
      this.#lastRequest = -1;
      if (this.#leased) supervisor?.stop();
    }
    if (unfinished) this.#workOn(unfinished);
    // A run that the button started keeps what is on trial only until it ends.
    if (this.#silence > LEASE_MS && !supervisor?.powered) this.#machine.revert();
  }

  /** Every control step. */
  stream(): void {
    const { supervisor, schedule } = this.#machine;
    if (!this.#streaming || !supervisor) return;
    writeSample(this.#frame.begin(SAMPLE, 0), supervisor, schedule.stepNumber);
    this.#port.write(this.#frame.bytes, this.#frame.finish());
  }

  /** Returns whether any frame came from the host. */
  #takeRequests(): boolean {
    const { bytes } = this.#scanner;
    let heard = false;
    /** The type and id of this tick's request. Its repeats need no second answer. */
    let taken = -1;
    for (let left = MAX_FRAMES_PER_TICK; left > 0 && this.#waiting >= 0; left--) {
      const at = this.#waiting;
      const type = bytes[at + TYPE_AT];
      const key = type * 256 + bytes[at + ID_AT];
      // A port that echoes must not keep a lease alive with the rig's own frames.
      if (type < SAMPLE) heard = true;
      const isNew = type < SAMPLE && type !== STOP && key !== taken && !this.#unfinished;
      if (isNew && taken >= 0) break;
      this.#waiting = -1;
      if (isNew) this.#answer(at, (taken = key), false);
      else if (type === STOP) this.#answer(at, key, taken >= 0 || this.#unfinished !== undefined);
      this.listen();
    }
    return heard;
  }

  /** A stop that `overtakes` leaves the request before it as the last, so that a late repeat of that starts nothing. */
  #answer(at: number, key: number, overtakes: boolean): void {
    const { bytes } = this.#scanner;
    const request = REQUESTS.at(key >> 8);
    const payload = at + PAYLOAD_AT;
    const length = bytes[at + LENGTH_AT];

    let result = this.#lastResult;
    if (bytes[at + VERSION_AT] !== PROTOCOL_VERSION) result = "wrong-version";
    else if (!request || length < PAYLOAD_LENGTHS[request]) result = "bad-request";
    else if (this.#lastRequest !== key) result = this.#carryOut(request, payload, length);
    if (!overtakes) {
      this.#lastRequest = result === "wrong-version" || result === "bad-request" ? -1 : key;
      this.#lastResult = result;
      if (this.#unfinished) return;
    }

    const frame = this.#beginReply(key, result);
    if (result === "ok" && request === "status") writeStatus(frame, this.#machine, this.#identity);
    if (result === "ok" && request === "fault")
      writeLastFault(frame, this.#machine.latch, this.#scanner.view.getUint16(payload, true));
    if (result === "ok" && request === "read") this.#writeChunk(payload, length);
    this.#port.write(frame.bytes, frame.finish());
  }

  #beginReply(key: number, result: Result): FrameWriter {
    return this.#frame.begin(REPLY + (key >> 8), key & 255).u8(RESULTS.indexOf(result));
  }

  #workOn(unfinished: Sliced<Result>): void {
    // If the slice throws, the work is over.
    this.#unfinished = undefined;
    const slice = unfinished.next();
    if (!slice.done) {
      this.#unfinished = unfinished;
      return;
    }
    const frame = this.#beginReply(this.#lastRequest, (this.#lastResult = slice.value));
    this.#port.write(frame.bytes, frame.finish());
  }

  #carryOut(request: Request, at: number, length: number): Result {
    const { bytes, view } = this.#scanner;
    const machine = this.#machine;
    const { supervisor } = machine;
    switch (request) {
      case "status":
      case "fault":
        return "ok";
      case "read":
        return bytes[at] <= SHOW_STORE ? "ok" : "bad-request";
      case "start":
        return this.#start(at, length);
      case "learn":
        return machine.learn();
      case "stop":
        supervisor?.stop();
        return "ok";
      case "clear":
        if (!supervisor) machine.latch.clear();
        return supervisor?.clear() ?? "ok";
      case "tilt":
      case "aim": {
        const x = view.getFloat32(at, true);
        const y = view.getFloat32(at + 4, true);
        if (!Number.isFinite(x + y)) return "bad-request";
        (request === "tilt" ? supervisor?.manual : supervisor?.plate.course)?.aim(x, y);
        return "ok";
      }
      case "command": {
        const x = view.getFloat32(at, true);
        const y = view.getFloat32(at + 4, true);
        const finite = Number.isFinite(x + y);
        if (finite) supervisor?.command(x, y);
        else supervisor?.stop();
        return finite ? "ok" : "bad-request";
      }
      case "arms":
        supervisor?.active?.aimArms?.(view, at);
        return "ok";
      case "stream":
        this.#streaming = bytes[at] !== 0;
        return "ok";
      case "write": {
        const offset = view.getUint16(at, true);
        if (offset + length - 2 > MAX_BLOB) return "bad-request";
        for (let i = 2; i < length; i++) this.#incoming[offset + i - 2] = bytes[at + i];
        return "ok";
      }
      case "revert":
        if (!supervisor?.holding) return machine.revert();
        this.#unfinished = machine.swapGains(supervisor);
        return "ok";
      case "page":
        return machine.writeShowPage(bytes[at], this.#incoming);
      case "list":
        return machine.stored.show.setList(this.#incoming, bytes[at]);
      case "commit": {
        if (bytes[at] === SHOW_STORE && bytes[at + 1] !== 0)
          return machine.commitShow(view.getUint16(at + 2, true));
        if (bytes[at] >= STORES.length) return "bad-request";
        const store = STORES[bytes[at]];
        const keep = bytes[at + 1] !== 0;
        const blob = this.#incoming.slice(0, view.getUint16(at + 2, true));
        if (!supervisor?.holding || store !== "gains" || keep) return machine.replace(store, blob, keep);
        this.#unfinished = machine.swapGains(supervisor, blob);
        return "ok";
      }
    }
  }

  #start(at: number, length: number): Result {
    const { bytes } = this.#scanner;
    const { supervisor, problem } = this.#machine;
    const mode = MODES.at(bytes[at]);
    const scaled = mode === "track" && length >= PAYLOAD_LENGTHS.start + 2;
    const size = scaled ? bytes[at + 3] : 100;
    const speed = scaled ? bytes[at + 4] : 100;
    if (!mode || Math.min(size, speed) < PERCENTS.least || Math.max(size, speed) > PERCENTS.most)
      return "bad-request";
    if (!supervisor) return problem;
    const chosen = supervisor.path;
    const driven = mode === "track" && bytes[at + 2] === DRIVEN;
    const result = driven ? supervisor.startDriven(bytes[at + 1]) : supervisor.start(mode, bytes[at + 1]);
    if (result !== "ok") return result;
    if (scaled) supervisor.scale(size / 100, speed / 100);
    if (driven || bytes[at + 2] === REHEARSAL) supervisor.rehearse(chosen);
    // Only tracking may go on without a host.
    this.#leased = bytes[at + 2] !== 0 || mode !== "track";
    return result;
  }

  #writeChunk(at: number, length: number): void {
    const { bytes, view } = this.#scanner;
    const offset = view.getUint16(at + 2, true);
    if (bytes[at] === SHOW_STORE) {
      this.#writeShowChunk(offset, bytes[at + 1] !== 0);
      return;
    }
    const version = length > PAYLOAD_LENGTHS.read ? bytes[at + PAYLOAD_LENGTHS.read] : 1;
    const blob = this.#machine.stored[STORES[bytes[at]]].read(bytes[at + 1] !== 0, version);
    this.#frame.u16(blob?.length ?? 0);
    if (blob) this.#frame.copy(blob, offset, Math.min(blob.length, offset + CHUNK));
  }

  /** The rig keeps no `previous` show. */
  #writeShowChunk(offset: number, previous: boolean): void {
    const { show } = this.#machine.stored;
    const length = previous ? 0 : show.length;
    const count = Math.min(CHUNK, length - offset);
    if (count > 0) show.read(offset, this.#chunk, count);
    this.#frame.u16(length).copy(this.#chunk, 0, count);
  }
}
