import { crc32 } from "../../shared/checksums.js";
import { MAX_SHOW_BYTES, PAGE_BYTES, SHOW_BYTES } from "../../shared/show.js";
import type { Banks } from "../board.js";

/** A bank's first page begins with a CRC-32 of the rest of this header, a sequence number and the blob's length. */
const Header = Object.freeze({ checksum: 0, sequence: 4, length: 8, bytes: 10 });
/** A blob is checked in pieces of this size, since it does not fit in a Pico's RAM. */
const PIECE_BYTES = 128;

/** A blob in a bank. */
export interface Bank {
  readonly index: number;
  readonly sequence: number;
  readonly length: number;
}

/**
 * A large blob that ends in its CRC-32, and stays in flash memory. A new one is written to the other bank, and its header
 * last, so a save that is cut short leaves `current` as it was.
 */
export class BankedBlob {
  current: Bank | undefined;
  /** A save was once completed, but no bank is whole. */
  damaged = false;
  readonly #banks: Banks;
  /** The page that the save under way needs next, or 0 if there is none. */
  #nextPage = 0;

  constructor(banks: Banks) {
    this.#banks = banks;
    const signed = [this.#readHeader(0), this.#readHeader(1)].filter((bank) => bank !== undefined);
    if (signed.length === 2 && signed[0].sequence < signed[1].sequence) signed.reverse();
    this.current = signed.find((bank) => this.#isWhole(bank));
    this.damaged = signed.length > 0 && !this.current;
  }

  /** It allocates nothing. */
  read({ index }: Bank, offset: number, into: Uint8Array, count: number): void {
    this.#banks.read(index, PAGE_BYTES + offset, into, count);
  }

  /** Takes a new blob's pages, in order from 0. Returns false for any other. Throws if the flash fails. */
  writePage(page: number, bytes: Uint8Array): boolean {
    if (page > 0 && (page !== this.#nextPage || page * PAGE_BYTES >= MAX_SHOW_BYTES)) return false;
    this.#nextPage = 0;
    if (page === 0) this.#banks.erase(this.#spare);
    this.#banks.write(this.#spare, page + 1, bytes);
    this.#nextPage = page + 1;
    return true;
  }

  /** Ends the pages, and gives the blob that they hold if it has this length and is whole. */
  draft(length: number): Bank | undefined {
    const written = this.#nextPage * PAGE_BYTES;
    const bank = { index: this.#spare, sequence: (this.current?.sequence ?? 0) + 1, length };
    this.#nextPage = 0;
    return length <= written && this.#isWhole(bank) ? bank : undefined;
  }

  /** Makes a `draft` the current blob. Throws if the flash fails. */
  keep(bank: Bank): void {
    const page = new Uint8Array(PAGE_BYTES);
    const fields = new DataView(page.buffer);
    fields.setUint32(Header.sequence, bank.sequence, true);
    fields.setUint16(Header.length, bank.length, true);
    fields.setInt32(Header.checksum, crc32(page, Header.sequence, Header.bytes), true);
    this.#banks.write(bank.index, 0, page);
    if (this.#readHeader(bank.index)?.sequence !== bank.sequence)
      throw new Error("The show did not read back.");
    this.current = bank;
    this.damaged = false;
  }

  get #spare(): number {
    return this.current?.index === 0 ? 1 : 0;
  }

  #readHeader(index: number): Bank | undefined {
    const bytes = new Uint8Array(Header.bytes);
    const fields = new DataView(bytes.buffer);
    this.#banks.read(index, 0, bytes, Header.bytes);
    if (crc32(bytes, Header.sequence) !== fields.getInt32(Header.checksum, true)) return undefined;
    return {
      index,
      sequence: fields.getUint32(Header.sequence, true),
      length: fields.getUint16(Header.length, true),
    };
  }

  #isWhole(bank: Bank): boolean {
    const end = bank.length - SHOW_BYTES.checksum;
    if (end <= 0 || bank.length > MAX_SHOW_BYTES) return false;
    const piece = new Uint8Array(PIECE_BYTES);
    let crc = 0;
    for (let at = 0; at < end; at += PIECE_BYTES) {
      const count = Math.min(PIECE_BYTES, end - at);
      this.read(bank, at, piece, count);
      crc = crc32(piece, 0, count, crc);
    }
    this.read(bank, end, piece, SHOW_BYTES.checksum);
    return new DataView(piece.buffer).getInt32(0, true) === crc;
  }
}
