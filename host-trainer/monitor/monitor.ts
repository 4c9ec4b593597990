import { InputError } from "../errors.js";
import { DEFAULT_RIG_FILE } from "../files/rig-file.js";
import type { RigLink } from "../link/rig-link.js";
import type { Status } from "../link/telemetry.js";
import type { Actions } from "./actions/action.js";
import { checkActions } from "./actions/check.js";
import { diagnoseActions } from "./actions/diagnose.js";
import { playActions } from "./actions/play.js";
import { setUpActions } from "./actions/set-up.js";
import { webcamActions } from "./actions/webcam.js";
import { Desk, type DeskOptions } from "./desk.js";
import { type LiveEvent, liveEvent } from "./events.js";
import { renderLivePage } from "./live-page.js";
import { LiveServer } from "./server.js";

/** The page is brought up to date this often, in ms. */
const REFRESH = 60;

export interface MonitorOptions extends Partial<DeskOptions> {
  rigName: string;
  /** The TCP port; 0 for any. */
  listen: number;
  /** `stop` does what the page's Stop does, and gives the status after it. */
  onListening: (url: string, stop: (clear: boolean) => Promise<Status>) => void;
}

/** Returns what ends it. */
function keepPagesFresh(desk: Desk, server: LiveServer): () => void {
  let sent = "";
  server.onListener = () => (sent = "");
  const timer = setInterval(() => {
    const { watch } = desk;
    const event: LiveEvent = { ...liveEvent(watch.takeRows(), watch.status), stale: watch.stale };
    const rig = desk.view();
    const text = JSON.stringify(rig);
    server.broadcast(text === sent ? event : { ...event, rig });
    sent = text;
    desk.pace();
  }, REFRESH);
  return () => clearInterval(timer);
}

/**
 * Serves the live page until the link fails or is interrupted. The rig is left as it is, unless its camera is on this
 * computer.
 */
export async function monitor(link: RigLink, options: MonitorOptions): Promise<never> {
  const { rigName, listen, onListening, sim, tracker, rigFile = DEFAULT_RIG_FILE } = options;
  const desk = new Desk(link, await link.status(), { rigFile, tracker, sim });
  await desk.reload();
  const server = new LiveServer(
    (token) => renderLivePage(rigName, token),
    (path, body) => {
      const act = actions[path];
      if (!act) throw new InputError("There is no such action.");
      return act(body);
    },
  );
  const publish = (html: string): string => server.publish(html);
  const actions: Actions = {
    "/stop": () => desk.stop().then(() => undefined),
    "/clear": () => desk.inTurn(() => link.clearFault()),
    ...checkActions(desk),
    ...setUpActions(desk, publish),
    ...playActions(desk),
    ...diagnoseActions(desk, publish),
    ...webcamActions(desk),
  };
  const url = await server.listen(listen);
  const endRefreshing = keepPagesFresh(desk, server);
  try {
    onListening(url, (clear) => desk.stop(clear));
    return await desk.serve();
  } finally {
    endRefreshing();
    server.close();
    if (desk.lendsCamera) await link.stop().catch(() => undefined);
  }
}
