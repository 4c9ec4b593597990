import { type Gains, servoFlags } from "../../shared/gains.js";
import { eachAxis } from "../axes.js";
import { type Run, scoreRun } from "../run.js";
import { columns, figures, notice, paragraph, section } from "./blocks.js";
import { type Line, lineChart, planView } from "./charts.js";
import type { Html } from "./html.js";
import { commandUnit, millimetres, significant } from "./words.js";

/** The running total. */
export function accumulate(values: readonly number[]): number[] {
  let total = 0;
  return values.map((value) => (total += value));
}

/** The ball against its path, the command and the cost. `source` says where the run took place. */
export function runSection(
  run: Run,
  gains: Gains,
  source: { heading: string; text: string },
  halfWidth?: number,
): Html {
  const traces = eachAxis(run.axes);
  const time = traces[0][1].position.map((_, k) => k * run.dt);
  const chart = (title: string, lines: Line[]): Html =>
    lineChart({ title, xLabel: "Time (s)", x: time, lines });
  const units = new Set(servoFlags(gains).map(commandUnit));
  const { cost, rmsError, maxError } = scoreRun(run);
  const { x, y } = run.axes;
  const positions = traces.map(([axis, { reference, position }], colour) =>
    chart(`Position in ${axis} (m)`, [
      { label: "path", values: reference, guide: true },
      { label: "ball", values: position, colour },
    ]),
  );
  const fromAbove =
    x &&
    y &&
    planView(
      "From above",
      [
        { label: "ball", x: x.position, y: y.position, colour: 2 },
        { label: "path", x: x.reference, y: y.reference, guide: true },
      ],
      halfWidth,
    );
  return section(
    source.heading,
    paragraph(source.text),
    run.failure !== undefined && notice("bad", "The run failed", paragraph(run.failure)),
    figures({
      "Typical error (RMS)": millimetres(rmsError),
      "Largest error": millimetres(maxError),
      Cost: significant(cost, 4),
      Duration: `${significant(time.length * run.dt)} s`,
    }),
    positions,
    chart(
      `Command (${[...units].join(", ")})`,
      traces.map(([label, { command }]) => ({ label, values: command })),
    ),
    columns(
      fromAbove,
      chart(
        "Accumulated cost",
        traces.map(([label, trace]) => ({ label, values: accumulate(trace.cost) })),
      ),
    ),
  );
}
