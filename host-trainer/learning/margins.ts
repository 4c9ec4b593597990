// The host's use of the stability test: on many frequencies, since no loop is known to be stable beforehand.
import type { Complex } from "../../shared/learning/complex.js";
import { type LoopResponse, NyquistTest, type Perturbation } from "../../shared/learning/stability.js";

/** How far the rig may differ from its model before the linear closed loop turns unstable. */
export interface Margins {
  /** On the model as fitted. If not, the others are 0, 1 and 1. */
  stable: boolean;
  /** More camera delay, in s, searched up to 1. */
  delay: number;
  /** The least factor on the actuator's gain, searched down to 0.1. */
  gainDown: number;
  /** The greatest factor on the actuator's gain, searched up to 10. */
  gainUp: number;
}

/** `NyquistTest` says what `scale` is. */
type LoopPoint = LoopResponse & { scale: Complex };

/** The frequencies are zero, and then even on a logarithmic scale. More come in between where a root is near. */
const FREQUENCIES = 100;
const SLOWEST_RAD_PER_SECOND = 0.01;
const MAX_HALVINGS = 12;

/** A plant with a law around it. */
export class Loop {
  readonly #known = new Map<number, LoopPoint>();

  /** `respond` gives the loop at a frequency, in rad a step. */
  constructor(
    readonly dt: number,
    readonly respond: (turn: number) => LoopPoint,
  ) {}

  isStable(change: Perturbation = {}): boolean {
    const test = new NyquistTest();
    const follow = (from: number, to: number, halvings: number): void => {
      let point = this.#known.get(to);
      if (!point) this.#known.set(to, (point = this.respond(to)));
      if (test.follow(to, point, point.scale, halvings > 0)) return;
      follow(from, (from + to) / 2, halvings - 1);
      follow((from + to) / 2, to, halvings - 1);
    };
    test.start(change, this.dt);
    follow(0, 0, 0);
    const spacing = (Math.PI / (SLOWEST_RAD_PER_SECOND * this.dt)) ** (1 / FREQUENCIES);
    for (
      let from = 0, to = SLOWEST_RAD_PER_SECOND * this.dt;
      from < Math.PI;
      to = Math.min(Math.PI, to * spacing)
    ) {
      follow(from, to, MAX_HALVINGS);
      from = to;
    }
    return test.stable;
  }
}

const SCAN_STEPS = 100;
const BISECTIONS = 8;

/** How far from 0 toward 1 `holds` stays true. */
function reach(holds: (share: number) => boolean): number {
  let step = 1;
  while (step <= SCAN_STEPS && holds(step / SCAN_STEPS)) step++;
  let reached = (step - 1) / SCAN_STEPS;
  for (let halving = 1; halving <= BISECTIONS && reached < 1; halving++) {
    const further = reached + 2 ** -halving / SCAN_STEPS;
    if (holds(further)) reached = further;
  }
  return reached;
}

export function marginsOf(loop: Loop): Margins {
  if (!loop.isStable()) return { stable: false, delay: 0, gainDown: 1, gainUp: 1 };
  return {
    stable: true,
    delay: reach((extraDelay) => loop.isStable({ extraDelay })),
    gainDown: 0.1 ** reach((share) => loop.isStable({ gainFactor: 0.1 ** share })),
    gainUp: 10 ** reach((share) => loop.isStable({ gainFactor: 10 ** share })),
  };
}
