import { InputError } from "../errors.js";
import type { Outcome, ResultKind, ResultView, RigView, Trial } from "./events.js";
import { readResults, type SavedResult, saveResult } from "./results-file.js";
import { digest, type Fact, FACTS, type Facts } from "./rig-facts.js";

/** What work has found, and the facts about the rig that this rests on. */
export interface Result extends Omit<Outcome, "report"> {
  restsOn: readonly Fact[];
  trials?: Trial[];
  reportHtml?: string;
}

const holds = ({ restsOn }: SavedResult, facts: Facts): boolean =>
  FACTS.every((fact) => (restsOn[fact] ?? facts[fact]) === facts[fact]);

/** One rig's last result of each kind, and any failure since. Each is shown only while it is true of the rig. */
export class Results {
  readonly #path: string;
  readonly #rig: string;
  readonly #results = new Map<ResultKind, SavedResult>();
  /** These are not saved: after a restart, the cause may have been mended. */
  readonly #failures = new Map<ResultKind, SavedResult>();
  readonly #addresses = new Map<SavedResult, string>();
  #publish: ((html: string) => string) | undefined;

  constructor(path: string, rigName: string) {
    this.#path = path;
    this.#rig = digest(rigName);
    for (const result of readResults(path))
      if (result.rig === this.#rig) this.#results.set(result.kind, result);
  }

  /** Serves the reports from now on. `publish` gives a report's address. */
  publishWith(publish: (html: string) => string): void {
    this.#publish = publish;
    this.#publishAll();
  }

  keep(kind: ResultKind, result: Result, facts: Facts): Outcome {
    const saved = this.#stamp(kind, result, facts);
    try {
      saveResult(this.#path, saved);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      saved.lines = [...saved.lines, `This result will be gone after a restart. ${error.text}`];
    }
    this.#results.set(kind, saved);
    this.#failures.delete(kind);
    this.#publishAll();
    return this.#outcomeOf(saved);
  }

  keepFailure(kind: ResultKind, failure: Omit<Result, "restsOn">, facts: Facts): void {
    this.#failures.set(kind, this.#stamp(kind, { ...failure, restsOn: FACTS }, facts));
  }

  /** For each kind, the newest first. */
  view(facts: Facts): RigView["results"] {
    const of = (kind: ResultKind): ResultView[] =>
      [this.#failures.get(kind), this.#results.get(kind)].flatMap((result) =>
        result && holds(result, facts)
          ? { ...this.#outcomeOf(result), at: result.at, trials: result.trials }
          : [],
      );
    return { setup: of("setup"), retrain: of("retrain"), diagnose: of("diagnose") };
  }

  /** Whether the rig's gains were learned here, before its plate, motors or sensor changed. */
  learnedOnAnotherBuild({ gains, build }: Facts): boolean {
    const then = this.#results.get("retrain")?.restsOn;
    return then?.gains === gains && then.build !== build;
  }

  #stamp(kind: ResultKind, result: Result, facts: Facts): SavedResult {
    const { tone, title, lines, trials = [], reportHtml } = result;
    const restsOn = Object.fromEntries(result.restsOn.map((fact) => [fact, facts[fact]]));
    return { rig: this.#rig, kind, at: Date.now(), restsOn, tone, title, lines, trials, reportHtml };
  }

  #outcomeOf(result: SavedResult): Outcome {
    const { tone, title, lines } = result;
    return { tone, title, lines, report: this.#addresses.get(result) };
  }

  /** The server holds only its newest reports, so each that is kept is published again beside a new one. */
  #publishAll(): void {
    this.#addresses.clear();
    for (const result of this.#results.values())
      if (this.#publish && result.reportHtml) this.#addresses.set(result, this.#publish(result.reportHtml));
  }
}
