import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import { runsOnComputer, sensorKind, speaksLines } from "../../../../shared/parts.js";
import { PANEL_SPAN } from "../../../../shared/protocol.js";
import type { Scene } from "../live.js";
import { fixed } from "../parts.js";

const READINGS_SHOWN = 600;
/** The picture is the smallest of these that holds every reading. The first two are for a sensor that counts in metres. */
const SIZES: readonly Point[] = [
  [0.6, 0.45],
  [3, 2.25],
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

/** Left, top, width and height. A sensor that has negative readings counts from the middle. */
function frameAround(readings: readonly Point[]): number[] {
  const share = readings.flat().some((reading) => reading < 0) ? 0.5 : 1;
  const holdsAll = (size: Point): boolean =>
    readings.every((reading) => [0, 1].every((i) => Math.abs(reading[i]) <= share * size[i]));
  const [width, height] =
    readings.length === 0 ? SIZES[2] : (SIZES.find(holdsAll) ?? SIZES[SIZES.length - 1]);
  return [(share - 1) * width, (share - 1) * height, width, height];
}

/** Where the sensor says that the ball is, in its own units. */
export function SensorView({ event, rig: { settings, job } }: Scene): VNode {
  const readings = useRef<Point[]>([]).current;
  const { pixel, sight } = event;
  const seen = settings && (sight === "seen" || sight === "coasting");
  if (seen && String(readings.at(-1)) !== String(pixel) && readings.push(pixel) > READINGS_SHOWN)
    readings.shift();
  const kind = settings && sensorKind(settings);
  const [left, top, width, height] =
    kind === "touch" && settings && !runsOnComputer(settings)
      ? [0, 0, PANEL_SPAN, PANEL_SPAN]
      : frameAround(readings);
  const decimals = width < SIZES[2][0] ? 4 : 1;
  const calibrating = job?.running && job.kind === "setup";
  const advice = calibrating
    ? "The dots are where the ball has been."
    : settings && speaksLines(settings) && sight === "silent"
      ? "No sighting comes from your program or sketch. It must send $COLUMN,ROW or $none for each reading."
      : kind === "host" && sight === "silent"
        ? "No camera is looking yet. Choose one under Webcam."
        : ADVICE[sight];
  return (
    <section>
      <h2>What the {kind === "touch" ? "touch panel feels" : "camera sees"}</h2>
      <svg
        id="sensor"
        viewBox={`${left} ${top} ${width} ${height}`}
        role="img"
        aria-label="The sensor's raw readings"
      >
        <rect id="frame" x={left} y={top} width={width} height={height} />
        <path
          id="readings"
          d={readings.map(([x, y]) => `M${x.toPrecision(4)} ${y.toPrecision(4)}h0`).join("")}
        />
        {seen && <circle id="reading" r={width / 50} cx={pixel[0]} cy={pixel[1]} />}
      </svg>
      <div class="caption">
        <p>{settings ? advice : "Nothing yet: the rig does not know what is wired to it."}</p>
        <output id="raw">
          {seen && `column ${fixed(pixel[0], decimals)}, row ${fixed(pixel[1], decimals)}`}
        </output>
      </div>
    </section>
  );
}
