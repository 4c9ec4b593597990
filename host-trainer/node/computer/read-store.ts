import * as z from "zod";
import { action } from "../../controls.js";
import { InputError } from "../../errors.js";
import { conform, parseJson } from "../../files/json.js";
import { isMapping } from "../../files/typed-values.js";
import { isMissing } from "../../text/file-error.js";
import { readText } from "../../text/read.js";
import { type RigStore, STORE_FORMAT } from "./store-format.js";

const schema = z.object({
  format: z.literal(STORE_FORMAT),
  port: z
    .string()
    .regex(/^(program|lines|firmata|pca9685)(:|$)/, { error: "must be a port, such as firmata:COM3" }),
  preferences: z.record(
    z.string(),
    z.string().regex(/^([0-9a-f]{2}){0,4096}$/i, { error: "must be hexadecimal" }),
  ),
});

/** Nothing, if there is no such file. A command in it is dropped: a file must never choose what is run. */
export function readStore(path: string): RigStore | undefined {
  if (isMissing(path)) return undefined;
  const refuse = (reason: string): InputError =>
    new InputError(
      `${path} does not hold a rig's settings and gains: ${reason}. Move it away. Then flash a backup, or ${action("setup")}.`,
      { code: "unreadable-file" },
    );
  const { value } = parseJson(readText(path, "rig's store"), refuse);
  if (isMapping(value) && typeof value.format === "number" && value.format > STORE_FORMAT) {
    throw new InputError(
      `${path} has format ${value.format}, and this version reads only format ${STORE_FORMAT}. Update ballplate.`,
      { code: "unreadable-file" },
    );
  }
  const { port, preferences } = conform(schema, value, refuse);
  return { port: port.startsWith("program") ? "program" : port, preferences };
}
