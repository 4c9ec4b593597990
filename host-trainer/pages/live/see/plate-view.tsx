import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import { clamp } from "../../../../shared/numbers.js";
import { Outline } from "../../../../shared/outline.js";
import { largestDrawingSize } from "../../../../shared/show.js";
import { motorsAreOn } from "../../../link/telemetry.js";
import type { LiveRow } from "../../../monitor/events.js";
import { pathWords } from "../../../report/rig-words.js";
import { drawingLap, lapOf } from "../../../procedures/path-scale.js";
import type { Preview } from "../../../procedures/preview-drawing.js";
import { AT, type Scene } from "../live.js";
import { fixed, Reason, roundDown } from "../parts.js";
import {
  type Choice,
  courseOf,
  followsPath,
  isTracking,
  type Play,
  restsWithMotorsOff,
  stepsPlayed,
} from "../play-state.js";
import { isBuiltIn, type ShowStage } from "../show/stage.js";
import { activityWords } from "../show/words.js";
import { useArrowKeys } from "./arrow-keys.js";
import { DrawingTools } from "./drawing-tools.js";
import { usePlatePointer } from "./plate-pointer.js";
import { at, line } from "./svg-line.js";

const TRAIL_SECONDS = 5;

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
  const scaled = path !== "setpoint" && path !== "show" && path !== "list";
  return `Following: ${pathWords(path)}${scaled ? `, size ${size}%, speed ${speed}%` : ""}.`;
}

/** What the ball follows, and the words for it. In a show, that is the present step, and a rest has no path. */
function present(scene: Scene, stage: ShowStage): { followed?: Choice; words: string } {
  const { playing } = scene.event;
  const steps = stepsPlayed(scene, stage) ?? [];
  const step = playing && steps.at(playing.step);
  if (!playing || !step) return { followed: courseOf(scene), words: courseWords(courseOf(scene)) };
  const place = steps.length > 1 ? `Step ${playing.step + 1} of ${steps.length}. ` : "";
  return "rest" in step ? { words: `${place}A rest.` } : { followed: step, words: place + courseWords(step) };
}

function useRoute(course: Choice | undefined, stage: ShowStage): string {
  return useMemo(() => {
    if (!course) return "";
    const { path, size } = course;
    const { settings, waypoints, drawings } = stage;
    const drawing = drawings.find(({ name }) => name === path);
    const [xs, ys] = drawing
      ? drawingLap(drawing)
      : isBuiltIn(path)
        ? lapOf(path, settings, waypoints)
        : [[], []];
    // The rig shrinks a drawing that was made for a larger plate.
    const scale = Math.min(
      size / 100,
      drawing ? largestDrawingSize(drawing.extent, new Outline(settings)) : Infinity,
    );
    return line(xs.map((x, k) => [scale * x, scale * ys[k]]));
  }, [course?.path, course?.size, stage]);
}

function PreviewLines({ preview }: { preview: Preview }): VNode {
  return useMemo(
    () => (
      <>
        <path id="joins" d={preview.joins.map(line).join("")} />
        <path id="drawn" d={preview.lines.map(line).join("")} />
      </>
    ),
    [preview],
  );
}

function PreviewKey({ preview }: { preview: Preview }): VNode {
  return (
    <p id="drawing-key" class="key">
      <span>
        <i />
        preview of the ball's route
      </span>
      {preview.joins.length > 0 && (
        <span>
          <i />
          joins between strokes
        </span>
      )}
    </p>
  );
}

interface Props extends Scene {
  stage: ShowStage;
  /** With this, it takes targets and drawings. */
  play?: Play;
  /** A new drawing. It is shown in place of the route and the ball's trail. */
  fresh?: Preview;
  /** The step of the show that is being edited. */
  edited?: Choice;
  onName: (stroke: readonly Point[]) => void;
}

/** The plate from above. */
export function PlateView(props: Props): VNode {
  const { live, event, rig, stage, play, fresh, edited, onName } = props;
  const { settings } = stage;
  const outline = useMemo(() => new Outline(settings), [settings]);
  const [halfX, halfY] = outline.halfWidths.map((half) => 1000 * half);
  const unit = Math.max(halfX, halfY) / 22;
  const drawing = play?.drawing.isOpen ? play.drawing : undefined;
  const reason = play && live.reason(drawing ? "track" : "steer");
  const steering = play && !reason ? play : undefined;
  const [hover, handlers] = usePlatePointer(steering, outline);

  const target = play?.target ?? (isTracking(props) ? event.course?.target : undefined);
  const doing = followsPath(props) && !target ? present(props, stage) : undefined;
  const followed = doing?.followed;
  // A path that is only chosen is grey. It stands alone while the motors are off, and else beside the real one.
  const chosen = target || drawing || fresh ? undefined : (play?.choice ?? edited);
  const planned = motorsAreOn(event) || rig.job?.running ? undefined : chosen;
  const differs = doing && (chosen?.path !== followed?.path || chosen?.size !== followed?.size);
  const route = useRoute(fresh ? undefined : (followed ?? planned), stage);
  const preview = useRoute(differs ? chosen : undefined, stage);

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
  const activity = isTracking(props) ? activityWords(event, settings) : undefined;
  useArrowKeys(
    running && !drawing && !restsWithMotorsOff(props) ? steering : undefined,
    outline,
    reference ?? ball,
  );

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
        {fresh ? (
          <PreviewLines preview={fresh} />
        ) : (
          <path id="trail" d={line(recent.map((row) => placeIn(row, AT.x, AT.y)))} />
        )}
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
      {drawing && <DrawingTools live={live} drawing={drawing} onName={onName} />}
      <div class="caption">
        {reason ? (
          <Reason text={reason} />
        ) : fresh ? (
          <PreviewKey preview={fresh} />
        ) : activity && !drawing ? (
          <p id="activity" class="reason value">
            {activity}
          </p>
        ) : (
          <p>{hintOf(play, !motorsAreOn(event))}</p>
        )}
        <output id="pointer">{hover && `${fixed(1000 * hover[0])}, ${fixed(1000 * hover[1])} mm`}</output>
      </div>
      <p id="course" class="hint value">
        {doing?.words}
      </p>
    </section>
  );
}
