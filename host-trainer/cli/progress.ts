import { keepPassingLine, printNote, printPassingLine } from "./output.js";

const WIDTH = 30;

export function barOf(share: number, label: string): string {
  const filled = Math.floor(Math.min(1, share) * WIDTH);
  return `[${"#".repeat(filled).padEnd(WIDTH, ".")}] ${label}`;
}

/** A bar on stderr. Away from a terminal it is a line every quarter. */
export class ProgressBar {
  #shown = "";
  #quarters = 0;

  show(share: number, label: string): void {
    const bar = barOf(share, label);
    if (process.stderr.isTTY) {
      if (bar !== this.#shown) printPassingLine(bar);
      this.#shown = bar;
    } else if (Math.floor(4 * share) > this.#quarters) {
      this.#quarters = Math.floor(4 * share);
      printNote(bar);
    }
  }

  end(): void {
    keepPassingLine();
  }
}
