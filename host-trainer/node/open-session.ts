// From a port's name to a session: the lock, the line, and the sightings of a camera on this computer.
import type { BoardKind } from "../../shared/parts.js";
import { action, ifOffered } from "../controls.js";
import { Interrupted, messageOf, RigError } from "../errors.js";
import { boardSpeaksLines } from "../files/rig-boards.js";
import { anySignal } from "../link/job.js";
import { RigSession } from "../link/rig-session.js";
import type { Status } from "../link/telemetry.js";
import { latenessNote } from "../link/timing-words.js";
import type { Transport } from "../link/transport.js";
import type { SimPort, SimPortOptions } from "../simulator/sim-port.js";
import { storeFile } from "../text/rig-files.js";
import { writing } from "../text/write.js";
import type { CameraChoice } from "./camera-choice.js";
import { choosePort, namedPort } from "./choose-port.js";
import type { Needs } from "./computer/open-computer.js";
import { OwnSensor } from "./computer/own-sensor.js";
import { boardBehind, parsePort } from "./computer/port-name.js";
import { type CameraOptions, type OpenCamera, openCamera } from "./open-camera.js";
import { fileIdentity, portIdentity } from "./rig-identity.js";
import { lockAll, type LockOwner, type StopHandler, type Taken } from "./rig-lock.js";
import { checkSimCanBeKept, simFileStore, withSimFile } from "./sim-store.js";
import type { Tracker } from "./tracker.js";
import type { VideoFeed } from "./video/video-feed.js";

const TRACKER_PATIENCE_MS = 30_000;

export interface SessionOptions extends Omit<CameraChoice, "board"> {
  /** How other programs know this one. With `stays`, their stop ends only its jobs. */
  owner: Omit<LockOwner, "pid">;
  /** With a `model`, the rig is this session's own: it has no port, no file and no lock. */
  sim?: Omit<SimPortOptions, "store">;
  needs?: Needs;
  onNote: (text: string) => void;
}

export interface OpenSession {
  readonly session: RigSession;
  readonly sim?: SimPort;
  readonly board: BoardKind;
  /** What tells this rig from any other. */
  readonly identity?: string;
  /** Comes when another program's stop ends an owner that does not stay. */
  readonly ended: AbortSignal;
  /** Once `openCamera` has opened one: a camera whose pictures ballplate reads itself, or the simulator's. */
  readonly video?: VideoFeed;
  /** Passes a tracker's sightings to the rig until `close`, if the rig needs them and there is one. */
  openCamera(options?: CameraOptions): Promise<Tracker | undefined>;
  close(): Promise<void>;
}

/** As a shell takes it. */
export const shellWord = (text: string): string =>
  /^[\w:./\\@-]+$/.test(text) ? text : JSON.stringify(text);
export const portFlag = (port: string): string => `--port ${shellWord(port)}`;

