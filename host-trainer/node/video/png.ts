import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { crc32 } from "../../../shared/checksums.js";
import type { Picture } from "../../vision/picture.js";

const SIGNATURE = Buffer.from("89504e470d0a1a0a", "hex");
const [BITS, RGB, FILTER_BY_LEFT] = [8, 2, 1];
/** The lowest bits of a camera's picture are noise, which would double the size. */
const KEPT_BITS = 0xfc;

function chunk(type: string, content: Buffer): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), content, Buffer.alloc(4)]);
  bytes.writeUInt32BE(content.length);
  bytes.writeInt32BE(crc32(bytes, 4, bytes.length - 4), bytes.length - 4);
  return bytes;
}

/** It is compressed off this thread. */
export async function toPng({ data, width, height }: Picture): Promise<Buffer> {
  const rows = Buffer.allocUnsafe(height * (1 + 3 * width));
  for (let y = 0, from = 0, to = 0; y < height; y++) {
    rows[to++] = FILTER_BY_LEFT;
    for (let x = 0; x < width; x++, from += 4) {
      for (let at = from; at < from + 3; at++)
        rows[to++] = (data[at] & KEPT_BITS) - (x > 0 ? data[at - 4] & KEPT_BITS : 0);
    }
  }
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, BITS, RGB, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  const packed = await promisify(deflate)(rows, { level: 1 });
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("IDAT", packed),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
