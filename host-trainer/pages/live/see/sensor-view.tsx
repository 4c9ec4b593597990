import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import { runsOnComputer, sensorKind, speaksLines } from "../../../../shared/parts.js";
import { type BallState, PANEL_SPAN } from "../../../../shared/protocol.js";
import type { Settings } from "../../../../shared/settings.js";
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
const CAMERA_ADVICE: Record<BallState, string> = {
  seen: "Move the ball by hand: the dot should follow. It may be turned or mirrored.",
  coasting: "Some readings are missing.",
  lost: "The camera answers, but shows no ball. Put the ball on the plate, and teach the camera its colour.",
  silent: "The camera sends nothing. Check its power and wires, and its kind and pins in the rig file.",
};
const ROLL_ON_PANEL =
  "Roll the ball or slide a finger over the panel: the dot should follow. It may be turned or mirrored.";
/** A panel misses a light ball for a moment now and then, which is no news. */
const PANEL_ADVICE: Record<BallState, string> = {
  seen: ROLL_ON_PANEL,
  coasting: ROLL_ON_PANEL,
  lost:
    "The panel feels nothing. Put the ball on it. If it feels a finger but not the ball, take a heavier ball. " +
    "If it feels neither, check its four wires.",
  silent: "The panel gives no reading. Check its four wires, and their pins in the rig file.",
};

function adviceFor(settings: Settings, sight: BallState, simulated: boolean): string {
  const kind = sensorKind(settings);
  if (sight === "lost" && simulated && !settings["plate.rim"])
    return "This plate has no rim, so the simulated ball is off it for now. The simulator puts it on when it is needed.";
  if (sight === "silent" && speaksLines(settings))
    return "No sighting comes from your program or sketch. It must send $COLUMN,ROW or $none for each reading.";
  if (sight === "silent" && kind === "host") return "No camera is looking yet. Choose one under Webcam.";
  return (kind === "touch" ? PANEL_ADVICE : CAMERA_ADVICE)[sight];
}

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
export function SensorView({ event, rig: { settings, job, hurries } }: Scene): VNode {
  const kind = settings && sensorKind(settings);
  // Another sensor counts in other units.
  const readings = useMemo<Point[]>(() => [], [kind]);
  const { pixel, sight } = event;
  const seen = settings && (sight === "seen" || sight === "coasting");
  if (seen && String(readings.at(-1)) !== String(pixel) && readings.push(pixel) > READINGS_SHOWN)
    readings.shift();
  const [left, top, width, height] =
    kind === "touch" && settings && !runsOnComputer(settings)
      ? [0, 0, PANEL_SPAN, PANEL_SPAN]
      : frameAround(readings);
  const decimals = width <= SIZES[1][0] ? 4 : 1;
  const calibrating = job?.running && job.kind === "setup";
  const advice = !settings
    ? "Nothing yet: the rig does not know what is wired to it."
    : calibrating
      ? "The dots are where the ball has been."
      : adviceFor(settings, sight, hurries !== undefined);
  const [first, second] = pixel.map((value) => fixed(value, decimals));
  const reading = kind === "touch" ? `x ${first}, y ${second}` : `column ${first}, row ${second}`;
  return (
    <section>
      <h2>What the {!kind ? "sensor sees" : kind === "touch" ? "touch panel feels" : "camera sees"}</h2>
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
        <p>{advice}</p>
        <output id="raw">{seen && reading}</output>
      </div>
    </section>
  );
}
