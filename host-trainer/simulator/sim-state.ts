// What is kept of a simulated rig while its port is closed.
import * as z from "zod";
import { CHOICES } from "../../shared/paths.js";
import { ERROR_TEXT_LENGTH, FAULTS, LEARNING_OUTCOMES, MODES } from "../../shared/protocol.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { fromHex } from "../bytes.js";
import { InputError, messageOf } from "../errors.js";
import { conform, parseJson } from "../files/json.js";
import { isMapping, unquoted } from "../files/typed-values.js";

/** Where the state is kept, as text. */
export interface SimStore {
  /** Stands for it in messages. */
  name: string;
  /** Nothing, if no rig has been saved yet. */
  read(): string | undefined;
  write(text: string): void;
}

export const SIM_FORMAT = 1;
/** More than the rig's flash has room for: entries, and bytes in any one. */
const LIMITS = Object.freeze({ entries: 1000, bytes: 4096 });

const hex = z.string().regex(new RegExp(`^([0-9a-f]{2}){0,${LIMITS.bytes}}$`, "i"), {
  error: `must be at most ${LIMITS.bytes} bytes in hexadecimal`,
});
const number = <Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> =>
  z.preprocess(unquoted, schema);
const scale = number(z.number().min(0).max(2));
const place = number(z.number());

const stateSchema = z.object({
  format: number(z.literal(SIM_FORMAT)),
  /** The settings that the hardware was built to, as a blob. */
  hardware: hex,
  preferences: z
    .unknown()
    .refine(
      (value) => !isMapping(value) || Object.keys(value).length <= LIMITS.entries,
      `must hold at most ${LIMITS.entries} entries`,
    )
    .pipe(z.record(z.string(), hex)),
  /** Each command meets other noise. */
  seed: number(z.int()),
  tracking: z.enum(CHOICES).optional(),
  /** The chosen path, and what a host asked of the tracking. */
  path: z.enum(CHOICES).optional(),
  /** The steps that a host last sent, as in a blob. */
  list: hex.optional(),
  course: z
    .object({ size: scale, speed: scale, aiming: z.boolean(), target: z.tuple([place, place]) })
    .optional(),
  fault: z.enum(FAULTS),
  /** What its firmware remembers after a fault is cleared. */
  history: z
    .object({ lastFault: z.enum(FAULTS), lastMode: z.enum(MODES), error: z.string().max(ERROR_TEXT_LENGTH) })
    .optional(),
  /** How its learning last ended. */
  learning: z
    .object({ progress: number(z.int().min(0).max(100)), outcome: z.enum(LEARNING_OUTCOMES) })
    .optional(),
});

export type SimState = Omit<z.output<typeof stateSchema>, "hardware"> & { hardware: Settings };

export function parseSimState(text: string, name: string): SimState {
  const refuse = (reason: string): InputError =>
    new InputError(
      `${name} does not hold a simulated rig: ${reason}. Delete or move it to start with a new one.`,
      { code: "unreadable-file" },
    );
  const { value } = parseJson(text, refuse);
  const format = isMapping(value) && "hardware" in value ? unquoted(value.format) : undefined;
  if (typeof format === "number" && format > SIM_FORMAT) {
    throw new InputError(
      `${name} holds a simulated rig of format ${format}, and this version reads only format ${SIM_FORMAT}. Update ballplate.`,
      { code: "unreadable-file" },
    );
  }
  const state = conform(stateSchema, value, refuse);
  try {
    return { ...state, hardware: decodeSettings(fromHex(state.hardware)) };
  } catch (error) {
    throw refuse(`its hardware cannot be read (${messageOf(error)})`);
  }
}
