import type { FullGains } from "../../../shared/full-gains.js";
import type { Feedback } from "../../../shared/learning/law-solver.js";
import { filterAt, signalAt } from "../../../shared/learning/layout.js";
import type { Predictor } from "../../../shared/learning/predictor.js";
import { Response } from "../../../shared/learning/response.js";
import type { Perturbation } from "../model/margins.js";
import { tabulate } from "../numerics/vectors.js";

/** The frequencies looked at are even on a logarithmic scale, from the slowest in rad/s to half the step rate. */
const FREQUENCIES = 240;
const SLOWEST = 0.01;

/** The law's gains at their places in `z`. */
function feedbackOf({ layout }: Predictor, gains: FullGains): Feedback {
  const servo = layout.outputs === 1;
  const onSignals = [gains.position, ...(servo ? [] : [gains.angle]), [0, ...gains.command]];
  const slow = servo ? [gains.drift[0], gains.drift[2]] : gains.drift;
  const [feedback, drift] = [new Float64Array(layout.size), new Float64Array(layout.size)];
  onSignals.forEach((onSignal, signal) => {
    drift[signalAt(layout, signal)] = slow[signal];
    onSignal.forEach((gain, i) => {
      feedback[i === 0 ? signalAt(layout, signal) : filterAt(layout, signal, i - 1)] = gain;
    });
  });
  return { feedback, drift, driftPole: gains.driftPole };
}

/**
 * Tests a law for stability on a predictor with as many filters, by Nyquist's rule. The loop's characteristic
 * function has only the filters' poles, which are stable, and grows as `z` to the number of outputs. So the loop is
 * stable if that function turns by half a circle for each output as `z` goes from 1 to −1.
 */
export function lawStability(predictor: Predictor, gains: FullGains): (change: Perturbation) => boolean {
  const { dt, outputs } = predictor.layout;
  const law = feedbackOf(predictor, gains);
  const response = new Response(predictor.layout);
  const points = tabulate(FREQUENCIES + 1, (i) => {
    const turn = i === 0 ? 0 : Math.PI * ((SLOWEST * dt) / Math.PI) ** (1 - i / FREQUENCIES);
    response.tune(turn);
    response.answer(predictor);
    response.close(law);
    const [own, byCamera, byEncoder] = [response.own, response.byCamera, response.byEncoder].map(
      ({ real, imaginary }) => [real, imaginary],
    );
    return { turn, own, byCamera, byEncoder };
  });
  // Written out, since the margins call it hundreds of times.
  return ({ extraDelay = 0, gainFactor = 1 }) => {
    let [turnedBy, lastReal, lastImaginary] = [0, 0, 0];
    for (const { turn, own, byCamera, byEncoder } of points) {
      const cos = Math.cos((turn * extraDelay) / dt);
      const sin = Math.sin((turn * extraDelay) / dt);
      const real = own[0] + gainFactor * (byCamera[0] * cos + byCamera[1] * sin + byEncoder[0]);
      const imaginary = own[1] + gainFactor * (byCamera[1] * cos - byCamera[0] * sin + byEncoder[1]);
      if (turn > 0)
        turnedBy += Math.atan2(
          imaginary * lastReal - real * lastImaginary,
          real * lastReal + imaginary * lastImaginary,
        );
      lastReal = real;
      lastImaginary = imaginary;
    }
    return Math.round(turnedBy / Math.PI) === outputs;
  };
}
