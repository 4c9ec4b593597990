import type { ByteStream } from "../../board.js";

/** A pseudo-terminal. What is written while nobody has its other end open is dropped. */
export class Terminal extends Native("xs_terminal_destructor") implements ByteStream {
  constructor(name: "host" | "camera" | "plant") {
    super();
    native("xs_terminal_open").call(this, name);
  }

  /** Waits up to `timeoutMs` for bytes. Returns false, at once, if nobody has the other end open. */
  wait(timeoutMs: number): boolean {
    return native<boolean>("xs_terminal_wait").call(this, timeoutMs);
  }

  read(into: Uint8Array, offset: number, count: number): number {
    return native<number>("xs_terminal_read").call(this, into, offset, count);
  }

  write(bytes: Uint8Array, count: number): void {
    native("xs_terminal_write").call(this, bytes, count);
  }
}
