import { type HandRequest, handRequestWords } from "../link/hand-requests.js";
import type { JobView } from "./events.js";

let questions = 0;

/** A procedure as the page sees it: its steps, its questions and its outcome. */
export class PageJob {
  readonly view: JobView;
  #request: HandRequest | undefined;
  #answer: ((choice: number) => void) | undefined;

  constructor(kind: JobView["kind"]) {
    this.view = { kind, running: true, steps: [], trials: [] };
  }

  /** What the user's hand has been asked to do, until that is over. */
  get request(): HandRequest | undefined {
    return this.#request;
  }

  set request(request: HandRequest | undefined) {
    this.#request = request;
    this.view.errand = request && handRequestWords(request);
  }

  readonly say = (text: string): void => {
    this.view.steps.push(text);
    this.request = undefined;
  };

  /** Waits until the user has picked one of the choices, and gives its index. */
  ask(text: string, choices: string[], hint?: string): Promise<number> {
    this.view.question = { id: ++questions, text, hint, choices };
    return new Promise((resolve) => (this.#answer = resolve));
  }

  /** An answer to an earlier question, such as a double click's second, does nothing. */
  answer(id: number, choice: number): void {
    const { question } = this.view;
    if (question?.id !== id || choice >= question.choices.length) return;
    this.view.question = this.request = undefined;
    this.#answer?.(choice);
  }

  end(outcome: JobView["outcome"]): void {
    this.request = undefined;
    Object.assign(this.view, { running: false, question: undefined, outcome });
  }
}
