import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../errors.js";
import { explainFileError } from "./file-error.js";

const MEGABYTE = 1_000_000;

/** The largest file that is read, in bytes. */
export const MAX_FILE_BYTES = 300 * MEGABYTE;

/** The largest gains, rig or waypoint file, in bytes. */
export const MAX_SMALL_FILE_BYTES = 5 * MEGABYTE;

/** How much of a file's start decides its encoding, and whether it is text. */
const SAMPLE_LENGTH = 65_536;

/** The first bytes of formats that people mistake for text, and what to do with each. */
const SIGNATURES: readonly (readonly [string, string])[] = [
  ["PK\x03\x04", "a spreadsheet or a zip archive. Save or unpack it as plain text, such as CSV"],
  ["\xd0\xcf\x11\xe0", "a spreadsheet. Save it as plain text, such as CSV"],
  ["\x1f\x8b\x08", "compressed with gzip. Unpack it first"],
  ["MATLAB 5.0", "a MATLAB data file. Export it as plain text, such as CSV"],
];

/**
 * Reads a text file or a pipe, in UTF-8, UTF-16 or Windows-1252, and drops its byte-order mark.
 * `what` names the file's role in messages: "log", "gains file".
 */
export function readText(path: string, what: string, maxBytes = MAX_FILE_BYTES): string {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot read the ${what} ${path}: ${reason}.`);
  let bytes: Buffer | undefined;
  try {
    bytes = readUpTo(path, maxBytes);
  } catch (error) {
    throw refuse(explainFileError(error, "read"));
  }
  if (!bytes) throw refuse(`it is larger than the limit of ${maxBytes / MEGABYTE} MB. Use a part of it`);

  const start = bytes.toString("latin1", 0, 16);
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) throw refuse(`it is ${known[1]}`);
  const text = decode(bytes);
  if (looksBinary(text)) throw refuse("it is binary data. Check the path, or export it as plain text");
  return text;
}

/** The file's bytes, or nothing if there are too many. A pipe has no size, so it is counted as it comes. */
function readUpTo(path: string, maxBytes: number): Buffer | undefined {
  const descriptor = openSync(path, "r");
  try {
    if (fstatSync(descriptor).size > maxBytes) return undefined;
    const chunks: Buffer[] = [];
    const scratch = Buffer.allocUnsafe(MEGABYTE);
    for (let total = 0; total <= maxBytes;) {
      const length = readSync(descriptor, scratch);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(scratch.subarray(0, length)));
      total += length;
    }
    return undefined;
  } finally {
    closeSync(descriptor);
  }
}

function decode(bytes: Buffer): string {
  const encoding = utf16Order(bytes) ?? (isUtf8(bytes) ? "utf-8" : undefined);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeMixed(bytes);
  return text.replace(/^\uFEFF+/, "");
}

/** Finds UTF-16 by its byte-order mark, or by the zero in every other byte of plain characters. */
function utf16Order(bytes: Buffer): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const pairs = Math.min(bytes.length, SAMPLE_LENGTH) >> 1;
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

/** A tenth of random bytes are control codes. NULs do not count: a power cut leaves blocks of them in a log. */
function looksBinary(text: string): boolean {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const controls = sample.match(/(?![\0\s\x7f-\x9f])\p{Cc}/gu)?.length ?? 0;
  return controls > 4 && controls > sample.length / 20;
}
