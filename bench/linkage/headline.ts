// True errors on the named rigs with real linkages: `npm run bench:linkages [-- RIG...]`.
import { chosen } from "../chosen.js";
import { printTable } from "../table.js";
import { LINKAGE_RIGS } from "./rigs.js";
import { tryUnaided } from "./unaided.js";
import { millimetres, unaidedWords, kindWords } from "./words.js";

const rows: string[][] = [];
for (const [name, rig] of chosen(LINKAGE_RIGS, process.argv.slice(2), "rig")) {
  const result = await tryUnaided(rig);
  const { circle, seconds, falls } = result;
  console.error(`${name}: ${unaidedWords(result)}`);
  if (circle === undefined) process.exitCode = 1;
  rows.push([
    name,
    kindWords(rig),
    circle === undefined ? "failed" : millimetres(circle),
    `${falls.setup}`,
    `${falls.retrain + falls.paths}`,
    seconds === undefined ? "never" : `${Math.round(seconds)} s`,
  ]);
}
printTable(
  "Real linkages, with the ball simulated in MuJoCo",
  ["Rig", "Kind", "true circle RMS, mm", "falls in setup", "falls after", "ready in"],
  rows,
);
