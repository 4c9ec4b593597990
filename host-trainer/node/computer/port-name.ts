// The names of the ports whose loop runs on this computer.
import { existsSync } from "node:fs";
import type { BoardKind } from "../../../shared/parts.js";
import { option } from "../../controls.js";
import { InputError } from "../../errors.js";
import { boardKindOf } from "../../files/rig-boards.js";
import { resembled } from "../../files/spelling.js";

/** A `command` or a `device` is empty if it has yet to be given. */
export type ComputerPort =
  | { kind: "program"; command: string }
  | { kind: "lines" | "firmata"; device: string }
  | { kind: "pca9685"; device: string; address: number };

const KINDS = ["program", "lines", "firmata", "pca9685"];
/** The bus on a Pi's header, and a PCA9685 with no jumper bridged. */
const USUAL = Object.freeze({ bus: "1", address: "0x40" });
export const PCA9685_ADDRESSES = Object.freeze({ first: 0x40, last: 0x7f });

export const addressWords = (address: number): string => `0x${address.toString(16)}`;

function parseI2c(rest: string): ComputerPort {
  const [given, address = USUAL.address, ...more] = rest.split(":");
  const bus = given || USUAL.bus;
  const number = Number(address);
  const { first, last } = PCA9685_ADDRESSES;
  if (
    /^(\d+|\/.*)$/.test(bus) &&
    Number.isInteger(number) &&
    number >= first &&
    number <= last &&
    !more.length
  )
    return {
      kind: "pca9685",
      device: bus.startsWith("/") ? bus : `/dev/i2c-${Number(bus)}`,
      address: number,
    };
  throw new InputError(
    `${option("port", `pca9685:${rest}`)} must be pca9685, pca9685:BUS or pca9685:BUS:ADDRESS, such as pca9685:1:0x41. ` +
      `The bus is a number, and the address is from ${addressWords(first)} to ${addressWords(last)}, written with its 0x.`,
  );
}

/** Nothing for `sim`, or for a Pico's serial port. */
export function parsePort(text: string): ComputerPort | undefined {
  const [, word = "", colon = "", rest = ""] = /^([a-z]\w+)(?:(:)(.*))?$/is.exec(text) ?? [];
  const kind = boardKindOf(word.toLowerCase());
  if (kind === "program") return { kind, command: rest.trim() };
  if (kind === "pca9685") return parseI2c(rest.trim());
  if (kind !== "pico") return { kind, device: rest.trim() };
  if (!colon || /^com\d+$/i.test(word) || existsSync(text)) return undefined;
  const near = resembled(word, KINDS);
  throw new InputError(
    `There is no kind of port ${word}${near ? `: it looks like a slip for ${near}` : ""}. ${option("port")} takes ` +
      "firmata:DEVICE, pca9685[:BUS[:ADDRESS]], program:COMMAND, lines:DEVICE, a Pico's serial port, or sim.",
  );
}

export function boardBehind(text: string | undefined): BoardKind {
  return (text === undefined ? undefined : parsePort(text))?.kind ?? "pico";
}

/** As it is remembered and shown. That is never with a command. */
export function portName(port: ComputerPort): string {
  if (port.kind === "program") return port.kind;
  if (port.kind !== "pca9685") return `${port.kind}:${port.device}`;
  return `pca9685:${port.device.replace(/^\/dev\/i2c-(?=\d+$)/, "")}:${addressWords(port.address)}`;
}
