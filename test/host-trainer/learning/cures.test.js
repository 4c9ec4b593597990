// A refusal's cure is applied as its words say, and must then give gains.
import { expect, test } from "vitest";
import { CLI_CONTROLS } from "../../../host-trainer/cli/controls.js";
import { trainFor } from "../../../host-trainer/learning/train.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { inCli } from "../../support/cli.js";

const log = parseLog(await recordOnSimulator(PRESETS.servo, { seconds: 30 }));
/** One axis is enough, and takes half the time. */
const oneAxis = { ...log, axes: { x: log.axes.x } };

const CURES = [
  [/With --R (\S+) the gains pass/, (R) => ({ R: Number(R) })],
  [/With --Q (\S+) the gains pass/, (Q) => ({ Q: Q.split(",").map(Number) })],
  [/With --limit (\S+) the gains pass/, (limit) => ({ limit: Number(limit) })],
  [/Leave out --gamma/, () => ({ discount: undefined })],
  [/Use --method auto/, () => ({ method: "auto" })],
  [/Train without --force/, () => ({ force: false })],
];

function refusalOf(options) {
  try {
    return trainFor(CLI_CONTROLS, oneAxis, options).refusals[0];
  } catch (error) {
    return inCli(error);
  }
}

test.each([
  ["too soft", { method: "data", Q: [0.01, 0, 400, 0] }, ["--Q"]],
  ["too stiff", { method: "data", Q: [8e6, 0, 0, 0], R: 1 }, ["--R"]],
  ["forced", { method: "data", Q: [0.01, 0, 400, 0], force: true }, ["--force", "--Q"]],
  ["too short-sighted", { method: "data", discount: 0.3 }, ["--gamma"]],
])("the cure for gains that are %s works", (_, given, flags) => {
  let options = given;
  for (const flag of flags) {
    const refusal = refusalOf(options);
    const [words, change] = CURES.find(([pattern]) => pattern.test(refusal)) ?? expect.fail(String(refusal));
    expect(words.source).toContain(flag);
    options = { ...options, ...change(words.exec(refusal)[1]) };
  }
  expect(refusalOf(options)).toBeUndefined();
});
