// The process that runs a rig's loop. It has a heap of its own, so no training, page or garbage collection of the
// command's holds up a step. If the command is killed, this process is still there to turn the motors off. A worker thread
// would not be, and could not use serialport, which knows only the main thread's event loop.
import { ComputerRig } from "../../computer/computer-rig.js";
import { LinesEnd } from "../../computer/lines-end.js";
import type { OtherEnd } from "../../computer/other-end.js";
import { BallplateError, messageOf } from "../../errors.js";
import { writeAtomic } from "../../text/write.js";
import type { FromLoop, LoopOptions, LoopReport, ToLoop } from "./messages.js";
import { type EndListener, type OpenedEnd, TICK_MS } from "./opened-end.js";
import { portName } from "./port-name.js";
import { formatStore } from "./store-format.js";
import { askForPunctuality, callAt } from "./timer.js";

const REPORT_MS = 200;
/** If the port will not close, or the process will not exit, for this long, the process is killed. */
const CLOSING_LIMIT_MS = 5000;

const nothing = (): undefined => undefined;
const NO_END: OtherEnd = {
  heard: true,
  configure: nothing,
  drive: nothing,
  release: nothing,
  check: nothing,
};

let opened: OpenedEnd | undefined;
let opening: Promise<OpenedEnd> | undefined;
let rig: ComputerRig | undefined;
let timer: NodeJS.Timeout | undefined;
let closing = false;

function send(message: FromLoop, sent: () => void = nothing): void {
  if (process.connected) process.send?.(message, sent);
  else sent();
}

/** Every way of ending comes here. */
async function close(failure?: string): Promise<void> {
  if (closing) return;
  closing = true;
  clearTimeout(timer);
  setTimeout(() => process.kill(process.pid, "SIGKILL"), CLOSING_LIMIT_MS);
  if (failure !== undefined) send({ failure });
  try {
    if (!opened) await opening?.catch(nothing);
    opened?.end.release();
    if (rig) send({ report: reportOn(rig) });
    await opened?.close();
  } finally {
    send("closed", () => process.exit());
  }
}

function fail(error: unknown): void {
  const known = error instanceof BallplateError;
  void close(
    known
      ? error.text
      : `The rig's loop hit an error of its own: ${(error as Error).stack ?? messageOf(error)}`,
  );
}

async function openEnd({ port, isSensor, offline }: LoopOptions): Promise<OpenedEnd> {
  const listener: EndListener = {
    onGone: (cause) => void close(cause),
    onNote: (note) => send({ note }),
  };
  if (offline) return { end: NO_END, close: () => Promise.resolve() };
  if (port.kind === "program")
    return (await import("./program-port.js")).openProgram(port.command, isSensor, listener);
  if (port.kind === "pca9685")
    return (await import("./i2c-port.js")).openPca9685(port.device, port.address, listener);
  const { openFirmata, openLines } = await import("./serial-ports.js");
  return port.kind === "lines"
    ? openLines(port.device, isSensor, listener)
    : openFirmata(port.device, listener);
}

function reportOn({ findings }: ComputerRig): LoopReport {
  const end = opened?.end;
  return {
    ...findings,
    errorOutput: opened?.errorOutput?.(),
    ...(end instanceof LinesEnd && { sighted: end.sighted, stray: end.strayWords() }),
  };
}

function run(running: ComputerRig): void {
  let last = { atMs: -Infinity, trouble: running.trouble };
  function tick(): void {
    running.tick();
    const { trouble, dueMs } = running;
    // A cause must reach the host before the fault that it explains.
    if (trouble !== last.trouble || dueMs - last.atMs >= REPORT_MS) {
      last = { atMs: dueMs, trouble };
      send({ report: reportOn(running) });
    }
    const bytes = running.board.bytesForHost();
    if (bytes) send(bytes);
    timer = callAt(dueMs, tick);
  }
  tick();
}

async function open(options: LoopOptions): Promise<void> {
  const { port, storePath, stored } = options;
  const { end, pid, ready } = await (opening = openEnd(options).then((result) => (opened = result)));
  if (pid !== undefined) send({ programPid: pid });
  // Whoever had the port before may have been killed with the motors on.
  if (!closing) end.release();
  await askForPunctuality();
  const waiting = setInterval(() => end.check(TICK_MS), TICK_MS);
  await ready?.();
  clearInterval(waiting);
  if (closing) return;
  rig = new ComputerRig({
    board: port.kind,
    end,
    stored,
    save: (preferences) =>
      storePath && writeAtomic(storePath, formatStore({ port: portName(port), preferences })),
    clock: () => performance.now(),
  });
  run(rig);
  send("ready");
}

process.on("message", (message: ToLoop) => {
  if (message instanceof Uint8Array) rig?.board.takeFromHost(message);
  else if (message === "close") void close();
  else if (!closing) open(message.open).catch(fail);
});
process.on("disconnect", () => void close());
process.on("uncaughtException", fail);
// The command may have gone while this module was loading.
if (!process.connected) void close();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const)
  process.on(
    signal,
    () => void close(`The rig's loop was ended by ${signal}, and has told the motors to let go.`),
  );
