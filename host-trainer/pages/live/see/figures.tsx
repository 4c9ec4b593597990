import type { VNode } from "preact";
import { clamp } from "../../../../shared/numbers.js";
import type { Settings } from "../../../../shared/settings.js";
import { DEGREES_PER_RADIAN } from "../../../angles.js";
import { AT, type Scene } from "../live.js";
import { fixed } from "../parts.js";
import { restsWithMotorsOff } from "../play-state.js";

/** The error is the RMS over this long. */
const RECENT_SECONDS = 5;

/** The numbers of the moment. */
export function Figures({ live, event, rig, settings }: Scene & { settings: Settings }): VNode {
  const now = live.rows.at(-1) ?? [];
  const errors = live.rows.flatMap((row) =>
    (row[AT.time] ?? 0) > (now[AT.time] ?? 0) - RECENT_SECONDS ? (row[AT.error] ?? []) : [],
  );
  const error = 1000 * Math.sqrt(errors.reduce((sum, one) => sum + one ** 2, 0) / errors.length);
  // A servo rig knows only the tilt that it asks for, and a motor's encoder has no zero before homing.
  const levelled =
    (event.mode === "track" && !restsWithMotorsOff({ event, rig })) ||
    event.mode === "excite" ||
    event.mode === "manual";
  const tilt = [0, 1].map((axis) => (levelled ? (now[AT.tilt + axis] ?? 0) : 0));
  const [x, y] = tilt.map((angle) => clamp(angle / settings["limits.angle"], 1));
  return (
    <dl class="figures">
      <div>
        <dt>Off the path{rig.steered.length === 1 && `, ${rig.steered[0]} alone`}, as the sensor sees it</dt>
        <dd id="error">{typeof now[AT.error] === "number" ? `${fixed(error, 1)} mm` : "–"}</dd>
      </div>
      <div>
        <svg id="level" viewBox="-1.3 -1.3 2.6 2.6" aria-hidden>
          <path d="M-1.2 0H1.2M0 -1.2V1.2" />
          <circle r="1.2" />
          {levelled && <circle id="bubble" r="0.25" cx={x} cy={-y} />}
        </svg>
        <dt>Tilt, x and y</dt>
        <dd id="tilt">
          {levelled ? tilt.map((angle) => `${fixed(DEGREES_PER_RADIAN * angle, 1)}°`).join(" ") : "–"}
        </dd>
      </div>
      <div>
        <dt>Ball</dt>
        <dd id="sight">{event.sight === "coasting" ? "in view" : event.ball}</dd>
      </div>
      {event.lateSteps && (
        <div class="wide">
          <dt>Late steps</dt>
          <dd id="late">{event.lateSteps}</dd>
        </div>
      )}
    </dl>
  );
}
