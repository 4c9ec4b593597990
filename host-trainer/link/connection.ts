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
import { REPLY, type Request, REQUESTS, type Result, RESULTS, SAMPLE } from "../../shared/protocol.js";
import { RigError } from "../errors.js";
import { parseSample, type Sample, word } from "./telemetry.js";
import type { Transport } from "./transport.js";
import { REFUSAL_WORDS } from "./words.js";

/** A request is sent again this often, for this long, in ms. Writing flash takes the rig a while. */
const RETRY = 100;
const PATIENCE = 3000;
export const FLASH_PATIENCE = 10_000;
/** Samples that nobody takes are dropped, oldest first. */
const MAX_SAMPLES = 1000;

/** The rig answered, and said no. */
export class Refusal extends RigError {
  readonly result: Result;

  constructor(result: Exclude<Result, "ok">) {
    super(REFUSAL_WORDS[result]);
    this.result = result;
  }
}

/** Frames over a transport: one request at a time, sent again until it is answered. */
export class Connection {
  readonly transport: Transport;
  /** Received and not yet taken, oldest first. */
  readonly samples: Sample[] = [];
  /** Sees every sample as it comes. */
  onSample: ((sample: Sample) => void) | undefined;
  readonly #scanner = new FrameScanner(LINK_FORMAT);
  readonly #frame = new FrameWriter();
  #id = 0;
  #awaitedType = -1;
  #reply: Buffer | undefined;
  #heard: "nothing" | "noise" | "rig" = "nothing";

  constructor(transport: Transport) {
    this.transport = transport;
  }

  /** Returns the reply's payload after its result, and throws unless the result is "ok". */
  async request(
    request: Request,
    fill?: (frame: FrameWriter) => void,
    patience = request === "commit" ? FLASH_PATIENCE : PATIENCE,
  ): Promise<Buffer> {
    const type = REQUESTS.indexOf(request);
    this.#id = (this.#id + 1) & 255;
    this.#awaitedType = REPLY + type;
    this.#takeReply();
    this.#frame.begin(type, this.#id);
    fill?.(this.#frame);
    const bytes = this.#frame.bytes.slice(0, this.#frame.finish());

    for (let attempt = 0; attempt < patience / RETRY; attempt++) {
      this.transport.write(bytes);
      await this.listen(RETRY, () => this.#reply !== undefined);
      const reply = this.#takeReply();
      if (!reply) continue;
      const result = word(RESULTS, reply[0]);
      if (result !== "ok") throw new Refusal(result);
      return reply.subarray(1);
    }
    throw new RigError(this.#silenceWords());
  }

  /** Takes in what arrives for `milliseconds`, or until `done`. */
  async listen(milliseconds: number, done: () => boolean): Promise<void> {
    const end = this.transport.now() + milliseconds;
    while (!done() && this.transport.now() < end)
      this.#receive(await this.transport.read(end - this.transport.now()));
  }

  #takeReply(): Buffer | undefined {
    const reply = this.#reply;
    this.#reply = undefined;
    return reply;
  }

  #receive(received: Uint8Array): void {
    if (received.length > 0 && this.#heard === "nothing") this.#heard = "noise";
    let rest = received;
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
      const cure = version > PROTOCOL_VERSION ? "Update ballplate, or run" : "Run";
      throw new RigError(
        `The rig speaks version ${version} of the link protocol, and this program version ${PROTOCOL_VERSION}. ` +
          `${cure} \`ballplate firmware\` to install the matching firmware.`,
      );
    }
    const payload = Buffer.from(frame.slice(PAYLOAD_AT, PAYLOAD_AT + frame[LENGTH_AT]));
    if (type === this.#awaitedType && frame[ID_AT] === this.#id) this.#reply = payload;
    else if (type === SAMPLE) this.#queue(parseSample(payload));
  }

  #queue(sample: Sample): void {
    if (this.samples.push(sample) > MAX_SAMPLES) this.samples.shift();
    this.onSample?.(sample);
  }

  #silenceWords(): string {
    const { name } = this.transport;
    switch (this.#heard) {
      case "rig":
        return `The rig on ${name} stopped answering. Check its cable and its power.`;
      case "noise":
        return `The device on ${name} is not a ballplate rig. Choose another --port, or run \`ballplate firmware\`.`;
      case "nothing":
        return `Nothing answers on ${name}. Check that it is the rig's port, and that \`ballplate firmware\` was run.`;
    }
  }
}
