// What a request may ask for: the library's calls, with their options checked, and `drive` a step at a time.
import * as z from "zod";
import { FEELS } from "../../shared/learning/feel.js";
import { option } from "../controls.js";
import { InputError, RigError } from "../errors.js";
import { readAcceptedGains } from "../files/gains-file.js";
import { PRESET_NAMES } from "../files/rig-presets.js";
import type { Rig } from "../library/rig.js";
import { type Step, SteppedDrive } from "../library/stepped-drive.js";
import type { Commands, Observation } from "../procedures/drive.js";
import { snakeCase } from "../text/casing.js";

/** `signal` ends a long call. */
export type Call = (options: Record<string, unknown>, signal: AbortSignal) => unknown;

const pair = z.tuple([z.number(), z.number()]);
const number = z.number().optional();
const flag = z.boolean().optional();
const text = z.string().optional();
const SCALE = { size: number, speed: number };
const COURSE = {
  path: text,
  target: pair.optional(),
  seconds: number,
  seed: number,
  ...SCALE,
};

function call<Shape extends z.ZodRawShape>(
  shape: Shape,
  work: (options: z.infer<z.ZodObject<Shape>> & { signal: AbortSignal }) => unknown,
): Call {
  const schema = z.object(shape);
  const known = Object.keys(shape);
  return (options, signal) => {
    const unknown = Object.keys(options).find((name) => !known.includes(name));
    if (unknown !== undefined) {
      const names = known.map(snakeCase).join(", ") || "none";
      throw new InputError(`This call has no option ${snakeCase(unknown)}. It takes ${names}.`);
    }
    const { data, error } = schema.safeParse(options);
    if (!error) return work({ ...data, signal });
    const [{ path, message }] = error.issues;
    throw new InputError(`The option ${option(String(path[0]))} is wrong. ${message}.`);
  };
}

export function callsOn(rig: Rig, simulatedTime: boolean): Record<string, Call> {
  let run: SteppedDrive | undefined;
  let samples: AsyncGenerator<Observation, void> | undefined;

  /** A run is forgotten once its end has been told. */
  async function told(next: Promise<Step>): Promise<Step> {
    try {
      return await next;
    } finally {
      if (run?.isOver) run = undefined;
    }
  }
  function step(commands: Commands | null): Promise<Step> {
    if (run) return told(run.step(commands));
    throw new InputError("No run is under way. Call `start` first.");
  }

  return {
    status: call({}, () => rig.status()),
    facts: call({}, () => rig.facts()),
    set_up: call(
      { yes: flag, marks: flag, rigFile: text, preset: z.enum(PRESET_NAMES).optional() },
      async (options) => ({ warnings: (await rig.setUp(options)).warnings }),
    ),
    retrain: call(
      {
        feel: z.enum(FEELS).optional(),
        Q: z.array(z.number()).optional(),
        R: number,
        seconds: number,
        out: text,
      },
      async (options) => {
        const { kept, training, new: fresh, old } = await rig.retrain(options);
        return { kept, new: fresh, old, warnings: training.warnings };
      },
    ),
    record: call({ seconds: number }, (options) => rig.record(options)),
    flash: call({ gains: z.string() }, ({ gains, signal }) =>
      rig.flash(readAcceptedGains(gains), { signal }),
    ),
    track: call({ path: z.string(), ...SCALE }, ({ path, ...options }) => rig.track(path, options)),
    aim: call({ x: z.number(), y: z.number() }, ({ x, y, signal }) => rig.aim(x, y, { signal })),
    measure: call({ ...COURSE, gains: text }, ({ gains, ...options }) =>
      rig.measure({ ...options, gains: gains === undefined ? undefined : readAcceptedGains(gains) }),
    ),
    start: call(COURSE, async (options) => {
      // How the last one ended is of no more interest. A fault that it left refuses this one.
      await run?.step(null).catch(() => undefined);
      // Simulated time stands still between steps, so the caller may take as long as it likes.
      run = new SteppedDrive(rig, { ...options, timeoutMs: simulatedTime ? Infinity : undefined });
      return told(run.first);
    }),
    // Whatever is given goes to `drive`, which turns the motors off unless it is two numbers. JSON has null for NaN.
    step: call({ command: z.unknown().optional() }, ({ command }) =>
      step((Array.isArray(command) ? command.map((part: unknown) => part ?? NaN) : command) as Commands),
    ),
    finish: call({}, () => step(null)),
    sample: call({ fresh: flag }, async ({ fresh }) => {
      if (run && !run.isOver)
        throw new RigError("In a run, each `step` gives the next observation.", { code: "busy" });
      if (fresh) await samples?.return();
      if (fresh || !samples) samples = rig.samples();
      const { value } = await samples.next().catch((error: unknown) => {
        samples = undefined;
        throw error;
      });
      return value;
    }),
    sight: call({ pixel: pair.optional() }, ({ pixel }) => rig.sight(pixel)),
    stop: call({ clear: flag }, (options) => rig.stop(options)),
  };
}
