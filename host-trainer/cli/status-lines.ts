import { isLearning, learningWords } from "../link/learning-words.js";
import type { History, Status } from "../link/telemetry.js";
import { timingWords } from "../link/timing-words.js";
import { activityWords, ballWords, SHOW_DAMAGED_WORDS } from "../link/words.js";
import type { StatusReport } from "../procedures/status-report.js";
import { alongWords, oneAxisNotes } from "../report/one-axis.js";
import { alignColumns } from "./output.js";

const NO_HISTORY =
  "This firmware does not keep what the error was. Run `ballplate firmware` for one that does.";

function courseWords(path: string, course: Status["course"]): string {
  if (course?.target) return "a target";
  const { size = 100, speed = 100 } = course ?? {};
  return size === 100 && speed === 100 ? path : `${path}, at ${size}% of its size and ${speed}% of its speed`;
}

function historyRows({ lastFault, lastError }: History): Record<string, string> {
  const rows: Record<string, string> = {};
  if (lastFault) rows["Last fault"] = lastFault.fault + (lastFault.mode ? `, in ${lastFault.mode} mode` : "");
  if (lastError) rows["Last error"] = `${lastError.message} (while ${lastError.task})`;
  if (lastError?.stack.length) rows["Thrown in"] = lastError.stack.join(" < ");
  return rows;
}

export function statusLines(report: StatusReport): string[] {
  const { port, fault, learning, path, course, stored, feel, onlyAxis, problem, lastFault } = report;
  const doing = activityWords(report);
  const pathWords = path === "list" ? "a list of paths, which lasts until a restart" : path;
  const rows = {
    Rig: `${port}: firmware ${report.firmware} on ${report.board}`,
    Mode: fault !== "none" ? `fault (${fault})` : isLearning(report) ? "learning" : report.mode,
    ...(learning && { Learning: learningWords(learning) }),
    ...(doing && { Doing: doing }),
    Path: (report.mode === "track" ? courseWords(pathWords, course) : pathWords) + alongWords(onlyAxis),
    ...(feel && { Feel: feel }),
    Ball: ballWords(report),
    Settings: stored.settings ?? "none",
    Gains: `${stored.gains ?? "none"}${stored.previousGains ? ` (previous: ${stored.previousGains})` : ""}`,
    Waypoints: stored.waypoints ?? "none",
    Show: report.showDamaged ? "damaged" : (stored.show ?? "none"),
    "Missed steps": String(report.missedSteps),
    ...(report.timing && report.timing.steps > 0 && { "Late steps": timingWords(report.timing) }),
    ...historyRows(report),
  };
  return [
    ...alignColumns(Object.entries(rows)),
    // A fault that still stands says more than that it ended the learning.
    ...(learning?.reason && !(learning.outcome === "fault" && fault !== "none") ? [learning.reason] : []),
    ...(problem ? [problem] : []),
    ...(report.showDamaged ? [SHOW_DAMAGED_WORDS] : []),
    ...oneAxisNotes(onlyAxis),
    ...(!lastFault && fault === "exception" ? [NO_HISTORY] : []),
  ];
}
