import { type Bytes, MEGABYTE, startOf, withBytes } from "./bytes.js";
import { decode } from "./decode.js";
import { explainFormat, formatOf } from "./formats.js";

/** The largest file that is read, in bytes. */
export const MAX_FILE_BYTES = 300 * MEGABYTE;

/** The largest gains, rig or waypoint file, in bytes. */
export const MAX_SMALL_FILE_BYTES = 5 * MEGABYTE;

/**
 * Reads a small text file or a pipe, in UTF-8, UTF-16 or Windows-1252, and drops its byte-order mark.
 * `what` names the file's role in messages: "gains file".
 */
export function readText(path: string, what: string): string {
  return withBytes(path, what, MAX_SMALL_FILE_BYTES, (bytes) => [...textOf(bytes)()].join(""));
}

/** The text in `bytes`, in pieces from its start at each call. Anything else is refused by its name. */
export function textOf(bytes: Bytes): () => Iterable<string> {
  const start = startOf(bytes);
  const format = formatOf(start);
  if (format) throw bytes.refuse(explainFormat(format));
  if (looksBinary([...decode([start], start)].join("")))
    throw bytes.refuse("it is binary data. Check the path, or export it as plain text");
  return () => decode(bytes.chunks(), start);
}

/** A tenth of random bytes are control codes. NULs do not count: a power cut leaves blocks of them in a log. Nor do a terminal's colours. */
function looksBinary(sample: string): boolean {
  const controls = sample.match(/(?![\0\s\x7f-\x9f])\p{Cc}(?!\[[\d;]*m)/gu)?.length ?? 0;
  return controls > 4 && controls > sample.length / 20;
}
