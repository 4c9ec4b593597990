// The thread that reads a camera and follows the ball, so that neither waits for the rig's link, nor a stop for them.
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../errors.js";
import { unlockedWords } from "../../vision/exposure-lock.js";
import { type VideoNews, type VideoTasks, VideoTracker } from "../../vision/video-tracker.js";
import { postNews, serveTasks } from "../thread.js";
import { type CameraName, cameraWords } from "./camera-name.js";
import type { Capture } from "./capture.js";
import { openPiCamera } from "./pi-camera.js";
import { openWebcam } from "./webcam.js";

const RETRY_MS = 1000;
/** Searching takes at most this share of the time. A slow computer then skips pictures, which would else pile up and be late. */
const BUSY_SHARE = 0.6;

export type CameraNews =
  | VideoNews
  /** It has been opened. */
  | { lockWarning: string | undefined }
  /** It gives no pictures, perhaps for a program that is missing. */
  | { problem: string; isInput: boolean };

const tracker = new VideoTracker();
const state: { capture?: Capture; watching?: Promise<void>; closed: boolean } = { closed: false };
const tell: (news: CameraNews) => void = postNews;

function onCapture(capture: Capture): void {
  state.capture = capture;
  if (state.closed) capture.program.stop();
}

async function watch(name: CameraName): Promise<void> {
  const capture = await (name.kind === "pi" ? openPiCamera : openWebcam)(name.which, onCapture);
  const unlocked = unlockedWords(capture.unlocked);
  tell({ lockWarning: unlocked && `${unlocked} ${capture.lockCure}`.trim() });
  for (let picture, restUntil = 0; (picture = await capture.next());) {
    const start = performance.now();
    if (start < restUntil) continue;
    tell(tracker.take(picture, start));
    restUntil = start + (performance.now() - start) / BUSY_SHARE;
  }
  tell({ problem: `No more pictures come from ${cameraWords(name)}. Check its cable.`, isInput: false });
}

/** A camera that is unplugged is opened again once it is back. */
async function keepWatching(name: CameraName): Promise<void> {
  while (!state.closed) {
    state.watching = watch(name).catch((error: unknown) => {
      state.capture?.program.stop();
      tell({ problem: messageOf(error), isInput: error instanceof InputError });
    });
    await state.watching;
    await sleep(RETRY_MS);
  }
}

const tasks = {
  snapshot: () => tracker.snapshot(),
  teach: (...click) => tracker.teach(...click),
  recall: (memory) => tracker.recall(memory),
  startFilming: () => tracker.startFilming(),
  teachMoving: () => tracker.teachMoving(),
} satisfies VideoTasks;

const ownTasks = {
  open: (name: CameraName): void => void keepWatching(name),
  async close(): Promise<void> {
    state.closed = true;
    if (!state.capture) return;
    state.capture.program.stop();
    // A lock that is still being made would undo the restoring.
    await state.watching;
    await state.capture.restore();
  },
};
export type CameraTasks = VideoTasks & typeof ownTasks;

serveTasks({ ...tasks, ...ownTasks });
