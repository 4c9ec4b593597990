import { byteSum } from "../../shared/checksums.js";
import type { FrameFormat } from "../../shared/frame-scanner.js";
import type { CameraOptions } from "./camera.js";
import { PolledCamera, type Progress } from "./polled-camera.js";

// HuskyLens protocol 0.5.1: a frame is 55 AA 11, length, command, data, and the low byte of their sum.
const ADDRESS = 0x11;
const DATA_AT = 5;
const DATA_LENGTH = 10;
const INFO = 0x29; // block count, learned IDs, picture number
const BLOCK = 0x2a; // x, y, width, height, ID
/** A request for all blocks would also get those of ID 0, which the camera has not been taught. */
const REQUEST_LEARNED_BLOCKS = Object.freeze([0x55, 0xaa, ADDRESS, 0x00, 0x24, 0x34]);
/**
 * Polls are faster than pictures. Past this many repeats, the picture number is taken to be stuck. One that has been
 * counting gets longer: the camera has more likely stalled, and its old picture would show a ball that stands still.
 */
const MAX_REPEATS = Object.freeze({ stuck: 4, counting: 50 });

const FORMAT: FrameFormat = Object.freeze({
  sync: [0x55, 0xaa] as const,
  lengthAt: 3,
  overhead: DATA_AT + 1,
  maxPayload: 32,
  isIntact: (bytes: Uint8Array, start: number, end: number) =>
    bytes[start + 2] === ADDRESS && (byteSum(bytes, start, end - 1) & 255) === bytes[end - 1],
});

/** Takes the largest learned block of each new picture as the ball. */
export class HuskyLens extends PolledCamera {
  #picture = -1;
  #repeats = 0;
  #maxRepeats: number = MAX_REPEATS.stuck;
  #blocksLeft = 0;
  #largest = 0;

  constructor(options: CameraOptions) {
    super(options, FORMAT, REQUEST_LEARNED_BLOCKS);
  }

  protected readFrame(view: DataView, at: number): Progress {
    const command = view.getUint8(at + 4);
    const data = at + DATA_AT;
    if (view.getUint8(at + 3) !== DATA_LENGTH) return "nothing";
    if (command === INFO) this.#readInfo(view, data);
    else if (command === BLOCK && this.#blocksLeft > 0) this.#readBlock(view, data);
    else return "nothing";

    if (this.#blocksLeft > 0) return "unfinished";
    if (this.#repeats > 0) return "nothing";
    return command === INFO ? "no-ball" : "ball";
  }

  #readInfo(view: DataView, data: number): void {
    const picture = view.getUint16(data + 4, true);
    const same = picture === this.#picture;
    if (same && this.#repeats < this.#maxRepeats) this.#repeats++;
    else {
      this.#repeats = 0;
      this.#maxRepeats = same || this.#picture < 0 ? MAX_REPEATS.stuck : MAX_REPEATS.counting;
    }
    this.#picture = picture;
    this.#blocksLeft = view.getUint16(data, true);
    this.#largest = -1;
  }

  #readBlock(view: DataView, data: number): void {
    this.#blocksLeft--;
    const area = view.getUint16(data + 4, true) * view.getUint16(data + 6, true);
    if (area <= this.#largest) return;
    this.#largest = area;
    this.column = view.getUint16(data, true);
    this.row = view.getUint16(data + 2, true);
  }
}
