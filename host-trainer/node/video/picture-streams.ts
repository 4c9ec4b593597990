// From a program's output to pictures.
import type { Picture } from "../../vision/picture.js";

const PAM_END = "ENDHDR\n";
const PAM_HEADER = /^P7\nWIDTH (\d+)\nHEIGHT (\d+)\nDEPTH 4\nMAXVAL 255\n/;
/** No header is longer. */
const PAM_HEADER_BYTES = 128;

/** Hands out a stream's bytes in the amounts that are asked for. */
class ByteReader {
  readonly #chunks: AsyncIterator<Buffer>;
  #rest: Buffer = Buffer.alloc(0);

  constructor(stream: AsyncIterable<Buffer>) {
    this.#chunks = stream[Symbol.asyncIterator]();
  }

  /** Nothing, if the stream ends first. */
  async read(count: number): Promise<Buffer | undefined> {
    const bytes = Buffer.allocUnsafeSlow(count);
    for (let filled = 0; filled < count;) {
      if (this.#rest.length === 0 && !(await this.#fetch())) return undefined;
      const copied = this.#rest.copy(bytes, filled);
      this.#rest = this.#rest.subarray(copied);
      filled += copied;
    }
    return bytes;
  }

  /** The text up to and with `end`, if that comes within `most` bytes. */
  async readUntil(end: string, most: number): Promise<string | undefined> {
    while (!this.#rest.includes(end))
      if (this.#rest.length > most || !(await this.#fetch())) return undefined;
    return (await this.read(this.#rest.indexOf(end) + end.length))?.toString("latin1");
  }

  async #fetch(): Promise<boolean> {
    const next = await this.#chunks.next();
    if (!next.done)
      this.#rest = this.#rest.length === 0 ? next.value : Buffer.concat([this.#rest, next.value]);
    return !next.done;
  }
}

/** Reads RGBA pictures in Netpbm's PAM format, each of which tells its size. */
export async function* pamPictures(stream: AsyncIterable<Buffer>): AsyncGenerator<Picture> {
  const reader = new ByteReader(stream);
  for (;;) {
    const header = PAM_HEADER.exec((await reader.readUntil(PAM_END, PAM_HEADER_BYTES)) ?? "");
    if (!header) return;
    const [width, height] = [Number(header[1]), Number(header[2])];
    const data = await reader.read(4 * width * height);
    if (!data) return;
    yield { data, width, height };
  }
}

/** By JPEG's equations: BT.601 over the full range. */
function fromYuv420(planes: Uint8Array, width: number, height: number): Picture {
  const data = new Uint8ClampedArray(4 * width * height);
  const [blueAt, redAt] = [width * height, 1.25 * width * height];
  for (let y = 0, pixel = 0; y < height; y++) {
    const colourRow = (y >> 1) * (width >> 1);
    for (let x = 0; x < width; x++, pixel++) {
      const level = planes[pixel];
      const blue = planes[blueAt + colourRow + (x >> 1)] - 128;
      const red = planes[redAt + colourRow + (x >> 1)] - 128;
      data[4 * pixel] = level + ((359 * red) >> 8);
      data[4 * pixel + 1] = level - ((88 * blue + 183 * red) >> 8);
      data[4 * pixel + 2] = level + ((454 * blue) >> 8);
      data[4 * pixel + 3] = 255;
    }
  }
  return { data, width, height };
}

/** Reads planar YUV 4:2:0, whose rows are not padded. */
export async function* yuvPictures(
  stream: AsyncIterable<Buffer>,
  width: number,
  height: number,
): AsyncGenerator<Picture> {
  const reader = new ByteReader(stream);
  for (let planes; (planes = await reader.read(1.5 * width * height));)
    yield fromYuv420(planes, width, height);
}
