// Takes random rigs of all kinds from wiring to tracking: `npm run bench:linkage-rigs [-- FIRST_SEED LAST_SEED]`.
import { printSpread, trySeeds } from "../survey.js";
import { randomRigOfAnyKind } from "./random-rig.js";
import { type Result, tryUnaided } from "./unaided.js";
import { millimetres, unaidedWords, kindWords } from "./words.js";

const MIN_FINISHED_SHARE = 0.95;
/** In m. */
const GOOD_CIRCLE = 0.006;

const results = await trySeeds(
  100,
  (seed) => tryUnaided(randomRigOfAnyKind(seed), seed),
  (result, seed) => `${kindWords(randomRigOfAnyKind(seed))}: ${unaidedWords(result)}`,
);
const count = (holds: (result: Result) => boolean): number => results.filter(holds).length;
const finished = count(({ refusal }) => refusal === undefined);
const failed = count(({ failure }) => failure !== undefined);
const bound = count(({ boundFor }) => boundFor > 0);
const circles = results.flatMap(({ circle }) => circle ?? []);

console.log(
  `${finished} of ${results.length} rigs finished; accepted gains lost the ball or tripped on ${failed}.`,
);
printSpread("True RMS error on the circle", circles, (error) => `${millimetres(error)} mm`);
console.log(
  `${circles.filter((error) => error <= GOOD_CIRCLE).length} of the ${finished} kept within ${1000 * GOOD_CIRCLE} mm.`,
);
for (const [stage, words] of [
  ["setup", "in setup"],
  ["retrain", "in retrain"],
  ["paths", "with accepted gains"],
] as const) {
  const total = results.reduce((sum, { falls }) => sum + falls[stage], 0);
  console.log(`Falls ${words}: ${total}, on ${count(({ falls }) => falls[stage] > 0)} rigs.`);
}
console.log(`The arms strained against their linkage on ${bound} rigs.`);
printSpread(
  "From wiring to gains",
  results.flatMap(({ seconds }) => seconds ?? []),
  (time) => `${Math.round(time)} s`,
);
if (failed > 0 || bound > 0 || finished < MIN_FINISHED_SHARE * results.length) process.exitCode = 1;
