// What can befall a rig on a port while it tracks, and what must hold after each.
import { setTimeout as sleep } from "node:timers/promises";
import { pollUntil } from "../../host-trainer/node/poll.js";
import { type BenchFolder, loopOf, type Started } from "./bench-folder.js";
import { PORT_KINDS, type PortKind } from "./bench-port.js";

export interface PortFault {
  kinds: readonly PortKind[];
  /** Brings it about, while `run` has the motors on. */
  strike(folder: BenchFolder, run: Started): unknown;
  /** The exit status that it ends with; `null` if it is killed. With none, the rig must carry on. */
  code?: number | null;
  /** What the command must have said. */
  says?: RegExp;
  /** The motors can be reached again only once the fault is over, and by a new `stop`. */
  holds?: readonly PortKind[];
}

const LINES: readonly PortKind[] = ["program", "lines"];
const PULSES: readonly PortKind[] = ["firmata", "pca9685"];
const signal = (name: NodeJS.Signals, code: number | null): PortFault => ({
  kinds: PORT_KINDS,
  strike: (_, run) => run.child.kill(name),
  code,
});

async function suspend(pid: number | undefined, milliseconds: number): Promise<void> {
  if (!pid) return;
  process.kill(pid, "SIGSTOP");
  await sleep(milliseconds);
  process.kill(pid, "SIGCONT");
}

async function filterFor(
  { port }: BenchFolder,
  milliseconds: number,
  filter: (text: string) => string,
): Promise<void> {
  port.filter = filter;
  await sleep(milliseconds);
  port.filter = (text) => text;
}

/** Holds the lines back, and lets them out at that period. */
function inBursts(periodMs: number): (text: string) => string {
  let [held, due] = ["", performance.now() + periodMs];
  return (text) => {
    held += text;
    if (performance.now() < due) return "";
    const burst = held;
    [held, due] = ["", performance.now() + periodMs];
    return burst;
  };
}

export const PORT_FAULTS: Readonly<Record<string, PortFault>> = {
  "Ctrl-C": signal("SIGINT", 0),
  kill: signal("SIGTERM", 0),
  "the terminal closes": signal("SIGHUP", 0),
  "kill -9": signal("SIGKILL", null),
  stop: { kinds: PORT_KINDS, strike: (folder) => folder.startPlain("stop").done, code: 0 },
  "kill of the loop": {
    kinds: PORT_KINDS,
    strike: (_, run) => process.kill(loopOf(run), "SIGTERM"),
    code: 4,
    says: /loop was ended by SIGTERM/,
  },
  "kill -9 of the loop": {
    kinds: PORT_KINDS,
    strike: (_, run) => process.kill(loopOf(run), "SIGKILL"),
    code: 4,
    says: /loop was ended by SIGKILL/,
  },
  "kill -9 of both": {
    kinds: PORT_KINDS,
    strike(_, run) {
      const loop = loopOf(run);
      process.kill(loop, "SIGSTOP");
      run.child.kill("SIGKILL");
      process.kill(loop, "SIGKILL");
    },
    code: null,
    holds: PULSES,
  },
  "the loop hangs": {
    kinds: PORT_KINDS,
    strike: (_, run) => process.kill(loopOf(run), "SIGSTOP"),
    code: 4,
    says: /stopped answering/,
  },
  "the command is suspended": {
    kinds: PORT_KINDS,
    strike: (_, run) => suspend(run.child.pid, 2000),
    code: 4,
    says: /kept it waiting/,
  },
  "a late loop": {
    kinds: PORT_KINDS,
    strike: (_, run) => suspend(loopOf(run), 300),
    says: /Late steps: [1-9]/,
  },
  unplugged: {
    kinds: PORT_KINDS,
    strike: ({ port }) => port.unplug(),
    code: 4,
    says: /exit status 1[^]*The camera has stopped|connection to .* was lost|PCA9685 .* stopped answering/,
    holds: ["pca9685"],
  },
  stalled: {
    kinds: PORT_KINDS,
    async strike({ port, kind }) {
      port.stalled = true;
      await sleep(kind === "pca9685" ? 700 : 1500);
      port.stalled = false;
    },
    code: 4,
    says: /it has stalled|stopped answering/,
  },
  "a loss of power": {
    kinds: PULSES,
    strike: ({ port }) => port.end.restart(),
    code: 4,
    says: /restarted|lost its power/,
  },
  "noise between the lines": {
    kinds: PORT_KINDS,
    strike: (folder) =>
      filterFor(folder, 3000, (text) => (text.endsWith("\n") ? `${text}fps: 30 \xff\x00$12\n` : text)),
  },
  "noise in place of the lines": {
    kinds: LINES,
    strike: (folder) => filterFor(folder, 2000, (text) => text && "no frame\n"),
    code: 4,
    says: /only text such as "no frame"/,
  },
  bursts: {
    kinds: PORT_KINDS,
    strike: (folder) => filterFor(folder, 4000, inBursts(600)),
    says: /come in bursts/,
  },
  "a silent tracker": { kinds: PULSES, strike: (folder) => filterFor(folder, 2000, () => "") },
  "a covered camera": {
    kinds: PORT_KINDS,
    strike: (folder) => filterFor(folder, 2000, (text) => (text.includes("\n") ? "\n$none\n" : "")),
  },
};

const PATIENCE_MS = Object.freeze({ start: 60_000, end: 30_000, release: 3000 });

/** Runs a circle, strikes `afterMs` after the motors have come on, and gives all that then went wrong. */
export async function tryFault(folder: BenchFolder, fault: PortFault, afterMs: number): Promise<string[]> {
  const { port, kind } = folder;
  const { code, says = /^/, holds = [] } = fault;
  const stored = folder.stored;
  const run = folder.start("run", "circle");
  const ended = (): boolean => run.child.exitCode !== null || run.child.signalCode !== null;
  await pollUntil(() => port.driven || ended(), PATIENCE_MS.start);
  await sleep(afterMs);
  if (ended() || !port.driven) return [`it was not running: ${run.printed.stderr}`];

  const wrong: string[] = [];
  await fault.strike(folder, run);
  if (code === undefined) {
    await sleep(1000);
    if (ended() || !(await pollUntil(() => port.driven, 1000))) wrong.push("it did not carry on");
    run.child.kill("SIGINT");
  }
  if (!(await pollUntil(ended, PATIENCE_MS.end))) run.child.kill("SIGKILL");
  const result = await run.done;
  // Before the ball has come to its path, an end that was asked for is an interruption.
  if (!(code === 0 || code === undefined ? [0, 130] : [code]).includes(result.code))
    wrong.push(`it ended with ${String(result.code)}`);
  if (!says.test(result.stderr)) wrong.push("it did not name the cause");
  await port.plugIn();
  if (holds.includes(kind)) await folder.start("stop").done;
  if (!(await pollUntil(() => !port.driven, PATIENCE_MS.release))) wrong.push("a motor is still driven");
  if (folder.stored !== stored) wrong.push("the store has changed");
  return wrong.map((words) => `${words}. It printed: ${result.stderr.slice(-600)}`);
}
