// Writes MAT 5 files. An array is a function of its name and the byte order, which gives its element.
import { deflateSync } from "node:zlib";

/** For each way to store numbers: the element's type, MATLAB's class, and the array. */
export const STORAGE = {
  int8: [1, 8, Int8Array],
  uint8: [2, 9, Uint8Array],
  int16: [3, 10, Int16Array],
  uint16: [4, 11, Uint16Array],
  int32: [5, 12, Int32Array],
  uint32: [6, 13, Uint32Array],
  single: [7, 7, Float32Array],
  double: [9, 6, Float64Array],
  int64: [12, 14, BigInt64Array],
  uint64: [13, 15, BigUint64Array],
};

function encode(storage, values, big) {
  const Stored = STORAGE[storage][2];
  const bytes = Buffer.from(new Stored(storage.endsWith("64") ? values.map(BigInt) : values).buffer);
  return big && Stored.BYTES_PER_ELEMENT > 1 ? bytes[`swap${8 * Stored.BYTES_PER_ELEMENT}`]() : bytes;
}

const tag = (type, length, big) => encode("uint32", [type, length], big);

function element(storage, values, big) {
  const [type] = STORAGE[storage];
  const bytes = encode(storage, values, big);
  if (bytes.length > 0 && bytes.length <= 4)
    return Buffer.concat([encode("uint32", [(bytes.length << 16) | type], big), bytes], 8);
  return Buffer.concat([tag(type, bytes.length, big), bytes], 8 + 8 * Math.ceil(bytes.length / 8));
}

const letters = (text, big) => element("int8", [...Buffer.from(text)], big);

const array = (flags, shape, contents) => (name, big) => {
  const head = [element("uint32", [flags, 0], big), ...(shape ? [element("int32", shape, big)] : [])];
  const parts = [...head, letters(name, big), ...contents(big)];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Buffer.concat([tag(14, length, big), ...parts]);
};

/** `values` go down each column in turn. MATLAB stores doubles that are whole in a smaller type. */
export const numbers = (values, { shape = [values.length, 1], kind = "double", storage = kind } = {}) =>
  array(STORAGE[kind][1], shape, (big) => [element(storage, values, big)]);

export const complex = (values) =>
  array(0x806, [values.length, 1], (big) => [0, 1].map(() => element("double", values, big)));

export const text = (words) =>
  array(4, [1, words.length], (big) => [element("uint16", [...Buffer.from(words)], big)]);

export const cells = (...members) =>
  array(1, [1, members.length], (big) => members.map((member) => member("", big)));

export const struct = (...members) =>
  array(2, [1, members.length], (big) => [
    element("int32", [32], big),
    letters(
      Object.keys(members[0])
        .map((field) => field.padEnd(32, "\0"))
        .join(""),
      big,
    ),
    ...members.flatMap((member) => Object.values(member).map((field) => field("", big))),
  ]);

/** Such as a `table` or a `timeseries`, which only points into a store at the file's end. */
export const object = (className) =>
  array(17, undefined, (big) => [
    letters("MCOS", big),
    letters(className, big),
    numbers([0xdd000000, 2, 1, 1, 1, 1], { kind: "uint32" })("", big),
  ]);

export function matFile(variables, { big = false, compressed = false } = {}) {
  const header = Buffer.from("MATLAB 5.0 MAT-file".padEnd(124) + (big ? "\x01\0MI" : "\0\x01IM"));
  const parts = Object.entries(variables).flatMap(([name, variable]) => {
    const plain = variable(name, big);
    const packed = compressed && deflateSync(plain, { level: 1 });
    return packed ? [tag(15, packed.length, big), packed] : [plain];
  });
  return Buffer.concat([header, ...parts]);
}
