import type uPlot from "uplot";
import type { LiveEvent } from "../../monitor/events.js";

/** Runs the live page. */
export function runLivePage(Plot: typeof uPlot, token: string): void {
  const WINDOW_SECONDS = 12;
  const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
  const colour = (name: string): string => getComputedStyle(document.body).getPropertyValue(name).trim();
  const picker = element("path") as HTMLSelectElement;
  /** Time; x and its reference; y and its reference; the two commands. */
  const series: (number | null)[][] = [[], [], [], [], [], [], []];
  let shownPath = "";
  let refusal = "";

  function chart(id: string, lines: [label: string, colour: string, dashed?: boolean][]): uPlot {
    const axis = { stroke: () => colour("--muted"), grid: { stroke: () => colour("--rule"), width: 1 } };
    const size = (): { width: number; height: number } => ({ width: element(id).clientWidth, height: 180 });
    const options: uPlot.Options = {
      ...size(),
      scales: { x: { time: false } },
      cursor: { show: false },
      legend: { live: false, markers: { dash: (_, i) => (lines[i - 1][2] ? "dotted" : "solid") } },
      axes: [{ ...axis, size: 30 }, axis],
      series: [
        {},
        ...lines.map(([label, name, dashed]) => ({
          label,
          stroke: () => colour(name),
          dash: dashed ? [6, 4] : undefined,
          points: { show: false },
        })),
      ],
    };
    const plot = new Plot(options, undefined, element(id));
    new ResizeObserver(() => plot.setSize(size())).observe(element(id));
    return plot;
  }
  const positions = chart("positions", [
    ["x", "--line-0"],
    ["path x", "--line-0", true],
    ["y", "--line-1"],
    ["path y", "--line-1", true],
  ]);
  const commands = chart("commands", [
    ["x", "--line-0"],
    ["y", "--line-1"],
  ]);

  function drawPlate(): void {
    const [, x, pathX, y, pathY] = series;
    const trail = (xs: (number | null)[], ys: (number | null)[]): string =>
      xs
        .map((at, k) => (at === null ? "" : `${k > 0 && xs[k - 1] !== null ? "L" : "M"}${at} ${ys[k] ?? 0}`))
        .join("");
    element("trail").setAttribute("d", trail(x, y));
    element("route").setAttribute("d", trail(pathX, pathY));
    const ball = element("ball");
    ball.style.visibility = typeof x.at(-1) === "number" ? "visible" : "hidden";
    ball.setAttribute("cx", String(x.at(-1) ?? 0));
    ball.setAttribute("cy", String(y.at(-1) ?? 0));
  }

  function showProblem(text: string): void {
    element("problem").textContent = text;
    element("problem").hidden = text === "";
  }

  function show({ rows, mode, path, ball, problem, faulted }: LiveEvent): void {
    for (const row of rows) row.forEach((value, i) => series[i].push(value));
    const [time, x, pathX, y, pathY, commandX, commandY] = series;
    const old = time.findIndex((t) => (t ?? 0) >= (time.at(-1) ?? 0) - WINDOW_SECONDS);
    for (const values of series) values.splice(0, old);
    positions.setData([time, x, pathX, y, pathY] as uPlot.AlignedData);
    commands.setData([time, commandX, commandY] as uPlot.AlignedData);
    drawPlate();

    const squares = pathX.flatMap((at, k) => {
      const [ballX, ballY] = [x[k], y[k]];
      return at === null || ballX === null || ballY === null
        ? []
        : [(ballX - at) ** 2 + (ballY - (pathY[k] ?? 0)) ** 2];
    });
    const error = 1000 * Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / squares.length);
    element("error").textContent = mode === "track" && squares.length > 0 ? `${error.toFixed(1)} mm` : "–";
    element("mode").textContent = mode;
    element("sight").textContent = ball;
    element("clear").hidden = !faulted;
    showProblem(problem ?? refusal);
    if (path !== shownPath) picker.value = shownPath = path;
  }

  const gone =
    "The connection to the rig is gone, so these buttons do nothing. Use the rig's own button or stop switch.";
  async function send(action: string): Promise<void> {
    try {
      refusal = await (
        await fetch(action, { method: "POST", headers: { "X-Ballplate-Token": token } })
      ).text();
    } catch {
      refusal = gone;
    }
    if (refusal) showProblem(refusal);
  }

  element("run").onclick = () => send(`/run/${picker.value}`);
  element("stop").onclick = () => send("/stop");
  element("clear").onclick = () => send("/clear");
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") element("stop").click();
  });
  const events = new EventSource(`/events?token=${token}`);
  events.onmessage = ({ data }: MessageEvent<string>) => show(JSON.parse(data) as LiveEvent);
  events.onerror = () => {
    element("mode").textContent = "unknown";
    showProblem(gone);
  };
}
