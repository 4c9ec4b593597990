// A race's results: as a table, and as a report.
import { commandLimit } from "../../shared/mixing.js";
import { Outline } from "../../shared/outline.js";
import type { Settings } from "../../shared/settings.js";
import { milliseconds, millimetres } from "../quantities.js";
import { badge, lead, list, remark, section, table } from "../report/blocks.js";
import { lineChart } from "../report/charts.js";
import { renderPage } from "../report/page.js";
import { describeResult, scoreCells, stepsOf } from "../report/result.js";
import { describeBuild, pathWords } from "../report/rig-words.js";
import { overview, timesOf } from "../report/run-section.js";
import { scoreRun } from "../run.js";
import type { Heat } from "./race.js";

export interface RaceResults {
  heats: Heat[];
  settings: Settings;
  delays: readonly number[];
  /** Such as "the simulated servo rig". */
  where: string;
  simulated: boolean;
  /** What a simulation assumes. */
  notes: string[];
}

const namesIn = (heats: readonly Heat[], key: "path" | "contender"): string[] => [
  ...new Set(heats.map((heat) => heat[key])),
];

/** The contenders that finished every path, with their mean RMS error, the closest first. */
export function ranking({ heats }: RaceResults): { contender: string; rmsError: number }[] {
  const count = namesIn(heats, "path").length;
  return namesIn(heats, "contender")
    .flatMap((contender) => {
      const runs = heats.filter((heat) => heat.contender === contender && !heat.run.failure);
      const total = runs.reduce((sum, { run }) => sum + scoreRun(run).rmsError, 0);
      return runs.length === count ? [{ contender, rmsError: total / count }] : [];
    })
    .sort((a, b) => a.rmsError - b.rmsError);
}

export function verdict(results: RaceResults): string {
  const [first, ...others] = ranking(results).map(
    ({ contender, rmsError }) => `${contender} with ${millimetres(rmsError)}`,
  );
  if (!first) return `On ${results.where}, no contender finished every path.`;
  return `On ${results.where}, the closest was ${[first, ...others].join(", then ")}.`;
}

/** The first row is the headings. A run that failed gets no figures, which would only flatter it. */
export function resultTable({ heats, settings }: RaceResults): string[][] {
  const limit = commandLimit(settings);
  const rows = heats.map(({ contender, path, run }) => [path, contender, ...scoreCells(run, limit)]);
  return [["Path", "Contender", "Typical error", "Largest error", "Roughness"], ...rows];
}

export function failureLines({ heats }: RaceResults): string[] {
  return heats.flatMap(({ contender, path, run }) =>
    run.failure ? [`${contender} on ${path}: ${stepsOf(run) > 0 ? describeResult(run) : run.failure}`] : [],
  );
}

export function methodLines({ delays, notes }: RaceResults): string[] {
  const late = milliseconds((delays[0] + delays[1]) / 2);
  return [
    `Errors are as the sensor sees them, and for every contender it is taken to be about ${late} late. ` +
      "Roughness is how much the command changes in a step, as a share of its limit.",
    ...notes,
  ];
}

export function renderRace(results: RaceResults): string {
  const { settings, simulated } = results;
  const heats = results.heats.map((heat) => ({ ...heat, path: pathWords(heat.path) }));
  const [headings, ...rows] = resultTable({ ...results, heats });
  const failures = failureLines({ ...results, heats });
  const contenders = namesIn(heats, "contender");
  const paths = namesIn(heats, "path").map((path) => {
    const shown = heats
      .filter((heat) => heat.path === path && stepsOf(heat.run) > 0)
      .map(({ contender, run }) => ({ label: contender, colour: contenders.indexOf(contender), run }));
    const longest = shown.toSorted((a, b) => stepsOf(b.run) - stepsOf(a.run)).at(0);
    const lines = shown.map(({ run, ...style }) => ({
      ...style,
      values: (run.axes.x?.command ?? []).map((command) => (100 * command) / commandLimit(settings)),
    }));
    return (
      longest &&
      section(
        `Path: ${path}`,
        overview(shown, new Outline(settings)),
        lineChart({
          title: "Command along x (% of its limit)",
          xLabel: "Time (s)",
          x: timesOf(longest.run),
          lines,
        }),
      )
    );
  });
  const summary = section(
    ["The result", badge(simulated ? "simulated" : "measured")],
    lead(verdict(results)),
    table(headings, rows),
    failures.length > 0 && list(failures),
    methodLines(results).map((line) => remark(line)),
  );
  return renderPage({
    title: `A race on ${results.where}`,
    body: [remark(describeBuild(settings)), summary, paths],
  });
}
