import type { RigView } from "../../monitor/events.js";

/** The same request, this soon after one that was done, comes from a double click or a key that bounced. */
const REPEAT_MS = 1000;

/** Why the last thing that the user asked for was not done, for as long as that is worth saying. */
export class Refusals {
  text = "";
  /** Whether the rig's view has given it as a reason. It then ends when that does. */
  #isStanding = false;
  #last: { request: string; at: number; done: Promise<boolean> } | undefined;

  show(text: string): void {
    this.text = text;
    this.#isStanding = false;
  }

  /** Notes a request as it is sent. Resolves to whether it only repeats one that was done. */
  repeats(request: string, done: Promise<boolean>): Promise<boolean> {
    const last = this.#last;
    if (last?.request === request && performance.now() - last.at < REPEAT_MS) return last.done;
    this.#last = { request, at: performance.now(), done };
    return Promise.resolve(false);
  }

  check(reasons: RigView["reasons"]): void {
    const stands = Object.values(reasons).includes(this.text);
    if (this.#isStanding && !stands) this.text = "";
    this.#isStanding = stands;
  }
}
