import { RigError } from "../errors.js";

/** The reading half of a `Transport`: bytes that have come, and wait to be read. */
export class Inbox {
  /** Why no more will come. */
  failure: string | undefined;
  readonly #received: Uint8Array[] = [];
  #wake: (() => void) | undefined;

  put(bytes: Uint8Array): void {
    this.#received.push(bytes);
    this.#wake?.();
  }

  /** Only the first cause counts. */
  fail(cause: string): void {
    this.failure ??= cause;
    this.#wake?.();
  }

  async read(timeoutMs: number): Promise<Uint8Array> {
    if (this.#received.length === 0 && !this.failure) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.#wake = resolve), timeoutMs)));
      clearTimeout(timer);
    }
    if (this.#received.length === 0 && this.failure) throw new RigError(this.failure, { code: "no-answer" });
    return Buffer.concat(this.#received.splice(0));
  }
}
