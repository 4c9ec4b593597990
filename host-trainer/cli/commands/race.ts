import { basename, join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { steeredAxes } from "../../../shared/gains.js";
import type { Settings } from "../../../shared/settings.js";
import { NO_CONTROLS, wordFor } from "../../controls.js";
import { formatRun, type RecordedRun } from "../../diagnosis/run-file.js";
import { BallplateError, InputError } from "../../errors.js";
import { keepEarlier } from "../../files/earlier.js";
import { readAcceptedGains, readGainsFile } from "../../files/gains-file.js";
import { editWarnings } from "../../files/gains-format.js";
import { factsOf } from "../../library/rig.js";
import type { RigLink } from "../../link/rig-link.js";
import { oldFirmwareError } from "../../link/words.js";
import type { OpenSession } from "../../node/open-session.js";
import { startProgram } from "../../node/program-controller.js";
import { checkGainsMatch, gainsForFirmware } from "../../procedures/match-checks.js";
import { eventLine } from "../../procedures/retrain-events.js";
import { storedGains } from "../../procedures/stored-gains.js";
import { waypointLoop } from "../../procedures/waypoint-loop.js";
import { pidController, type PidGains } from "../../race/pid.js";
import { type Contender, type Heat, race, type RacePath, sensorDelays } from "../../race/race.js";
import * as results from "../../race/results.js";
import { roughnessOf } from "../../run.js";
import { checkFolder, freeName, makeFolder } from "../../text/folders.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { amountIn, examples, numberIn, numbersOf } from "../arguments.js";
import { alignColumns, beginStep, printNote, printResult } from "../output.js";
import { PATH_HELP, readPathArgument } from "../path-argument.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";
import { runSummary } from "../run-lines.js";
import { addSimulationFlags, chosenSimulation, type SimulationFlags } from "../simulation.js";

const DEFAULT_PATHS = ["step", "circle", "figure-eight"];

interface Flags extends PortFlags, SimulationFlags {
  stored?: boolean;
  pid?: PidGains[];
  program?: string[];
  path?: string[];
  seconds: number;
  seed: number;
  out?: string;
}

function addPid(text: string, earlier: PidGains[] = []): PidGains[] {
  const numbers = numbersOf(text);
  const [kp, ki, kd] = numbers;
  if (numbers.length === 3 && numbers.every((gain) => gain >= 0 && gain < Infinity))
    return [...earlier, [kp, ki, kd]];
  throw new InvalidArgumentError("Give three numbers, none below 0, such as 1.2,0.3,0.5.");
}

const addText = (text: string, earlier: string[] = []): string[] => [...earlier, text];

export function define(command: Command): void {
  addSimulationFlags(addPortFlag(command), "race on a simulated rig of this kind")
    .description("run several controllers on the same paths, and compare their errors; it stores nothing")
    .argument("[GAINS...]", "gains files")
    .addOption(new Option("--stored", "also race the gains that the rig has").conflicts(["preset", "rig"]))
    .option(
      "--pid <P,I,D>",
      "a PID, in rad of tilt for each m, m·s and m/s of error; may be repeated",
      addPid,
    )
    .option(
      "--program <COMMAND>",
      "your own program, which answers each line of JSON with two commands; may be repeated",
      addText,
    )
    .option("--path <PATH>", `${PATH_HELP}; may be repeated (default: ${DEFAULT_PATHS.join(", ")})`, addText)
    .option("--seconds <S>", "how long each run follows its path", amountIn(1, 600, "s"), 20)
    .option("--seed <N>", "for a simulated rig's noise", numberIn(0, 1e9, "whole number"), 1)
    .option("--out <FOLDER>", "for the report and each run's CSV (default: race, or the next free name)")
    .addHelpText(
      "after",
      examples(
        "ballplate race --stored --pid 1.2,0.3,0.5",
        'ballplate race paper.json auto.json --program "python3 mine.py" --preset servo --path circle',
      ),
    )
    .action(run);
}

/** All of them are checked here, before the plate moves. */
async function contendersFor(
  link: RigLink,
  settings: Settings,
  files: string[],
  flags: Flags,
  simulated: boolean,
): Promise<Contender[]> {
  const { pid = [], program = [] } = flags;
  if (pid.length + program.length > 0 && !link.can.drive)
    throw oldFirmwareError("a PID or a program in a race");
  const learned = files.map((name) => {
    const gains = simulated ? readGainsFile(name) : readAcceptedGains(name);
    if (gains.refused?.length) printNote(`warning: the gate refused the gains in ${name}.`);
    for (const warning of editWarnings(gains)) printNote(`warning: ${warning}`);
    checkGainsMatch(gains, settings, `The gains in ${name}`);
    return { name, gains: gainsForFirmware(link, gains, (event) => printNote(eventLine(event))) };
  });
  if (flags.stored) learned.unshift({ name: "stored gains", gains: storedGains(await link.read("gains")) });
  const lone = learned.find(({ gains }) => steeredAxes(gains).length < 2);
  if (lone)
    throw new InputError(`A race needs gains for both axes, and ${lone.name} has only one's. Leave it out.`);

  const programs = program.map((name) => ({
    name,
    start: () => startProgram(name, factsOf(settings, simulated), link.job.signal),
  }));
  for (const { start } of programs) (await link.waitFor(start())).close?.();
  const pids = pid.map((gains) => ({
    name: `PID ${gains.join()}`,
    start: () => Promise.resolve({ controller: pidController(gains, settings) }),
  }));
  return [...learned, ...pids, ...programs];
}

function pathsFor(names: string[], settings: Settings): RacePath[] {
  return names.map((name) => {
    const path = readPathArgument(name);
    return { name, course: Array.isArray(path) ? waypointLoop(path, settings, name) : path };
  });
}

const plainName = (name: string): string =>
  basename(name)
    .replace(/\.(json|csv)$/, "")
    .replace(/[^\w.]+/g, "-")
    .slice(0, 40);

async function run(files: string[], given: Flags): Promise<void> {
  const once = <Item>(items: Item[] = []): Item[] => [
    ...new Map(items.map((item) => [String(item), item])).values(),
  ];
  const flags = { ...given, pid: once(given.pid), program: once(given.program) };
  const { seconds, seed, out = freeName("race") } = flags;
  const pathNames = once(flags.path ?? DEFAULT_PATHS);
  if (files.length + flags.pid.length + flags.program.length === 0 && !flags.stored)
    throw new InputError("Name a contender: a gains file, --stored, --pid P,I,D or --program COMMAND.");
  checkFolder(out);
  const simulation = chosenSimulation(flags);
  const report = join(out, "report.html");
  const csvs: (string | undefined)[] = [];
  let outcome: results.RaceResults | undefined;

  async function runOn(link: RigLink, { sim }: OpenSession): Promise<void> {
    const settings = await link.settings();
    const simulated = sim !== undefined;
    const paths = pathsFor(pathNames, settings);
    const contenders = await contendersFor(link, settings, once(files), flags, simulated);
    const planned = paths
      .flatMap((path) => contenders.map(({ name }) => `${plainName(path.name)}-${plainName(name)}.csv`))
      .map((name, i) => join(out, `${i + 1}-${name}`));
    makeFolder(out);
    checkOutputs([report, ...planned], [...files, ...pathNames, ...(flags.rig ? [flags.rig] : [])]);
    const kept = keepEarlier(out, [report, ...planned]);
    if (kept) printNote(kept);

    const where = simulated ? `the simulated ${simulation?.name ?? "rig"}` : "your rig";
    const delays = await sensorDelays(link, settings, contenders);
    const heats: Heat[] = [];
    outcome = { heats, settings, delays, where, simulated, notes: simulation?.lines ?? [] };
    function onHeat(heat: Heat, recorded: RecordedRun): void {
      const csv = recorded.samples.length > 0 ? planned[heats.length] : undefined;
      const failure = recorded.failure && wordFor(NO_CONTROLS, recorded.failure);
      if (csv) writeAtomic(csv, formatRun({ ...recorded, failure }));
      csvs.push(csv);
      heats.push(heat);
    }
    function onStart(contender: string, path: string): void {
      const label = `Run ${heats.length + 1} of ${planned.length}: ${contender} on ${path}`;
      if (simulated) beginStep(label, heats.length / planned.length);
      else printNote(`${label}.`);
    }
    const restart = sim && ((): void => sim.restart(seed));
    await race(link, settings, { contenders, paths, seconds, delays, restart, onStart, onHeat });
  }

  const failure = await withRig(flags, runOn, { sim: { model: simulation?.model }, camera: "awaited" }).then(
    () => undefined,
    (error: unknown) => {
      if (error instanceof BallplateError && outcome?.heats.length) return error;
      throw error;
    },
  );
  if (!outcome) return;
  writeAtomic(report, results.renderRace(outcome));
  const table = [...alignColumns(results.resultTable(outcome)), ...results.failureLines(outcome)];
  if (failure) {
    table.forEach(printNote);
    throw failure.add(`The race ended there. The runs so far are in ${out}.`, { report });
  }
  const runs = outcome.heats.map(({ contender, path, run }, i) => {
    const { rmsError, maxError, seconds, failure } = runSummary(run);
    return {
      contender,
      path,
      rmsError,
      maxError,
      roughness: roughnessOf(run),
      seconds,
      failure,
      csv: csvs[i],
    };
  });
  const { simulated, delays } = outcome;
  printResult(
    flags,
    { ...simulation?.json, simulated, delays, ranking: results.ranking(outcome), runs, report },
    [
      results.verdict(outcome),
      ...table,
      ...results.methodLines(outcome),
      `The report is ${report}, and each run's CSV is beside it.`,
    ],
  );
}
