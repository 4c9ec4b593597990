// The page of `inspect --report`.
import { eachAxis } from "../axes.js";
import type { Controls } from "../controls.js";
import type { Inspection } from "../inspection/inspect.js";
import type { ColumnSummary, ResponseSummary, Summary } from "../inspection/summary.js";
import { accelerations } from "../learning/sense/accelerations.js";
import { rises } from "../logs/meaning/excerpt.js";
import { columns, list, notice, paragraph, remark, section, table } from "./blocks.js";
import { lineChart } from "./charts.js";
import { type Html, markup } from "./html.js";
import { columnRows, responseLines } from "./inspection-words.js";
import { renderPage } from "./page.js";

/** In s: more of a response is a blur. */
const SHOWN_SECONDS = 30;
const MOST_CHARTS = 24;

function columnCharts({ excerpt }: Inspection, summaries: ColumnSummary[]): Html[] {
  const lines = [...excerpt.lines];
  const shown = excerpt.columns
    .filter((column) => column.least < column.most && !rises(column))
    .toSorted((a, b) => Number(!summaries[a.position - 1].name) - Number(!summaries[b.position - 1].name));
  return shown.slice(0, MOST_CHARTS).map(({ position, heading, values }) => {
    const { name } = summaries[position - 1];
    const label = `Column ${position}${heading?.text ? `, ${heading.text.slice(0, 40)}` : ""}`;
    return lineChart({
      title: `${label}: ${name ? `read as ${name}` : "not used"}`,
      xLabel: "Line",
      x: lines,
      lines: [{ label, values: [...values], guide: !name }],
      legend: false,
    });
  });
}

function responseCharts({ read }: Inspection): Html[] {
  if (!read) return [];
  const { log, trainer } = read;
  return eachAxis(log.axes).flatMap(([axis]) => {
    const rolling = trainer.rolling(axis);
    if (!rolling) return [];
    const pieces = rolling.ballRows.slice(0, 500).map((series) => accelerations(series, rolling.fit, log.dt));
    const joined = (key: "seen" | "explained"): number[] =>
      pieces
        .flatMap((piece) => [...piece[key].filter(Number.isFinite), NaN])
        .slice(0, SHOWN_SECONDS / log.dt);
    const seen = joined("seen");
    return lineChart({
      title: `The ball's acceleration along ${axis} (m/s²)`,
      xLabel: "Time in the rows that were used (s)",
      x: seen.map((_, k) => k * log.dt),
      lines: [
        { label: "Measured", values: seen },
        {
          label: "From the tilt",
          values: joined("explained").map((value) => value + rolling.fit.ball.slope),
        },
      ],
    });
  });
}

function responseSection(
  inspection: Inspection,
  responses: ResponseSummary[],
  summaries: ColumnSummary[],
): Html {
  return section(
    "Response",
    list(responseLines(responses, summaries)),
    responseCharts(inspection),
    remark("If the columns are the right ones, the two lines rise and fall together."),
  );
}

export function renderInspection(
  title: string,
  inspection: Inspection,
  summary: Summary,
  controls?: Controls,
): string {
  const { problem, guesses, log } = summary;
  const [headings, ...rows] = columnRows(summary.columns);
  const listed = (heading: string, items: string[] = []): Html | false =>
    items.length > 0 && notice("warning", heading, list(items));
  const body = [
    log?.train === undefined
      ? notice("bad", "This log cannot be trained on", paragraph(problem))
      : notice("good", "To train", paragraph(markup`<code>${log.train}</code>`)),
    listed("Guessed, so check these against the rig", guesses),
    listed("Doubts", log?.doubts),
    listed("Repairs", log?.warnings),
    log && responseSection(inspection, log.responses, summary.columns),
    section(
      "Columns",
      table(headings, rows),
      remark(
        "A ball's position is smooth. Its command is rougher, and mostly on the other side of its middle.",
      ),
      columns(...columnCharts(inspection, summary.columns)),
    ),
  ];
  return renderPage({ title, body, controls });
}
