import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import { clamp } from "../../../../shared/numbers.js";
import { Outline } from "../../../../shared/outline.js";
import type { Settings } from "../../../../shared/settings.js";
import type { Waypoint } from "../../../../shared/waypoints.js";
import { motorsAreOn } from "../../../link/telemetry.js";
import type { LiveRow } from "../../../monitor/events.js";
import { PATH_WORDS } from "../../../report/rig-words.js";
import { lapOf } from "../../../procedures/path-scale.js";
import { AT, type Scene } from "../live.js";
import { fixed, Reason, roundDown } from "../parts.js";
import { type Choice, courseOf, followsPath, isTracking, type Play } from "../play-state.js";
import { useArrowKeys } from "./arrow-keys.js";
import { DrawingTools } from "./drawing-tools.js";
import { usePlatePointer } from "./plate-pointer.js";

const TRAIL_SECONDS = 5;

/** The picture's units are mm, with y downward. */
const at = ([x, y]: Point): string => `${(1000 * x).toFixed(1)} ${(-1000 * y).toFixed(1)}`;

function line(points: readonly (Point | undefined)[]): string {
  return points.map((point, k) => (point ? `${points[k - 1] ? "L" : "M"}${at(point)}` : "")).join("");
}

function Grid({ outline, unit }: { outline: Outline; unit: number }): VNode {
  const [x, y] = outline.halfWidths.map((half) => 1000 * half);
  const step = roundDown(Math.max(x, y) / 2);
  const ticks = (half: number): number[] => {
    const count = Math.floor(half / step + 1e-6);
    return Array.from({ length: 2 * count + 1 }, (_, i) => (i - count) * step);
  };
  const across = (place: number, half: number): number =>
    outline.round ? Math.sqrt(Math.max(0, half ** 2 - place ** 2)) : half;
  const lines = [
    ...ticks(x).map((place) => `M${place} ${-across(place, y)}V${across(place, y)}`),
    ...ticks(y).map((place) => `M${-across(place, x)} ${place}H${across(place, x)}`),
  ];
  return (
    <g id="grid" font-size={1.5 * unit}>
      <path d={lines.join("")} />
      {ticks(x).map((place) => (
        <text x={place} y={y + 2 * unit} text-anchor="middle">
          {fixed(place)}
        </text>
      ))}
      {ticks(y).map((place) => (
        <text x={-x - 0.6 * unit} y={0.5 * unit - place} text-anchor="end">
          {fixed(place)}
        </text>
      ))}
      <text y={y + 4 * unit} text-anchor="middle">
        mm · you stand here
      </text>
    </g>
  );
}

function hintOf(play: Play | undefined, off: boolean): string {
  if (!play) return "The plate from above.";
  if (play.drawing.twitched) return "That was too small to follow. Draw a larger path.";
  if (play.drawing.isOpen) return "Draw a path inside the dotted line, in one stroke.";
  return off
    ? "Click or drag inside the dotted line, and the ball follows. That starts the motors."
    : "Click, drag or press the arrow keys, and the ball follows.";
}

function courseWords({ path, size, speed }: Choice): string {
  const scale = path === "setpoint" ? "" : `, size ${size}%, speed ${speed}%`;
  return `Following: ${PATH_WORDS[path]}${scale}.`;
}

function useRoute(course: Choice | undefined, settings: Settings, waypoints?: Waypoint[]): string {
  return useMemo(() => {
    if (!course) return "";
    const [xs, ys] = lapOf(course.path, settings, waypoints);
    return line(xs.map((x, k) => [(course.size / 100) * x, (course.size / 100) * ys[k]]));
  }, [course?.path, course?.size, settings, waypoints]);
}

