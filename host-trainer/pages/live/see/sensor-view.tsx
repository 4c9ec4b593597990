import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import { sensorKind } from "../../../../shared/parts.js";
import { PANEL_SPAN } from "../../../../shared/protocol.js";
import type { Scene } from "../live.js";
import { fixed } from "../parts.js";

const READINGS_SHOWN = 600;
/** The picture is the smallest of these that holds every reading. */
const SIZES: readonly Point[] = [
  [320, 240],
  [640, 480],
  [1280, 720],
  [1920, 1080],
  [4096, 4096],
];
const ADVICE = {
  seen: "Move the ball by hand: the dot should follow. It may be turned or mirrored.",
  coasting: "Some readings are missing.",
  lost: "The sensor answers, but shows no ball. Put the ball on the plate, and teach a camera its colour.",
  silent: "The sensor sends nothing. Check its power and wires, and its kind and pins in the rig file.",
};

/** Where the sensor says that the ball is, in its own units. */
export function SensorView({ event, rig: { settings, job } }: Scene): VNode {
  const readings = useRef<Point[]>([]).current;
  const { pixel, sight } = event;
  const seen = settings && (sight === "seen" || sight === "coasting");
  if (seen && String(readings.at(-1)) !== String(pixel) && readings.push(pixel) > READINGS_SHOWN)
    readings.shift();
  const kind = settings && sensorKind(settings);
  const holdsAll = ([width, height]: Point): boolean => readings.every(([x, y]) => x <= width && y <= height);
  const [width, height] = kind === "touch" ? [PANEL_SPAN, PANEL_SPAN] : (SIZES.find(holdsAll) ?? SIZES[4]);
  const calibrating = job?.running && job.kind === "setup";
  const advice = calibrating
    ? "The dots are where the ball has been."
    : kind === "host" && sight === "silent"
      ? "No camera is looking yet. Choose one under Webcam."
      : ADVICE[sight];
  return (
    <section>
      <h2>What the {kind === "touch" ? "touch panel feels" : "camera sees"}</h2>
      <svg id="sensor" viewBox={`0 0 ${width} ${height}`} role="img" aria-label="The sensor's raw readings">
        <rect id="frame" width={width} height={height} />
        <path id="readings" d={readings.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`).join("")} />
        {seen && <circle id="reading" r={width / 50} cx={pixel[0]} cy={pixel[1]} />}
      </svg>
      <div class="caption">
        <p>{settings ? advice : "Nothing yet: the rig does not know what is wired to it."}</p>
        <output id="raw">{seen && `column ${fixed(pixel[0], 1)}, row ${fixed(pixel[1], 1)}`}</output>
      </div>
    </section>
  );
}
