import { Terminal } from "./terminal.js";

const POLL_MS = 100;
const NEWLINE = 10;

/** The firmware's open outputs, each as "LEVEL" or "DUTY@HZ", by pin. */
export const outputs = new Map<number, string>();
/** What the plant last said, by pin: a level, an analog value, or the count of the encoder whose A it is. */
export const inputs = new Map<number, number>();

const terminal = new Terminal("plant");

export function isPlantAttached(): boolean {
  return terminal.wait(0);
}

/**
 * Sends the line "TIME PIN=OUTPUT …", and takes the inputs from the plant's answer "TIME PIN=INPUT …". It
 * waits for as long as a plant is attached, and calls `onWait` now and then meanwhile.
 */
export function exchangeWithPlant(time: number, onWait: () => void): void {
  inputs.clear();
  if (!isPlantAttached()) return;
  const request = [time, ...[...outputs].map(([pin, value]) => `${pin}=${value}`)].join(" ");
  const bytes = Uint8Array.from(`${request}\n`, (character) => character.charCodeAt(0));
  terminal.write(bytes, bytes.length);
  for (let line = readLine(onWait); line !== undefined; line = readLine(onWait)) {
    const [answeredTime, ...fields] = line.trim().split(" ");
    if (answeredTime !== `${time}`) continue;
    for (const [pin, value] of fields.map((field) => field.split("=")))
      inputs.set(Number(pin), Number(value));
    return;
  }
}

/** The next line, or undefined when no plant is attached. */
function readLine(onWait: () => void): string | undefined {
  const byte = new Uint8Array(1);
  let line = "";
  for (;;) {
    while (terminal.read(byte, 0, 1) === 0) {
      if (!terminal.wait(POLL_MS)) return undefined;
      onWait();
    }
    if (byte[0] === NEWLINE) return line;
    line += String.fromCharCode(byte[0]);
  }
}
