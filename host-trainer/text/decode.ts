import { isAscii, isUtf8 } from "node:buffer";

/** Turns pieces of UTF-8, UTF-16 or Windows-1252 into pieces of text. `start`, the first bytes, decides which. */
export function* decode(chunks: Iterable<Buffer>, start: Buffer): Generator<string> {
  const order = utf16Order(start);
  let atStart = true;
  for (const piece of order ? decodeUtf16(chunks, order) : decodeBytes(chunks)) {
    const text: string = atStart ? piece.replace(/^\uFEFF+/, "") : piece;
    atStart &&= text === "";
    yield text;
  }
}

function* decodeUtf16(chunks: Iterable<Buffer>, order: string): Generator<string> {
  const decoder = new TextDecoder(order);
  for (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

function* decodeBytes(chunks: Iterable<Buffer>): Generator<string> {
  const whole = (bytes: Buffer): string =>
    isAscii(bytes) ? bytes.toString("latin1") : isUtf8(bytes) ? bytes.toString("utf8") : decodeMixed(bytes);
  let rest = Buffer.alloc(0);
  for (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = safeEnd(bytes);
    rest = Buffer.from(bytes.subarray(end));
    yield whole(bytes.subarray(0, end));
  }
  yield whole(rest);
}

/** A run of bytes beyond ASCII waits for its end, unless it is longer than any word. */
const LONGEST_RUN = 4096;

/** Where the bytes can be cut without parting a run, or at least without parting a character. */
function safeEnd(bytes: Buffer): number {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] >= 0x80) end--;
  if (bytes.length - end <= LONGEST_RUN) return end;
  end = bytes.length - 1;
  while (end > bytes.length - 4 && bytes[end] < 0xc0) end--;
  return end;
}

/** Finds UTF-16 by its byte-order mark, or by the zero in every other byte of plain characters. */
function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = bytes.length >> 1;
  let lean = 0;
  for (let i = 0; i < pairs; i++) lean += Number(bytes[2 * i + 1] === 0) - Number(bytes[2 * i] === 0);
  if (Math.abs(lean) <= pairs / 2) return undefined;
  return lean > 0 ? "utf-16le" : "utf-16be";
}

/** Decides run by run, so that line noise in a UTF-8 file does not spoil the `°` in its header. */
function decodeMixed(bytes: Buffer): string {
  const codePage = new TextDecoder("windows-1252");
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const part = Buffer.from(run, "latin1");
    return isUtf8(part) ? part.toString("utf8") : codePage.decode(part);
  });
}
