// A webcam, through ffmpeg's input device for this system.
import { accessSync, constants, readdirSync, readFileSync } from "node:fs";
import { ifOffered, option } from "../../controls.js";
import { RigError } from "../../errors.js";
import { isMissing } from "../../text/file-error.js";
import { Capture, type OnCapture } from "./capture.js";
import { ffmpegTimingOption, startFfmpeg } from "./ffmpeg.js";
import { pamPictures } from "./picture-streams.js";
import { lastComplaint, runToEnd } from "./programs.js";
import { lockV4l2 } from "./v4l2-controls.js";

/** ffmpeg would otherwise study the stream before it begins, and decode several pictures at a time. */
const PROMPTLY = "-fflags nobuffer -flags low_delay -probesize 32 -analyzeduration 0 -threads 1";
/** What the page asks of a webcam too, so that one calibration serves both. */
const SIZE = "-video_size 640x480";
/** What to ask for, best first. V4L2 takes the nearest mode by itself, and the others refuse one that is not exact. */
const MODES = {
  v4l2: [`-input_format mjpeg ${SIZE} -framerate 60`, `${SIZE} -framerate 60`],
  avfoundation: [`${SIZE} -framerate 60`, `${SIZE} -framerate 30`, "-framerate 30"],
  dshow: [`${SIZE} -framerate 60`, `${SIZE} -framerate 30`, ""],
};
const FORMATS: Partial<Record<NodeJS.Platform, keyof typeof MODES>> = {
  darwin: "avfoundation",
  win32: "dshow",
};
const V4L2_DEVICES = "/sys/class/video4linux";

export interface Listed {
  name: string;
  /** What ffmpeg opens. */
  input: string;
}

/** The cameras in what `ffmpeg -list_devices true` prints on macOS or on Windows. */
export function listedCameras(format: "avfoundation" | "dshow", listing: string): Listed[] {
  const [video] = listing.split(/(?:AVFoundation|DirectShow) audio devices/);
  if (format === "avfoundation") {
    return [...video.matchAll(/\] \[(\d+)\] (.+)/g)]
      .filter(([, , name]) => !name.startsWith("Capture screen"))
      .map(([, index, name]) => ({ name: name.trim(), input: `${index}:none` }));
  }
  // From version 5, one list has each device's kinds after its name.
  return [...video.matchAll(/\] +"(.+)"(?: \((.*)\))?\r?\n.*Alternative name "(.+)"/g)]
    .filter(([, , kinds]) => !kinds || kinds.includes("video"))
    .map(([, name, , unique]) => ({ name, input: `video=${unique}` }));
}

/** Each USB camera also has a device for its metadata, and a Pi has a dozen for its codecs and its own camera. */
function linuxWebcams(): Listed[] {
  const told = (device: string, file: string): string => {
    const path = `${V4L2_DEVICES}/${device}/${file}`;
    return isMissing(path) ? "" : readFileSync(path, "utf8").trim();
  };
  return (isMissing(V4L2_DEVICES) ? [] : readdirSync(V4L2_DEVICES))
    .filter((device) => told(device, "index") === "0" && told(device, "device/modalias").startsWith("usb:"))
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .map((device) => ({ name: told(device, "name"), input: `/dev/${device}` }));
}

async function inputOf(which: string, format: keyof typeof MODES): Promise<string> {
  if (format === "v4l2" && which.startsWith("/")) return which;
  const listing = ["-hide_banner", "-f", format, "-list_devices", "true", "-i", "none"];
  const cameras =
    format === "v4l2" ? linuxWebcams() : listedCameras(format, (await runToEnd("ffmpeg", listing)).stderr);
  const found = /^\d+$/.test(which)
    ? cameras.at(Number(which))
    : cameras.find(({ name }) => name.toLowerCase().includes(which.toLowerCase()));
  if (found) return found.input;
  const choices = cameras.map(({ name }, i) => `${option("camera", `webcam:${i}`)} for ${name}`);
  throw new RigError(
    cameras.length > 0
      ? `This computer has no webcam ${which}.${ifOffered(` Give ${choices.join(", or ")}.`)}`
      : `This computer has no webcam. Plug one in.${format === "v4l2" ? ifOffered(` For a Pi's own camera, give ${option("camera", "pi")}.`) : ""}`,
  );
}

function checkDevice(device: string): void {
  if (isMissing(device)) throw new RigError(`There is no webcam at ${device}. Plug it in.`);
  try {
    accessSync(device, constants.R_OK | constants.W_OK);
  } catch {
    throw new RigError(
      `You may not open ${device}. Run \`sudo usermod -aG video $USER\`, then log out and in again.`,
    );
  }
}

export async function openWebcam(which: string, onCapture: OnCapture): Promise<Capture> {
  const format = FORMATS[process.platform] ?? "v4l2";
  // A missing ffmpeg is named before a missing camera.
  await ffmpegTimingOption();
  const input = await inputOf(which, format);
  if (format === "v4l2") checkDevice(input);
  let complaint = "";
  for (const mode of MODES[format]) {
    const ffmpeg = await startFfmpeg([...`${PROMPTLY} -f ${format} ${mode}`.trim().split(" "), "-i", input]);
    const capture = new Capture(ffmpeg, pamPictures(ffmpeg.output));
    onCapture(capture);
    if (await capture.next()) {
      capture.unlocked = ["exposure", "white balance"];
      if (format === "v4l2") await lockV4l2(input, capture);
      return capture;
    }
    complaint = lastComplaint(ffmpeg.complaints);
  }
  throw new RigError(
    `The webcam gives no picture${complaint && ` (${complaint})`}. Close any other program or browser tab that uses it` +
      (format === "v4l2" ? "." : ", and let the terminal use the camera in the system's privacy settings."),
  );
}
