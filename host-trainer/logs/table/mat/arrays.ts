// Walks the arrays of a MAT 5 file, and never holds one.
import type { InputError } from "../../../errors.js";
import type { Bytes } from "../../../text/bytes.js";
import { MAX_FILE_BYTES } from "../../../text/read.js";
import { tooMuchUnpacked, unpack } from "../../../text/unpack.js";
import { grouped, MAX_COLUMNS } from "../limits.js";
import { Cursor } from "./cursor.js";
import { COMPRESSED, Elements, MATRIX, type Tag } from "./elements.js";

/** The variable's name, then the fields below it. A number, from 1, picks a cell or one of several structs. */
export type Path = (string | number)[];

export type MatArray =
  /** `blocks` gives the values with the first index running fastest, and works only until the walk goes on. */
  | { kind: "numbers"; path: Path; shape: number[]; blocks: () => Iterable<Float64Array> }
  | { kind: "text"; path: Path; text: string }
  /** `what` completes "it is …". */
  | { kind: "unreadable"; path: Path; what: string };

const CLASS = { cell: 1, struct: 2, object: 3, char: 4, sparse: 5, double: 6, uint64: 15, opaque: 17 };
const COMPLEX_FLAG = 0x800;
const HEADER_BYTES = 128;
const LONGEST_LABEL = 200;

/** These bound the work that a small file can cause. */
const MOST_ARRAYS = 10_000;
const DEEPEST = 16;
const MOST_DIMENSIONS = 32;
const LONGEST_NAME = 256;

/**
 * Calls `visit` for each array in the file, in the same order every time. With `verify`, each compressed variable is
 * unpacked to its end, where its checksum is.
 */
export function walkArrays(bytes: Bytes, verify: boolean, visit: (array: MatArray) => void): void {
  const damaged = (): InputError =>
    bytes.refuse("it is a MATLAB data file (MAT 5) that is damaged or cut short. Copy or save it again");
  const cursor = new Cursor(bytes.chunks(), damaged);
  const walk = new Walk(bytes, visit);
  try {
    const order = cursor.read(HEADER_BYTES).toString("latin1", HEADER_BYTES - 2);
    if (order !== "IM" && order !== "MI") throw damaged();
    const file = new Elements(cursor, order === "IM", damaged);
    let unpackedBytes = 0;
    while (!cursor.atEnd()) {
      const tag = file.tag();
      if (tag.type !== COMPRESSED) {
        walk.array(file, tag);
        continue;
      }
      const inner = new Cursor(unpack(cursor.pieces(tag.length), damaged), damaged);
      try {
        const elements = new Elements(inner, order === "IM", damaged);
        const matrix = elements.tag();
        if ((unpackedBytes += matrix.end) > MAX_FILE_BYTES)
          throw bytes.refuse(tooMuchUnpacked(MAX_FILE_BYTES));
        walk.contents(elements, matrix);
        if (verify) inner.skipTo(matrix.end);
        if (verify && !inner.atEnd()) throw damaged();
      } finally {
        inner.close();
      }
      cursor.skipTo(tag.end);
    }
  } finally {
    cursor.close();
  }
}

class Walk {
  readonly #bytes: Bytes;
  readonly #visit: (array: MatArray) => void;
  #count = 0;

  constructor(bytes: Bytes, visit: (array: MatArray) => void) {
    this.#bytes = bytes;
    this.#visit = visit;
  }

  /** Goes through the array whose tag was read last, to its end. A variable has no `path` yet. */
  array(elements: Elements, tag: Tag, path?: Path): void {
    this.contents(elements, tag, path);
    elements.cursor.skipTo(tag.end);
  }

  /** As `array`, but stops where nothing more is needed. */
  contents(elements: Elements, tag: Tag, within?: Path): void {
    if (tag.type !== MATRIX) throw elements.damaged();
    if (++this.#count > MOST_ARRAYS) {
      throw this.#bytes.refuse(
        `it holds more than ${grouped(MOST_ARRAYS)} arrays, which is the limit. ` +
          "Save only the signals, such as with save('log.mat', 't', 'x', 'u')",
      );
    }
    if (tag.length === 0) return;
    const part = (longest = Infinity): Tag => {
      const next = elements.tag();
      if (next.length > longest || elements.cursor.position + next.length > tag.end) throw elements.damaged();
      return next;
    };
    const [flags] = elements.numbers(part(8));
    const kind = flags & 0xff;
    // An object of today's kind, such as a table, has no shape here: its values are in an undocumented store.
    const shape = kind === CLASS.opaque ? [] : elements.numbers(part(4 * MOST_DIMENSIONS));
    if (!shape.every((size) => Number.isInteger(size) && size >= 0)) throw elements.damaged();
    const name = elements.text(part(LONGEST_NAME));
    // That store is a variable with no name.
    if (!within && name === "") return;
    const path = within ?? [name];
    const count = shape.reduce((product, size) => product * size, 1);
    const unreadable = (what: string): void => this.#visit({ kind: "unreadable", path, what });

    if (kind === CLASS.opaque || kind === CLASS.object) {
      if (kind === CLASS.opaque) elements.text(part(LONGEST_NAME));
      const className = elements.text(part(LONGEST_NAME));
      if (className !== "string") unreadable(`a MATLAB ${className} object`);
    } else if (kind === CLASS.cell || kind === CLASS.struct) {
      const container = kind === CLASS.cell ? "cells" : "structs";
      if (count > MAX_COLUMNS) unreadable(`an array of ${count} ${container}`);
      else if (path.length >= DEEPEST) unreadable(`deep inside other ${container}`);
      else
        this.#members(
          elements,
          part,
          path,
          count,
          kind === CLASS.struct ? fieldNames(elements, part) : undefined,
        );
    } else if (kind === CLASS.char) {
      if (count > 0 && count <= LONGEST_LABEL && shape[0] === 1)
        this.#visit({ kind: "text", path, text: elements.text(part(4 * LONGEST_LABEL)) });
    } else if (kind === CLASS.sparse) {
      unreadable("a sparse matrix");
    } else if (kind >= CLASS.double && kind <= CLASS.uint64 && count > 1) {
      const values = part();
      if (elements.count(values) !== count) throw elements.damaged();
      if (flags & COMPLEX_FLAG) unreadable("complex");
      else this.#visit({ kind: "numbers", path, shape, blocks: () => elements.blocks(values) });
    }
  }

  /** The cells of a cell array, or the `fields` of each struct. */
  #members(elements: Elements, part: () => Tag, path: Path, count: number, fields?: string[]): void {
    for (let index = 1; index <= count; index++) {
      const member = count > 1 ? [...path, index] : path;
      if (!fields) this.array(elements, part(), [...path, index]);
      for (const field of fields ?? []) this.array(elements, part(), [...member, field]);
    }
  }
}

/** The names come in one text, each padded with NULs to the same length. */
function fieldNames(elements: Elements, part: (longest: number) => Tag): string[] {
  const [length] = elements.numbers(part(4));
  const padded = elements.text(part(64 * MOST_ARRAYS));
  if (padded === "") return [];
  if (!(length >= 1 && length <= LONGEST_NAME)) throw elements.damaged();
  return Array.from(
    { length: padded.length / length },
    (_, i) => padded.slice(i * length, (i + 1) * length).split("\0")[0],
  );
}
