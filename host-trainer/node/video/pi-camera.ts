// A Raspberry Pi's camera, through rpicam-vid.
import { ifOffered, option } from "../../controls.js";
import { RigError } from "../../errors.js";
import { Capture, type OnCapture } from "./capture.js";
import { yuvPictures } from "./picture-streams.js";
import { lastComplaint, PictureProgram, runToEnd } from "./programs.js";

/** A multiple of 128, so that no Pi pads the rows. */
const WIDTH = 640;
const RATE = Object.freeze({ least: 29, most: 60 });
/** In ms: how long the camera is left to choose its exposure, white balance and focus. */
const SETTLE_MS = 1500;

interface SensorMode {
  /** As `--mode` takes it. */
  mode: string;
  rate: number;
  /** How many of the sensor's pixels it sees, across and down. */
  view: [number, number];
}

/** The modes of one camera in what `--list-cameras` prints. */
function modesOf(listing: string, which: string): SensorMode[] {
  const camera = listing.split(/^(?=\d+ : )/m).find((part) => part.startsWith(`${Number(which)} : `)) ?? "";
  let bits = "";
  return [
    ...camera.matchAll(/(?:'[A-Z]+(\d+)\w*' : )?(\d+)x(\d+) \[([\d.]+) fps - .*?\/(\d+)x(\d+) crop\]/g),
  ].map(([, depth, width, height, rate, across, down]) => ({
    mode: `${width}:${height}:${(bits = depth || bits)}`,
    rate: Math.floor(Number(rate)),
    view: [Number(across), Number(down)],
  }));
}

/** Left to itself, rpicam-vid takes a mode that sees only the middle of the view. This is the widest that is quick enough. */
function bestMode(modes: SensorMode[]): SensorMode {
  const quick = modes.filter(({ rate }) => rate >= RATE.least);
  const area = ({ view }: SensorMode): number => Math.round((view[0] * view[1]) / 1e5);
  return (quick.length > 0 ? quick : modes).toSorted((a, b) => area(b) - area(a) || b.rate - a.rate)[0];
}

/** The options that hold the camera at the last frame of this `--metadata`. */
function lockOptions(metadata: string): { exposure: string[]; "white balance": string[]; focus: string[] } {
  const last = (name: string): string[] =>
    [...metadata.matchAll(new RegExp(`^${name}=(.*)`, "gm"))].at(-1)?.[1].match(/\d+(\.\d+)?/g) ?? [];
  const [[time], [gain], [digital = "1"], colours, [lens]] = [
    "ExposureTime",
    "AnalogueGain",
    "DigitalGain",
    "ColourGains",
    "LensPosition",
  ].map(last);
  return {
    exposure: time && gain ? ["--shutter", time, "--gain", (Number(gain) * Number(digital)).toFixed(3)] : [],
    "white balance": colours.length === 2 ? ["--awbgains", colours.join()] : [],
    focus: lens ? ["--lens-position", lens] : [],
  };
}

export async function openPiCamera(which: string, onCapture: OnCapture): Promise<Capture> {
  const { stdout: listing } = await runToEnd("rpicam-vid", ["--list-cameras"]);
  const modes = modesOf(listing, which);
  if (modes.length === 0) {
    throw new RigError(
      `The Pi finds no camera${which === "0" ? "" : ` ${which}`}. Switch the Pi off, and check both ends of the ribbon cable.` +
        ifOffered(` For a USB camera, give ${option("camera", "webcam")}.`),
    );
  }
  const { mode, rate, view } = bestMode(modes);
  const height = 8 * Math.round((WIDTH * view[1]) / view[0] / 8);
  const common = (
    `--camera ${which} --nopreview --verbose 0 --codec yuv420 --mode ${mode} --width ${WIDTH} --height ${height} ` +
    `--framerate ${Math.min(rate, RATE.most)}`
  ).split(" ");
  const trial = ["--timeout", String(SETTLE_MS), "--metadata", "-", "--metadata-format", "txt"];
  const locks = lockOptions((await runToEnd("rpicam-vid", [...common, ...trial])).stdout);
  const endless = ["--timeout", "0", "--flush", "--output", "-"];
  const program = new PictureProgram("rpicam-vid", [...common, ...Object.values(locks).flat(), ...endless]);
  const capture = new Capture(program, yuvPictures(program.output, WIDTH, height));
  onCapture(capture);
  capture.unlocked = (["exposure", "white balance"] as const).filter((part) => locks[part].length === 0);
  if (await capture.next()) return capture;
  const complaint = lastComplaint(program.complaints);
  throw new RigError(
    `The Pi camera gives no picture${complaint && ` (${complaint})`}. Close any other program that uses it.`,
  );
}
