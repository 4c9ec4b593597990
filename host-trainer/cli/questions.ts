import { createInterface, type Interface } from "node:readline";
import type { ReadStream } from "node:tty";
import { InputError } from "../errors.js";
import { printNote } from "./output.js";
import { openTerminal } from "./terminal.js";

const YES_OR_NO = new Map(Object.entries({ y: true, yes: true, n: false, no: false }));

/** Questions on stderr, answered a line at a time on stdin, or on the terminal if stdin is taken. */
export class Questions {
  readonly #terminal: ReadStream | undefined;
  readonly #reader: Interface;
  readonly #lines: AsyncIterator<string>;

  constructor(stdinIsCamera = false) {
    if (stdinIsCamera) {
      this.#terminal = openTerminal(
        "for the answers. Run this in a terminal, add --yes, or give --camera a named pipe.",
      );
    }
    // Not as a terminal, so that Ctrl-C still reaches the process and stops the rig.
    this.#reader = createInterface({ input: this.#terminal ?? process.stdin, terminal: false });
    this.#lines = this.#reader[Symbol.asyncIterator]();
  }

  /** Asks until the answer is one of the keys of `answers`, in any case. */
  async choose<Answer>(question: string, answers: ReadonlyMap<string, Answer>): Promise<Answer> {
    for (;;) {
      const answer = answers.get((await this.ask(question)).trim().toLowerCase());
      if (answer !== undefined) return answer;
    }
  }

  confirm(question: string): Promise<boolean> {
    return this.choose(`${question} [y/n]`, YES_OR_NO);
  }

  /** The line that the user answers with. */
  async ask(question: string): Promise<string> {
    printNote(question);
    const line = await this.#lines.next();
    if (!line.done) return line.value;
    throw new InputError(
      `There is nobody to answer on ${this.#terminal ? "the terminal" : "stdin"}. Run this in a terminal, or add --yes.`,
    );
  }

  close(): void {
    this.#reader.close();
    this.#terminal?.destroy();
  }
}
