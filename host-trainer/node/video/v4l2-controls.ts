// Locks a webcam's exposure and white balance on Linux, through v4l2-ctl.
import { messageOf } from "../../errors.js";
import { lockExposure } from "../../vision/exposure-lock.js";
import type { Picture } from "../../vision/picture.js";
import type { Capture } from "./capture.js";
import { runToEnd } from "./programs.js";

/** From linux/v4l2-controls.h. Their names differ from kernel to kernel, and their numbers do not. */
const IDS = Object.freeze({
  autoWhiteBalance: 0x0098090c,
  exposureMode: 0x009a0901,
  exposureTime: 0x009a0902,
  /** Lets the automatic exposure lower the frame rate. */
  exposurePriority: 0x009a0903,
});
const MANUAL_EXPOSURE = 1;
/** The automatic mode that nearly all webcams have. */
const APERTURE_PRIORITY = 3;

interface Control {
  name: string;
  /** Such as `min`, `max`, `default` and `value`. */
  facts: Partial<Record<string, number>>;
}

function controlIn(listing: string, id: number): Control | undefined {
  const [, name, rest] = new RegExp(`(\\w+) 0x0*${id.toString(16)} .*?:(.*)`).exec(listing) ?? [];
  if (!name) return undefined;
  const facts = [...rest.matchAll(/(\w+)=(-?\d+)/g)].map(([, key, value]) => [key, Number(value)] as const);
  return { name, facts: Object.fromEntries(facts) };
}

/** A camera keeps these settings until it is unplugged, so `capture.restore` makes them automatic again. */
export async function lockV4l2(device: string, capture: Capture): Promise<void> {
  const ask = (...args: string[]): ReturnType<typeof runToEnd> =>
    runToEnd("v4l2-ctl", ["--device", device, ...args]);
  const listing = await ask("--list-ctrls").catch(
    (error: unknown) => void (capture.lockCure = messageOf(error)),
  );
  if (!listing) return;
  const [white, mode, time, priority] = Object.values(IDS).map((id) => controlIn(listing.stdout, id));
  const set = async (control: Control | undefined, value: number | undefined): Promise<boolean> =>
    control !== undefined && value !== undefined && (await ask("--set-ctrl", `${control.name}=${value}`)).ok;
  const automatic = mode?.facts.default === MANUAL_EXPOSURE ? APERTURE_PRIORITY : mode?.facts.default;
  capture.restore = async () => {
    await set(white, 1);
    await set(mode, automatic);
    await set(priority, priority?.facts.value);
  };

  let latest: Picture = { data: new Uint8Array(4), width: 1, height: 1 };
  async function pictureAfter(milliseconds: number): Promise<Picture> {
    const end = performance.now() + milliseconds;
    for (let next; performance.now() < end && (next = await capture.next());) latest = next;
    return latest;
  }
  await set(priority, 0);
  await set(white, 1);
  const exposure =
    time !== undefined &&
    (await set(mode, MANUAL_EXPOSURE)) &&
    (await lockExposure({
      least: time.facts.min ?? 1,
      most: time.facts.max ?? Infinity,
      current: time.facts.value ?? 100,
      fix: (value) => set(mode, MANUAL_EXPOSURE).then(() => set(time, value)),
      automate: () => set(mode, automatic),
      pictureAfter,
    }));
  const locked = { exposure, "white balance": await set(white, 0) };
  capture.unlocked = capture.unlocked.filter((part) => !locked[part]);
}