/** The plate from above. With `play`, it takes targets and drawings. */
export function PlateView(props: Scene & { settings: Settings; play?: Play }): VNode {
  const { live, event, rig, settings, play } = props;
  const outline = useMemo(() => new Outline(settings), [settings]);
  const [halfX, halfY] = outline.halfWidths.map((half) => 1000 * half);
  const unit = Math.max(halfX, halfY) / 22;
  const drawing = play?.drawing.isOpen ? play.drawing : undefined;
  const reason = play && live.reason(drawing ? "track" : "steer");
  const steering = play && !reason ? play : undefined;
  const [hover, handlers] = usePlatePointer(steering, outline);

  const target = play?.target ?? (isTracking(props) ? event.course?.target : undefined);
  const followed = followsPath(props) && !target ? courseOf(props) : undefined;
  // A path that is only chosen is grey. It stands alone while the motors are off, and else beside the real one.
  const chosen = target || drawing ? undefined : play?.choice;
  const planned = motorsAreOn(event) || rig.job?.running ? undefined : chosen;
  const differs = followed && (chosen?.path !== followed.path || chosen.size !== followed.size);
  const route = useRoute(followed ?? planned, settings, rig.waypoints);
  const preview = useRoute(differs ? chosen : undefined, settings, rig.waypoints);

  const now = live.rows.at(-1);
  const recent = live.rows.filter((row) => (row[AT.time] ?? 0) > (now?.[AT.time] ?? 0) - TRAIL_SECONDS);
  /** A place off the plate is drawn at the picture's edge. */
  const placeIn = (row: LiveRow | undefined, x: number, y: number): Point | undefined =>
    typeof row?.[x] === "number"
      ? [clamp(row[x], (halfX + unit) / 1000), clamp(row[y] ?? 0, (halfY + unit) / 1000)]
      : undefined;
  const ball = placeIn(now, AT.x, AT.y);
  const reference = placeIn(now, AT.pathX, AT.pathY);
  const running = (target !== undefined || isTracking(props)) && live.stopState === "confirmed";
  useArrowKeys(running && !drawing ? steering : undefined, outline, reference ?? ball);

  return (
    <section>
      <svg
        id="plate"
        class={steering && "steerable"}
        viewBox={[-halfX - 5 * unit, -halfY - unit, 2 * halfX + 7.5 * unit, 2 * halfY + 6 * unit].join(" ")}
        role={steering ? "application" : "img"}
        aria-label="The plate from above"
        tabindex={steering && 0}
        {...handlers}
      >
        {outline.round ? (
          <circle id="outline" r={Math.round(halfX)} />
        ) : (
          <rect id="outline" x={-halfX} y={-halfY} width={2 * halfX} height={2 * halfY} />
        )}
        <Grid outline={outline} unit={unit} />
        {steering && <ellipse id="reach" rx={outline.playReach * halfX} ry={outline.playReach * halfY} />}
        <path id="route" class={followed ? undefined : "planned"} d={route} />
        <path id="preview" class="planned" d={preview} />
        {drawing && <path id="stroke" d={line(drawing.trace ?? drawing.stroke ?? [])} />}
        <path id="trail" d={line(recent.map((row) => placeIn(row, AT.x, AT.y)))} />
        {target && (
          <g id="target" transform={`translate(${at(target)})`}>
            <circle r={1.7 * unit} />
            <path d={`M${-2.6 * unit} 0H${2.6 * unit}M0 ${-2.6 * unit}V${2.6 * unit}`} />
          </g>
        )}
        {ball && (
          <circle id="ball" class={event.sight} r={1.1 * unit} cx={1000 * ball[0]} cy={-1000 * ball[1]} />
        )}
        {reference && <circle id="reference" r={0.35 * unit} transform={`translate(${at(reference)})`} />}
      </svg>
      {drawing && <DrawingTools live={live} drawing={drawing} />}
      <div class="caption">
        {reason ? <Reason text={reason} /> : <p>{hintOf(play, !motorsAreOn(event))}</p>}
        <output id="pointer">{hover && `${fixed(1000 * hover[0])}, ${fixed(1000 * hover[1])} mm`}</output>
      </div>
      <p id="course" class="hint value">
        {followed && courseWords(followed)}
      </p>
    </section>
  );
}
