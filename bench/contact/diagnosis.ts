// Diagnoses contact rigs that have one fault each: `npm run bench:diagnosis [-- FIRST_SEED LAST_SEED]`.
import { CAUSES } from "../../host-trainer/diagnosis/clue.js";
import { trySeeds } from "../survey.js";
import { describeOutcomes, type Outcome, outcomeOf, printOutcomes } from "./diagnosis-tally.js";
import { faultyRuns } from "./faults.js";

async function trySeed(seed: number): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for await (const run of faultyRuns(seed, CAUSES)) outcomes.push(outcomeOf(run));
  return outcomes;
}

printOutcomes(await trySeeds(16, trySeed, describeOutcomes));
