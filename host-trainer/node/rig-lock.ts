// One rig has one owner. Any other command can ask who that is, and ask it to stop the rig: a line of JSON each way.
import { readFileSync, writeFileSync } from "node:fs";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { FAULTS, MODES } from "../../shared/protocol.js";
import { messageOf, RigError } from "../errors.js";
import { systemWords } from "../text/file-error.js";
import { type LocalChannel, channelName, channelsFor, removeIfAllowed } from "./local-channel.js";
import type { Status } from "../link/telemetry.js";

/** How long an owner may take to say who it is, and the longest pause before another try. */
const GREETING_PATIENCE_MS = 1000;
const BACK_OFF_MS = 40;
const MAX_LINE = 4096;

export interface LockOwner {
  /** Such as "monitor". */
  command: string;
  pid: number;
  /** Whether it goes on after it has stopped the rig. */
  stays: boolean;
}

export interface StopRequest {
  clear: boolean;
}

export type Stopped = Pick<Status, "mode" | "fault">;

/** Gives the rig's status once it has stopped, or nothing if the owner will let go of the rig instead. */
export type StopHandler = (request: StopRequest) => Promise<Stopped> | undefined;

/** The rig is this process's until the first `release`. */
export interface Lock {
  /** Whoever still waits for a stop is told `stopped`, or else left to take the rig and see for itself. */
  release(stopped?: Stopped): void;
  /** Why the other commands cannot be told of it, if they cannot. */
  unannounced?: string;
}

/** Another command has the rig. */
export interface Taken {
  /** Missing if that cannot be found out. */
  owner: LockOwner | undefined;
  answers: boolean;
  /** Is `gone` once the owner has let go of the rig or died, and `silent` after `patience` ms. Throws if it fails. */
  askToStop(request: StopRequest, patience: number): Promise<Stopped | "gone" | "silent">;
}

type Message = Partial<Record<string, unknown>>;

