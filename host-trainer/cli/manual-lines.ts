// What a user who tilts the plate by hand is shown.
import { AXES } from "../../shared/gains.js";
import { clamp } from "../../shared/numbers.js";
import type { RecordedLog } from "../procedures/recorded-log.js";

/** The marks to each side of a gauge's middle. */
const SIDE = 4;

const percent = (share: number): string => `${Math.floor(100 * share)}%`;

export function hasEnough({ excitation }: Pick<RecordedLog, "excitation">): boolean {
  return excitation.every((share) => share >= 1);
}

/** Such as `x |----+-o--|  120`, in mm. */
function gauge(axis: string, position: number, halfWidth: number): string {
  const marks = Array.from({ length: 2 * SIDE + 1 }, (_, i): string => (i === SIDE ? "+" : "-"));
  marks[SIDE + Math.round(SIDE * clamp(position / halfWidth, 1))] = "o";
  return `${axis} |${marks.join("")}| ${String(Math.round(1000 * position)).padStart(4)}`;
}

/** Where the ball is, and how much data there is. It leaves room for the time on a terminal of 80 columns. */
export function manualLine(
  log: Pick<RecordedLog, "ball" | "nearRim" | "excitation">,
  halfWidths: readonly number[],
): string {
  const { ball, nearRim, excitation } = log;
  const gauges = ball?.map((position, i) => gauge(AXES[i], position, halfWidths[i]));
  const place = gauges ? `${gauges.join("  ")} mm` : "no ball in view";
  const shares = excitation.map((share, i) => `${AXES[i]} ${percent(share)}`).join(" ");
  return `${place}  ${hasEnough(log) ? "enough data" : nearRim ? "too far out to count" : `data: ${shares}`}`;
}

export function excitationWords(log: Pick<RecordedLog, "excitation">): string {
  if (hasEnough(log)) return "There is enough data for x and for y.";
  const lacking = log.excitation.flatMap((share, i) => (share < 1 ? [`${AXES[i]} (${percent(share)})`] : []));
  const [x, y] = log.excitation.map((share) => share < 1);
  const way = x && y ? "in every direction" : x ? "left and right" : "toward you and away";
  return (
    `warning: There is probably not enough data for ${lacking.join(" or ")}. Tilt the plate ${way} more briskly, with the ` +
    "ball clear of the rim, or record for longer with --seconds."
  );
}
