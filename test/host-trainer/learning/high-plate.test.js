import { expect, test } from "vitest";
import { bestFullAttempt } from "../../../host-trainer/learning/attempts.js";
import { Study } from "../../../host-trainer/learning/study.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { stiffenedCost } from "../../../shared/learning/stiffness.js";
import { Random } from "../../../shared/random.js";

/** The study of 40 s of a quick servo's shaken log. The plate slides sideways by `swing` m for each rad of tilt. */
function studyOf(gain, swing) {
  const random = new Random(3);
  const rows = [
    "# firmware: 0.6.0 on a test",
    "# excitation: automatic",
    "# limit: 0.2",
    "# half-width: 0.15",
    "t,s_x,u_x",
  ];
  let [place, speed, tilt, rate, last] = [0, 0, 0, 0, 0];
  for (let k = 0; k < 1000; k++) {
    const seen = place - swing * tilt + 0.0001 * random.normal();
    const command = (-4 * seen - (3 * (seen - last)) / 0.04) / (2 * gain) + 0.02 * random.normal();
    rows.push([(0.04 * k).toFixed(2), seen.toFixed(6), command.toFixed(6)].join());
    last = seen;
    for (let ms = 0; ms < 40; ms++) {
      rate += 0.001 * (2500 * (command - tilt) - 90 * rate);
      tilt += 0.001 * rate;
      speed += 0.001 * (gain * tilt + random.normal());
      place += 0.001 * speed;
    }
  }
  const log = parseLog(rows.join("\n"));
  return new Study(log, "x", log.axes.x, {});
}

test("a plate high above its pivot is fitted with its swing, and not with a gain that no ball has", () => {
  const { ballGain, swing } = studyOf(7, 0.08).fit().model;
  expect(Math.abs(ballGain / 7 - 1)).toBeLessThan(0.1);
  expect(swing / 0.08).toBeCloseTo(1, 1);
});

test("a gain that is too high for a wrong scale is not put down to a swing", () => {
  const { ballGain, swing } = studyOf(14, 0).fit().model;
  expect([ballGain > 12, swing]).toEqual([true, undefined]);
});

test("the law of a model with a false gain is only given for a trial on the rig", () => {
  const study = studyOf(14, 0.2);
  study.measuredRefusal = () => "the log's own transitions are refused.";
  const problem = study.problemFor(stiffenedCost(10, true, 0.2));
  expect(study.fit().model.ballGain).toBeGreaterThan(25);
  expect(bestFullAttempt(study, problem, "best")).toBeUndefined();
  expect(bestFullAttempt(study, problem, "other").findings.learner).toBe("model");
});