function parse(line: string): Message | undefined {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === "object" && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Gives nothing if the socket closes first, or brings anything else. */
function receive(socket: Socket): Promise<Message | undefined> {
  return new Promise((resolve) => {
    let text = "";
    socket.on("close", () => resolve(undefined));
    socket.setEncoding("utf8").on("data", (part: string) => {
      text += part;
      if (text.includes("\n")) resolve(parse(text.slice(0, text.indexOf("\n"))));
      if (text.length > MAX_LINE) socket.destroy();
    });
  });
}

async function ask(
  channel: LocalChannel,
  question: Message,
  patience: number,
): Promise<Message | "gone" | "silent"> {
  const socket = await channel.connect();
  if (!socket) return "gone";
  let timer: NodeJS.Timeout | undefined;
  const silence = new Promise<"silent">((resolve) => (timer = setTimeout(resolve, patience, "silent")));
  socket.write(`${JSON.stringify(question)}\n`);
  const answer = await Promise.race([receive(socket), silence]);
  clearTimeout(timer);
  socket.destroy();
  return answer ?? "gone";
}

async function askToStop(
  channel: LocalChannel,
  { clear }: StopRequest,
  patience: number,
): Promise<Stopped | "gone" | "silent"> {
  const answer = await ask(channel, { ask: "stop", clear, until: Date.now() + patience }, patience);
  if (typeof answer === "string") return answer;
  const mode = MODES.find((known) => known === answer.mode);
  const fault = FAULTS.find((known) => known === answer.fault);
  if (mode && fault) return { mode, fault };
  throw new RigError(
    typeof answer.error === "string"
      ? answer.error
      : "The command that holds the rig is of another version of ballplate. End it with Ctrl-C.",
  );
}

function reply(socket: Socket, message: object): void {
  socket.end(`${JSON.stringify(message)}\n`);
}

const replyStopped = (socket: Socket, { mode, fault }: Stopped): void => reply(socket, { mode, fault });

/** A caller that wants no more than a stop, and gets no answer yet, joins `waiting`. */
async function answer(
  socket: Socket,
  me: LockOwner,
  onStop: StopHandler,
  waiting: Set<Socket>,
): Promise<void> {
  const question = await receive(socket);
  if (question?.ask !== "stop") {
    if (question?.ask === "who") reply(socket, me);
    else socket.destroy();
    return;
  }
  // An owner that hung still stops the rig when it wakes. But by then nobody expects a fault to be cleared.
  const clear = question.clear === true && Date.now() < Number(question.until);
  try {
    const stopped = await onStop({ clear });
    if (stopped) replyStopped(socket, stopped);
    else if (!clear) waiting.add(socket);
  } catch (error) {
    reply(socket, { error: messageOf(error) });
  }
}

function asOwner({ command, pid, stays }: Message = {}): LockOwner | undefined {
  if (typeof command !== "string" || typeof pid !== "number") return undefined;
  return { command, pid, stays: stays === true };
}

/** An owner that is busy or suspended cannot say who it is, so it leaves a card. That locks nothing. */
function leaveCard(path: string, me: LockOwner): void {
  removeIfAllowed(path);
  try {
    writeFileSync(path, JSON.stringify(me), { flag: "wx" });
  } catch {
    // It then goes unnamed for as long as it is silent.
  }
}

function readCard(path: string): LockOwner | undefined {
  let owner: LockOwner | undefined;
  try {
    owner = asOwner(parse(readFileSync(path, "utf8")));
    // Signal 0 only asks whether the process is there.
    if (owner) process.kill(owner.pid, 0);
    return owner;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM" ? owner : undefined;
  }
}

async function lockOn(
  channel: LocalChannel,
  card: string,
  me: LockOwner,
  onStop: StopHandler,
): Promise<Lock | Taken> {
  const [callers, waiting] = [new Set<Socket>(), new Set<Socket>()];
  const onConnection = (socket: Socket): void => {
    callers.add(socket);
    socket.unref().on("error", () => undefined);
    socket.on("close", () => callers.delete(socket));
    void answer(socket, me, onStop, waiting);
  };
  const end = performance.now() + GREETING_PATIENCE_MS;
  for (;;) {
    const close = await channel.listen(onConnection);
    if (close) {
      leaveCard(card, me);
      let released = false;
      return {
        release(stopped) {
          if (released) return;
          released = true;
          removeIfAllowed(card);
          close();
          for (const socket of callers) {
            if (stopped && waiting.has(socket)) replyStopped(socket, stopped);
            else socket.destroy();
          }
        },
      };
    }
    const greeting = await ask(channel, { ask: "who" }, GREETING_PATIENCE_MS);
    if (greeting === "gone" && performance.now() < end) {
      await pause(BACK_OFF_MS * Math.random());
      continue;
    }
    const answers = typeof greeting !== "string";
    return {
      owner: answers ? asOwner(greeting) : readCard(card),
      answers,
      askToStop: (request, patience) => askToStop(channel, request, patience),
    };
  }
}

/** Takes all of these, or none. */
export async function lockAll(
  identities: readonly string[],
  me: LockOwner,
  onStop: StopHandler,
): Promise<Lock | Taken> {
  const locks: Lock[] = [];
  const release = (stopped?: Stopped): void => locks.forEach((lock) => lock.release(stopped));
  // Until it has them all, this command has nothing to stop, and a caller must try again.
  const onStopOnceHeld: StopHandler = (request) =>
    locks.length === identities.length ? onStop(request) : undefined;
  for (const identity of identities) {
    const lock = await lockRig(identity, me, onStopOnceHeld);
    if ("owner" in lock) {
      release();
      return lock;
    }
    locks.push(lock);
  }
  return { release, unannounced: locks.find(({ unannounced }) => unannounced)?.unannounced };
}

/** Takes the rig with this identity, unless another command has it. */
export async function lockRig(
  identity: string,
  me: LockOwner,
  onStop: StopHandler,
  channels = channelsFor,
): Promise<Lock | Taken> {
  const name = channelName(identity);
  let unannounced = "";
  for (const channel of channels(name)) {
    try {
      return await lockOn(channel, join(tmpdir(), `${name}.json`), me, onStop);
    } catch (error) {
      unannounced = `it cannot listen for them: ${systemWords(error)}`;
    }
  }
  // A system that allows no channel must still be able to run and to stop its rig.
  return { release: () => undefined, unannounced };
}
