// On a board, the C of firmware/boards/kernels takes this module's place.

/** The byte table of a reflected CRC. */
function crcTable(polynomial: number): number[] {
  return Array.from({ length: 256 }, (_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? (byte >>> 1) ^ polynomial : byte >>> 1;
    return byte;
  });
}

const TABLE = crcTable(0xedb88320);

/**
 * CRC-32 (as in zlib) of `bytes[start]` up to, but without, `bytes[end]`, as a signed 32-bit integer.
 * `before` is that of the bytes that came before them.
 */
export function crc32(bytes: Uint8Array, start = 0, end = bytes.length, before = 0): number {
  const table = TABLE;
  let crc = ~before;
  while (start < end) crc = table[(crc ^ bytes[start++]) & 255] ^ (crc >>> 8);
  return ~crc;
}

/** The sum of the same range of bytes. */
export function byteSum(bytes: Uint8Array, start: number, end: number): number {
  let sum = 0;
  while (start < end) sum += bytes[start++];
  return sum;
}
