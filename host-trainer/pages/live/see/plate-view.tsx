import type { VNode } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import { Outline } from "../../../../shared/outline.js";
import type { Settings } from "../../../../shared/settings.js";
import { handRequestWords } from "../../../link/hand-requests.js";
import { lapOf } from "../../../procedures/path-scale.js";
import { AT, type Scene } from "../live.js";
import { fixed, Reason, roundDown } from "../parts.js";
import { courseOf, inPlay, isTracking, type Play } from "../play-state.js";
import { useArrowKeys } from "./arrow-keys.js";

const TRAIL_SECONDS = 5;
/** A stroke's points lie at least this share of the half width apart. */
const GRAIN = 0.01;
const MAX_STROKE = 4000;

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
  if (play.drawing) return "Draw a path inside the dotted line, in one stroke.";
  return `Click or drag, and the ball follows${off ? ": this starts the motors" : ""}. The arrow keys work too.`;
}

/** The plate from above. With `play`, it takes targets and drawings. */
export function PlateView(props: Scene & { settings: Settings; play?: Play }): VNode {
  const { live, event, rig, settings, play } = props;
  const outline = useMemo(() => new Outline(settings), [settings]);
  const [halfX, halfY] = outline.halfWidths.map((half) => 1000 * half);
  const unit = Math.max(halfX, halfY) / 22;
  const svg = useRef<SVGSVGElement>(null);
  const pressed = useRef(false);
  const [hover, setHover] = useState<Point>();
  const reason = play && live.reason(play.drawing ? "track" : "steer");
  const steering = play && !reason ? play : undefined;

  const awaitsBall = event.mode === "track" && event.sight === "lost";
  const warning = reason ?? (awaitsBall ? `The rig sees no ball. ${handRequestWords("place")}` : undefined);

  const { path, size } = play?.choice ?? courseOf(props);
  const route = useMemo(() => {
    const [xs, ys] = lapOf(path, settings, rig.waypoints);
    return line(xs.map((x, k) => [(size / 100) * x, (size / 100) * ys[k]]));
  }, [path, size, settings, rig.waypoints]);
  const target = play?.target ?? (isTracking(props) ? event.course?.target : undefined);
  const showsRoute = !target && !play?.drawing && (play !== undefined || isTracking(props));

  const now = live.rows.at(-1);
  const recent = live.rows.filter((row) => (row[AT.time] ?? 0) > (now?.[AT.time] ?? 0) - TRAIL_SECONDS);
  const placeIn = (row: (number | null)[] | undefined, x: number, y: number): Point | undefined =>
    typeof row?.[x] === "number" ? [row[x], row[y] ?? 0] : undefined;
  const ball = placeIn(now, AT.x, AT.y);
  const reference = placeIn(now, AT.pathX, AT.pathY);
  useArrowKeys(steering?.drawing ? undefined : steering, outline, ball, svg);

  function follow({ clientX, clientY }: PointerEvent, press: boolean): void {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.current?.getScreenCTM()?.inverse());
    setHover([x / 1000, -y / 1000]);
    if (!steering || !pressed.current) return;
    const place = inPlay(outline, x / 1000, -y / 1000);
    const { drawing, stroke } = steering;
    const last = stroke.at(-1) ?? place;
    const far = Math.hypot(place[0] - last[0], place[1] - last[1]) > (GRAIN * halfX) / 1000;
    if (!drawing) steering.aim(place, press);
    else if (press) steering.setStroke([place]);
    else if (far && stroke.length < MAX_STROKE) steering.setStroke([...stroke, place]);
  }

  return (
    <section>
      <svg
        id="plate"
        ref={svg}
        class={steering && "steerable"}
        viewBox={[-halfX - 5 * unit, -halfY - unit, 2 * halfX + 7.5 * unit, 2 * halfY + 6 * unit].join(" ")}
        role={steering ? "application" : "img"}
        aria-label="The plate from above"
        tabindex={steering && 0}
        onPointerDown={(pointer) => {
          if (!pointer.isPrimary || pointer.button !== 0) return;
          pointer.currentTarget.setPointerCapture(pointer.pointerId);
          pressed.current = true;
          follow(pointer, true);
        }}
        onPointerMove={(pointer) => {
          if (pointer.isPrimary) follow(pointer, false);
        }}
        onLostPointerCapture={() => (pressed.current = false)}
        onPointerLeave={() => setHover(undefined)}
      >
        {outline.round ? (
          <circle id="outline" r={Math.round(halfX)} />
        ) : (
          <rect id="outline" x={-halfX} y={-halfY} width={2 * halfX} height={2 * halfY} />
        )}
        <Grid outline={outline} unit={unit} />
        {steering && <ellipse id="reach" rx={outline.playReach * halfX} ry={outline.playReach * halfY} />}
        <path id="route" d={showsRoute ? route : ""} />
        {play?.drawing && <path id="stroke" d={line(play.stroke)} />}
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
      <div class="caption">
        {warning ? <Reason text={warning} /> : <p>{hintOf(play, event.mode === "idle")}</p>}
        <output id="pointer">{hover && `${fixed(1000 * hover[0])}, ${fixed(1000 * hover[1])} mm`}</output>
      </div>
    </section>
  );
}
