import type { Axis } from "../../../shared/gains.js";
import { ifOffered } from "../../controls.js";
import { TrainingError } from "../../errors.js";

/** The log was sound, but the gains are not safe. The cure is an option of `train`, which a front end may lack. */
export class UnsafeGains extends TrainingError {
  constructor(
    readonly axis: Axis,
    readonly finding: string,
    cure: string,
  ) {
    super(finding + ifOffered(` ${cure}`), { code: "unsafe-gains", details: { axis } });
  }
}

/** Takes the gate's verdicts. A refusal ends the training unless it is forced, and then each axis keeps its first. */
export class Verdicts {
  readonly warnings: string[] = [];
  readonly #refusals = new Map<Axis, string>();

  constructor(readonly force: boolean) {}

  get refusals(): string[] {
    return [...this.#refusals.values()];
  }

  take(axis: Axis, refusal: string | undefined): void {
    if (refusal === undefined || this.#refusals.has(axis)) return;
    this.#refusals.set(axis, `Axis ${axis}: ${refusal}`);
    if (!this.force) throw new TrainingError(this.refusals[0], { code: "unfit-log", details: { axis } });
  }

  /** The same for a verdict on an axis's gains. */
  judge(axis: Axis, { refusal, doubt, cure }: { refusal?: string; doubt?: string; cure: string }): void {
    if (refusal !== undefined && !this.force) throw new UnsafeGains(axis, `Axis ${axis}: ${refusal}`, cure);
    this.take(axis, refusal && `${refusal} ${cure}`);
    this.warn(axis, doubt && `${doubt} ${cure}`);
  }

  warn(axis: Axis, doubt: string | undefined): void {
    if (doubt === undefined || this.#refusals.has(axis)) return;
    const warning = `Axis ${axis}: ${doubt}`;
    if (!this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** Runs work that cannot be forced. If it fails, the gate's word on the axis comes first, as the likely cause. */
  insist<Result>(axis: Axis, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof TrainingError) || error.details?.axis) throw error;
      const refusal = this.#refusals.get(axis);
      const reasons = [refusal ?? [], `Axis ${axis}: ${error.text}`].flat();
      throw new TrainingError(reasons.join("\n"), {
        code: refusal ? "unfit-log" : error.code,
        details: { axis },
      });
    }
  }
}
