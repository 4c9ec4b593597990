import { createInterface, type Interface } from "node:readline";
import { InputError } from "../errors.js";
import { printNote } from "./output.js";

/** Questions on stderr, answered a line at a time on stdin. */
export class Questions {
  // Not as a terminal, so that Ctrl-C still reaches the process and stops the rig.
  readonly #reader: Interface = createInterface({ input: process.stdin, terminal: false });
  readonly #lines = this.#reader[Symbol.asyncIterator]();

  /** Asks until the answer is one of the keys of `answers`, in any case. */
  async choose<Answer>(question: string, answers: ReadonlyMap<string, Answer>): Promise<Answer> {
    for (;;) {
      printNote(question);
      const line = await this.#lines.next();
      if (line.done)
        throw new InputError("There is nobody to answer on stdin. Run this in a terminal, or add --yes.");
      const answer = answers.get(line.value.trim().toLowerCase());
      if (answer !== undefined) return answer;
    }
  }

  close(): void {
    this.#reader.close();
  }
}
