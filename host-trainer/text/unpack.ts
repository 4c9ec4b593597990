import { createRequire } from "node:module";
import type * as Zlib from "minizlib";
import type { InputError } from "../errors.js";
import { type Bytes, MEGABYTE } from "./bytes.js";

/** Node.js unpacks piece by piece only with callbacks. Few files need the library that does it without. */
const load = createRequire(import.meta.url);

/** Deflate packs at most 1032 bytes into one, so this many give at most 4 MB at a time. */
const STEP_BYTES = 4096;

/** Unpacks a gzip or zlib stream as far as it is read. */
export function* unpack(packed: Iterable<Buffer>, damaged: () => InputError): Generator<Buffer> {
  const stream = new (load("minizlib") as typeof Zlib).Unzip({});
  const ready: Buffer[] = [];
  const errors: unknown[] = [];
  stream.on("data", (chunk) => ready.push(chunk));
  stream.on("error", (error) => errors.push(error));
  const take = (): Buffer[] => {
    if (errors.length > 0) throw damaged();
    return ready.splice(0);
  };
  try {
    for (const chunk of packed) {
      for (let at = 0; at < chunk.length; at += STEP_BYTES) {
        stream.write(chunk.subarray(at, at + STEP_BYTES));
        yield* take();
      }
    }
    stream.end();
    yield* take();
  } finally {
    stream.close();
  }
}

export function tooMuchUnpacked(maxBytes: number): string {
  return `it unpacks to more than the limit of ${maxBytes / MEGABYTE} MB. Use a part of it`;
}

/** What a gzip file holds, up to `maxBytes`. */
export function gunzipped(bytes: Bytes, maxBytes: number): Bytes {
  const damaged = (): InputError =>
    bytes.refuse("it is compressed with gzip, and is damaged or cut short. Copy or compress it again");
  return {
    refuse: (reason) => bytes.refuse(reason),
    *chunks() {
      let size = 0;
      for (const chunk of unpack(bytes.chunks(), damaged)) {
        if ((size += chunk.length) > maxBytes) throw bytes.refuse(tooMuchUnpacked(maxBytes));
        yield chunk;
      }
    },
  };
}
