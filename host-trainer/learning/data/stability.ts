import type { FullGains } from "../../../shared/full-gains.js";
import { filterAt, signalAt } from "../../../shared/learning/layout.js";
import type { Predictor } from "../../../shared/learning/predictor.js";
import {
  answersOf,
  type Complex,
  minus,
  over,
  plus,
  responseOf,
  times,
  turned,
} from "../../../shared/learning/response.js";
import type { Perturbation } from "../model/margins.js";
import { tabulate } from "../vectors.js";

/** The frequencies looked at are even on a logarithmic scale, from the slowest in rad/s to half the step rate. */
const FREQUENCIES = 240;
const SLOWEST = 0.01;

/** The law's answer to each signal, at `turn` rad a step. */
function lawAnswers({ layout }: Predictor, gains: FullGains): (turn: number) => Complex[] {
  const servo = layout.outputs === 1;
  const onSignals = [gains.position, ...(servo ? [] : [gains.angle]), [0, ...gains.command]];
  const drift = servo ? [gains.drift[0], gains.drift[2]] : gains.drift;
  const weights = new Float64Array(layout.size);
  onSignals.forEach((onSignal, signal) =>
    onSignal.forEach((gain, i) => {
      weights[i === 0 ? signalAt(layout, signal) : filterAt(layout, signal, i - 1)] = gain;
    }),
  );
  return (turn) =>
    drift.map((gain, signal) =>
      plus(
        responseOf(layout, weights, signal, turn),
        over([gain, 0], minus(turned(turn), [gains.driftPole, 0])),
      ),
    );
}

/**
 * Tests a law for stability on a predictor with as many filters, by Nyquist's rule. The loop's characteristic
 * function has only the filters' poles, which are stable, and grows as `z` to the number of outputs. So the loop is
 * stable if that function turns by half a circle for each output as `z` goes from 1 to −1.
 */
export function lawStability(predictor: Predictor, gains: FullGains): (change: Perturbation) => boolean {
  const { dt, outputs } = predictor.layout;
  const answersAt = lawAnswers(predictor, gains);
  const points = tabulate(FREQUENCIES + 1, (i) => {
    const turn = i === 0 ? 0 : Math.PI * ((SLOWEST * dt) / Math.PI) ** (1 - i / FREQUENCIES);
    const { ball, plate, below } = answersOf(predictor, turn);
    const law = answersAt(turn);
    return {
      turn,
      own: times(below, plus([1, 0], law[outputs])),
      byCamera: times(ball, law[0]),
      byEncoder: outputs > 1 ? times(plate, law[1]) : [0, 0],
    };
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
