// A rig as lines of JSON. docs/reference/library.md gives the lines.
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { wordFor } from "../controls.js";
import { InputError, Interrupted } from "../errors.js";
import type { Rig } from "../library/rig.js";
import { overtakenByStop } from "../link/rig-session.js";
import { asFailure } from "../text/file-error.js";
import { camelCase } from "../text/casing.js";
import { callsOn } from "./calls.js";
import { SERVE_CONTROLS } from "./controls.js";

export interface ServerOptions {
  input: Readable;
  send: (message: object) => void;
  simulatedTime: boolean;
  /** Ends the serving. */
  signal: AbortSignal;
}

/** What a reply says of an error. A fault of this program is thrown on. */
export function errorFields(error: unknown): object {
  const { code, text, exitCode, details } = asFailure(error);
  return { code, message: wordFor(SERVE_CONTROLS, text), exitCode, details };
}

function parse(line: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(line);
    return typeof value === "object" ? { ...value } : {};
  } catch {
    return {};
  }
}

/** Answers requests in order, until the input has ended. Only a stop and a sighting do not wait their turn. */
export async function serve(rig: Rig, { input, send, simulatedTime, signal }: ServerOptions): Promise<void> {
  const calls = new Map(Object.entries(callsOn(rig, simulatedTime)));
  const lines = createInterface({ input, signal });
  let untilStop = new AbortController();
  let queue = Promise.resolve();
  const bugs: unknown[] = [];
  const onBug = (error: unknown): void => {
    bugs.push(error);
    lines.close();
  };

  async function answer(
    { id, call: name, ...options }: Record<string, unknown>,
    ended: AbortSignal,
  ): Promise<void> {
    try {
      const call = calls.get(String(name));
      if (!call) {
        throw new InputError(
          `A request is one line of JSON, such as {"call": "status"}. The calls are ${[...calls.keys()].join(", ")}.`,
        );
      }
      const given = Object.entries(options).filter(([, value]) => value !== null);
      const result = await call(
        Object.fromEntries(given.map(([key, value]) => [camelCase(key), value])),
        ended,
      );
      if (name !== "sight") send({ id, result: result ?? null });
    } catch (error) {
      send({ id, error: errorFields(error) });
    }
  }

  for await (const line of lines) {
    if (line.trim() === "") continue;
    const request = parse(line);
    if (request.call === "stop") {
      untilStop.abort(overtakenByStop());
      untilStop = new AbortController();
    }
    const ended = untilStop.signal;
    const turn = request.call === "stop" || request.call === "sight" ? Promise.resolve() : queue;
    const answered = turn.then(() => answer(request, ended)).catch(onBug);
    queue = Promise.all([queue, answered]).then(() => undefined);
  }
  // The program that asked may have crashed, so a real plate must not go on moving for it.
  const end = (): void => untilStop.abort(new Interrupted("The session has ended."));
  if (signal.aborted || bugs.length > 0 || !simulatedTime) end();
  signal.addEventListener("abort", end);
  await queue;
  if (bugs.length > 0) throw bugs[0];
}