export function ownerWords(owner: LockOwner | undefined): string {
  if (!owner) return "another ballplate command";
  return `${owner.command ? `\`ballplate ${owner.command}\`` : "a program"} (process ${owner.pid})`;
}

export class RigInUse extends RigError {
  readonly taken: Taken;

  /** `port` is as the user gave it, and `path` where that led. */
  constructor(port: string | undefined, path: string, taken: Taken) {
    const { owner, answers } = taken;
    const stop = action("stop-other", port === undefined ? undefined : portFlag(port));
    const cure = !answers
      ? ", which is busy or suspended. Wait for it, or end that process."
      : owner?.stays
        ? `. Use that, or end it with Ctrl-C in its terminal.${ifOffered(` To turn the motors off, ${stop}.`)}`
        : `. Wait for it, ${ifOffered(`${stop}, `)}or end it with Ctrl-C in its terminal.`;
    super(
      `${path === "sim" ? "The simulated rig" : path.startsWith("program") ? "This folder's rig" : path} is in use by ${ownerWords(owner)}${cure}`,
      {
        code: "in-use",
        details: owner && { holder: owner.command, pid: String(owner.pid) },
      },
    );
    this.taken = taken;
  }
}

interface Connected extends Pick<OpenSession, "session" | "sim"> {
  /** The port's other end, if that is where the sightings come from. */
  ownSensor?: Tracker;
}

async function openTransport(
  path: string,
  options: SessionOptions,
): Promise<Omit<Connected, "session"> & { transport: Transport }> {
  const { camera, needs, onNote } = options;
  const computer = parsePort(path);
  if (computer) {
    const isSensor = boardSpeaksLines(computer.kind) && camera === undefined && needs !== "store";
    const { openComputer } = await import("./computer/open-computer.js");
    const loop = await openComputer(computer, { isSensor, needs, onNote });
    return { transport: loop, ownSensor: isSensor ? new OwnSensor(loop, onNote) : undefined };
  }
  if (path !== "sim") return { transport: await (await import("./serial.js")).openSerial(path) };
  if (!options.sim?.model) checkSimCanBeKept();
  const store = options.sim?.model ? undefined : simFileStore();
  const sim = (await import("../simulator/sim-port.js")).openSimPort({ ...options.sim, store });
  return { transport: sim, sim };
}

async function connect(path: string, options: SessionOptions): Promise<Connected> {
  const { transport, ...parts } = await openTransport(path, options);
  try {
    return { session: await RigSession.open(transport), ...parts };
  } catch (error) {
    await transport.close();
    throw error;
  }
}

/** All that must be this command's alone. A port that is not there has no owner: opening it will fail. */
function identitiesOf(path: string, { sim, needs }: SessionOptions): string[] {
  if (path === "sim") return sim?.model ? [] : [withSimFile(fileIdentity)];
  const computer = parsePort(path);
  if (!computer) return [portIdentity(path) ?? []].flat();
  const store = (): string => writing(storeFile(), () => fileIdentity(storeFile()));
  // The same command may stand for another rig in another folder.
  if (computer.kind === "program" || needs === "store") return [store()];
  const address = computer.kind === "pca9685" ? ` ${computer.address}` : "";
  const devices = [portIdentity(computer.device) ?? []].flat().map((device) => device + address);
  // The device first, so that a stop goes to whoever drives the motors that it names.
  return needs === "port" && devices.length > 0 ? devices : [...devices, store()];
}

/** Takes the rig, or throws `RigInUse`. Until `close`, any other program is refused, but its stop is served. */
export async function openSession(given: SessionOptions): Promise<OpenSession> {
  const port = given.sim?.model ? "sim" : namedPort(given.port);
  const path = await choosePort(port);
  const options = { ...given, port, board: boardBehind(path) };
  const { owner, onNote } = options;
  const ending = new AbortController();
  let stopping: Promise<Status | undefined> | undefined;
  let camera: OpenCamera | undefined;

  const onStop: StopHandler = ({ clear }) => {
    const reason = new Interrupted("Interrupted by `ballplate stop`.", { details: { by: "stop" } });
    if (owner.stays) {
      return connecting.then(({ session, sim }) =>
        session.stop({ clear, reason }).finally(() => sim?.save()),
      );
    }
    ending.abort(reason);
    stopping ??= connecting
      .then(({ session }) => session.stop({ reason }))
      .then(
        (status) => (onNote("`ballplate stop` has turned the motors off, and ends this command."), status),
        (error: unknown) => {
          onNote(
            `\`ballplate stop\` ends this command, which could not turn the motors off. ${messageOf(error)}`,
          );
          return undefined;
        },
      );
    return undefined;
  };

  const identities = identitiesOf(path, options);
  const lock = await lockAll(identities, { ...owner, pid: process.pid }, onStop);
  if ("owner" in lock) throw new RigInUse(port, path, lock);
  if (lock.unannounced !== undefined)
    onNote(`warning: No other command can see this one or stop it (${lock.unannounced}). Run one at a time.`);
  const connecting = connect(path, options);
  const { session, sim, ownSensor } = await connecting.catch((error: unknown) => {
    lock.release();
    throw error;
  });

  let closed: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    const cameraClosed = camera?.tracker?.close?.();
    try {
      const stopped = await stopping;
      await session.transport.close().finally(() => cameraClosed);
      const late = latenessNote(session.transport.findings?.().timing);
      if (late) onNote(late);
      // Only now: a simulated rig has not stopped until it is saved.
      lock.release(stopped);
    } finally {
      lock.release();
    }
  };

  return {
    session,
    sim,
    board: options.board,
    identity: identities.at(-1),
    ended: ending.signal,
    get video() {
      return camera?.video;
    },
    async openCamera(wanted = {}) {
      camera ??= ownSensor ? { tracker: ownSensor } : await openCamera({ session, sim }, options, wanted);
      const { tracker, video } = camera ?? {};
      if (wanted.need !== "awaited") return tracker;
      const signal = anySignal(wanted.signal, ending.signal);
      if (tracker && !(await tracker.starts(TRACKER_PATIENCE_MS, signal))) throw tracker.silenceError();
      if (video && !video.memory && !wanted.teaches) throw video.untaughtError();
      return tracker;
    },
    close: () => (closed ??= close()),
  };
}
