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
import { REPLY, type Request, REQUESTS, RESULTS, SAMPLE } from "../../shared/protocol.js";
import { action, ifOffered, option } from "../controls.js";
import { RigError } from "../errors.js";
import { parseSample, type Sample, word } from "./telemetry.js";
import type { Transport } from "./transport.js";
import { Refusal } from "./words.js";

const RESEND_MS = 100;
const PATIENCE_MS = 3000;
/** Writing flash takes the rig a while. */
export const FLASH_PATIENCE_MS = 10_000;

export interface RequestOptions {
  /** Writes the payload. */
  fill?: (frame: FrameWriter) => void;
  patienceMs?: number;
  /** Called before each time that the request is sent. It throws to keep it from that. */
  check?: () => void;
}

/** Frames over a transport. Several callers may wait on it at once. */
export class Connection {
  readonly #transport: Transport;
  readonly #onSample: (sample: Sample) => void;
  readonly #scanner = new FrameScanner(LINK_FORMAT);
  readonly #frame = new FrameWriter();
  /** The requests under way, by their reply's type and ID, and that reply once it has come. */
  readonly #replies = new Map<number, Uint8Array | undefined>();
  #id = 0;
  #reading: Promise<void> | undefined;
  #heard: "nothing" | "noise" | "rig" = "nothing";

  constructor(transport: Transport, onSample: (sample: Sample) => void) {
    this.#transport = transport;
    this.#onSample = onSample;
  }

  /** Sends a request at once, and again until it is answered. Gives the reply after its result, which must be "ok". */
  async request(request: Request, options: RequestOptions = {}): Promise<Uint8Array> {
    const { fill, check, patienceMs = PATIENCE_MS } = options;
    const type = REQUESTS.indexOf(request);
    this.#id = (this.#id + 1) & 255;
    const key = 256 * (REPLY + type) + this.#id;
    this.#frame.begin(type, this.#id);
    fill?.(this.#frame);
    const bytes = this.#frame.bytes.slice(0, this.#frame.finish());

    this.#replies.set(key, undefined);
    try {
      for (let waited = 0; waited < patienceMs; waited += RESEND_MS) {
        check?.();
        this.#transport.write(bytes);
        await this.listen(RESEND_MS, () => this.#replies.get(key) !== undefined);
        const reply = this.#replies.get(key);
        if (!reply) continue;
        const result = word(RESULTS, reply[0]);
        if (result !== "ok") throw new Refusal(result);
        return reply.subarray(1);
      }
    } finally {
      this.#replies.delete(key);
    }
    throw new RigError(this.#silenceWords(), { code: "no-answer" });
  }

  /** Takes in what arrives for `milliseconds`, or until `done`. */
  async listen(milliseconds: number, done: () => boolean): Promise<void> {
    const transport = this.#transport;
    const end = transport.now() + milliseconds;
    while (!done() && transport.now() < end) await (this.#reading ??= this.#read(end - transport.now()));
  }

  async #read(timeoutMs: number): Promise<void> {
    let rest = await this.#transport.read(timeoutMs).finally(() => (this.#reading = undefined));
    if (rest.length > 0 && this.#heard === "nothing") this.#heard = "noise";
    const read = (into: Uint8Array, offset: number, count: number): number => {
      const part = rest.subarray(0, count);
      into.set(part, offset);
      rest = rest.subarray(count);
      return part.length;
    };
    while (this.#scanner.fill({ read }) > 0) {
      for (let at = this.#scanner.next(); at >= 0; at = this.#scanner.next())
        this.#take(this.#scanner.bytes.subarray(at));
    }
  }

  #take(frame: Uint8Array): void {
    const type = frame[TYPE_AT];
    if (type < SAMPLE) return; // our own request, from a device that echoes
    this.#heard = "rig";
    const version = frame[VERSION_AT];
    if (version !== PROTOCOL_VERSION) {
      throw new RigError(
        `The rig speaks version ${version} of the link protocol, and this program version ${PROTOCOL_VERSION}. ` +
          `${version > PROTOCOL_VERSION ? "Update ballplate, or " : ""}${action("firmware")}.`,
        { code: "wrong-version" },
      );
    }
    const payload = frame.slice(PAYLOAD_AT, PAYLOAD_AT + frame[LENGTH_AT]);
    const key = 256 * type + frame[ID_AT];
    if (this.#replies.has(key)) this.#replies.set(key, payload);
    else if (type === SAMPLE) this.#onSample(parseSample(payload));
  }

  #silenceWords(): string {
    const { name } = this.#transport;
    const install = `If it is the rig, ${action("firmware")}.`;
    const otherPort = ifOffered(
      ` For an Arduino, give ${option("port", `firmata:${name}`)} or ${option("port", `lines:${name}`)}. ` +
        `Or choose another ${option("port")}.`,
    );
    switch (this.#heard) {
      case "rig":
        return `The rig on ${name} stopped answering. Check its cable and its power.`;
      case "noise":
        return `The device on ${name} is not a ballplate rig, or has another program. ${install}${otherPort}`;
      case "nothing":
        return `Nothing answers on ${name}. ${install}${otherPort}`;
    }
  }
}
