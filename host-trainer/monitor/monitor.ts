import { InputError, RigError } from "../errors.js";
import { DEFAULT_RIG_FILE } from "../files/rig-file.js";
import { runJob } from "../link/rig-link.js";
import { overtakenByStop, type RigSession } from "../link/rig-session.js";
import { motorsAreOn } from "../link/telemetry.js";
import { CameraFile } from "../node/video/camera-file.js";
import type { Actions } from "./actions/action.js";
import { checkActions, HARMLESS_CHECKS } from "./actions/check.js";
import { diagnoseActions } from "./actions/diagnose.js";
import { BODY_LIMITS, drawingActions } from "./actions/drawings.js";
import { playActions } from "./actions/play.js";
import { setUpActions } from "./actions/set-up.js";
import { showActions } from "./actions/show.js";
import { cameraView, HARMLESS_CAMERA_ACTIONS, webcamActions } from "./actions/webcam.js";
import { type LiveEvent, liveEvent } from "./events.js";
import { renderLivePage } from "./live-page.js";
import { LiveRig, type LiveRigOptions } from "./live-rig.js";
import { startFromFile } from "./saved-file.js";
import { LiveServer, type PageRequest } from "./server.js";
import { usualPorts } from "./usual-ports.js";

/** The page is brought up to date this often. */
const REFRESH_MS = 60;
/** These cannot start the motors. Any other action is refused if a stop has overtaken it. */
const HARMLESS = new Set([
  "/clear",
  ...HARMLESS_CHECKS,
  "/hurry",
  "/diagnose",
  "/show",
  "/drawing/preview",
  ...HARMLESS_CAMERA_ACTIONS,
]);

export interface MonitorOptions extends Partial<LiveRigOptions> {
  rigName: string;
  /** What tells this rig from any other, if its name does not. */
  rigId?: string;
  /** Where the taught ball is kept. By default, beside the rig file. */
  cameraFile?: string;
  /** The TCP port; 0 for any. By default it is the rig's usual one, or any if that is taken. */
  listen?: number;
  onListening: (url: string) => void;
}

/** Returns what brings every page up to date. */
function pageRefresher(rig: LiveRig, { events }: LiveServer): () => void {
  let sent = "";
  events.onListener = () => (sent = "");
  return () => {
    const { watch, session } = rig;
    const event: LiveEvent = {
      ...liveEvent(watch.takeRows(), watch.status),
      stale: watch.stale,
      camera: cameraView(rig),
      stopCount: session.stopCount.ended,
    };
    const view = rig.view();
    const text = JSON.stringify(view);
    events.broadcast(text === sent ? event : { ...event, rig: view });
    sent = text;
    rig.pace();
  };
}

/**
 * Serves the live page until the link fails or is interrupted. The rig is left as it is, unless its camera is on this
 * computer.
 */
export async function monitor(session: RigSession, options: MonitorOptions): Promise<never> {
  const { rigName, rigId = rigName, listen, onListening, signal, rigFile = DEFAULT_RIG_FILE } = options;
  const { cameraFile = `${rigFile}-camera.json` } = options;
  const rig = new LiveRig(session, await session.status(), { ...options, rigFile });
  await rig.run((link) => startFromFile(link, rig));
  const server = new LiveServer({
    renderPage: (token) => renderLivePage(rigName, rigId, token),
    act,
    stopCount: () => session.stopCount.ended,
  });
  const refresh = pageRefresher(rig, server);
  rig.results.publishWith((html) => server.publish(html));
  const actions: Actions = {
    "/clear": () => rig.run((link) => link.clearFault()),
    ...checkActions(rig),
    ...setUpActions(rig),
    ...playActions(rig),
    ...drawingActions(rig),
    ...showActions(rig),
    ...diagnoseActions(rig),
    ...webcamActions(rig, new CameraFile(cameraFile)),
  };

  /** It succeeds only if the rig has said that its motors are off. */
  async function stop(): Promise<void> {
    // A page needs the new count of stops before it can start anything again.
    const status = await session.stop().finally(refresh);
    options.sim?.save();
    if (motorsAreOn(status)) throw new RigError("The rig's motors are still on. Cut the power.");
  }

  async function act(request: PageRequest): Promise<unknown> {
    const { path, stopCount } = request;
    // A stop waits for no body, and no body can spoil it.
    if (path === "/stop") return stop();
    const body = await request.readBody(BODY_LIMITS.get(path));
    const action = actions[path];
    if (!action) throw new InputError("There is no such action.");
    const { ended, underWay } = session.stopCount;
    if (!HARMLESS.has(path) && (underWay || stopCount !== ended)) throw overtakenByStop();
    return action(body);
  }

  const url = await server.listen(listen === undefined ? [...usualPorts(rigId), 0] : [listen]);
  const refreshing = setInterval(refresh, REFRESH_MS);
  try {
    onListening(url);
    return await session.keepAlive(signal);
  } finally {
    clearInterval(refreshing);
    server.close();
    // As a job, so that it comes after the last of the page's.
    await runJob(session, async (link) => rig.lendsCamera && link.stop()).catch(() => undefined);
  }
}
