import { GrowingFile } from "../text/growing-file.js";
import { isStream, writeAtomic } from "../text/write.js";

/**
 * Where a rig's rows go. Each goes to the disk as it comes, and a file that is there already is replaced only by
 * `finish`. A pipe's reader could keep the rig waiting, so it gets them all at `close`. With no row, nothing is written.
 */
export class RowFile {
  readonly #wanted: string;
  /** Only for a pipe. */
  readonly #held: string[] | undefined;
  #file: GrowingFile | undefined;

  constructor(wanted: string) {
    this.#wanted = wanted;
    this.#held = isStream(wanted) ? [] : undefined;
  }

  /** Where the rows are. */
  get path(): string {
    return this.#file?.path ?? this.#wanted;
  }

  append(text: string): void {
    if (this.#held) this.#held.push(text);
    else (this.#file ??= new GrowingFile(this.#wanted)).append(text);
  }

  finish(): void {
    this.#file?.finish();
  }

  close(): void {
    this.#file?.close();
    if (this.#held?.length) writeAtomic(this.#wanted, this.#held.splice(0).join(""));
  }

  /** A sentence for the message of a failure that came after `rows` rows. */
  whereabouts(rows: number): string {
    const kept = this.path === this.#wanted ? "" : `, and ${this.#wanted} is as it was`;
    return `The ${rows} rows so far ${this.#held ? "went to" : "are in"} ${this.path}${kept}.`;
  }
}
