// `lines:DEVICE` and `firmata:DEVICE`.
import { setTimeout as sleep } from "node:timers/promises";
import { FIRMATA_BAUD, FirmataEnd } from "../../computer/firmata-end.js";
import { LINES_BAUD, LinesEnd } from "../../computer/lines-end.js";
import type { Write } from "../../computer/other-end.js";
import { option } from "../../controls.js";
import { RigError } from "../../errors.js";
import { pollUntil } from "../poll.js";
import { attachedWords, closeSerialPort, listPorts, openSerialPort } from "../serial.js";
import { type EndListener, LINES_START_MS, type OpenedEnd, TICK_MS } from "./opened-end.js";

/** An Uno greets after 2.2 s, and a Mega later. */
const GREETING_MS = 7000;
const CAPABILITIES_MS = 400;
/** How long the last bytes may take to reach the system, and from there the wire. */
const CLOSING_MS = Object.freeze({ system: 500, wire: 40 });
/** A port that takes nothing has this much waiting for it. Later places are dropped, and nothing else is. */
const MAX_WAITING_BYTES = 4096;

interface Line {
  write: Write<Uint8Array | string>;
  close: () => Promise<void>;
}

async function openLine(
  device: string,
  baud: number,
  onData: (bytes: Buffer) => void,
  onGone: () => void,
): Promise<Line> {
  let gone = false;
  const port = await openSerialPort(device, baud, onData, () => {
    gone = true;
    onGone();
  });
  return {
    write(data, replaceable) {
      if (gone || (replaceable && port.writableLength > MAX_WAITING_BYTES)) return;
      port.write(data);
    },
    async close() {
      // Not `drain`, which waits for ever on a device that has hung.
      await pollUntil(() => gone || port.writableLength === 0, CLOSING_MS.system);
      await sleep(CLOSING_MS.wire);
      await Promise.race([closeSerialPort(port), sleep(CLOSING_MS.system)]);
    },
  };
}

export async function openLines(
  device: string,
  isSensor: boolean,
  { onGone }: EndListener,
): Promise<OpenedEnd> {
  const end = new LinesEnd({
    name: `the board on ${device}`,
    serial: true,
    isSensor,
    write: (text, replaceable) => line.write(text, replaceable),
  });
  const line = await openLine(
    device,
    LINES_BAUD,
    (bytes) => end.receive(bytes.toString("latin1")),
    () =>
      onGone(
        `The connection to ${device} was lost. Its sketch should let go of the motors by itself. Check the cable.`,
      ),
  );
  return {
    end,
    ready: () => pollUntil(() => end.heard, LINES_START_MS),
    close: line.close,
  };
}

export async function openFirmata(device: string, { onGone }: EndListener): Promise<OpenedEnd> {
  const end = new FirmataEnd(device, (bytes, replaceable) => line.write(bytes, replaceable));
  const line = await openLine(
    device,
    FIRMATA_BAUD,
    (bytes) => end.receive(bytes),
    () =>
      onGone(
        `The connection to the Arduino on ${device} was lost. If it still has power, its servos hold their last ` +
          "place: cut their supply. Then check the cable.",
      ),
  );
  return {
    end,
    async ready() {
      if (await pollUntil(() => end.heard, GREETING_MS)) {
        await pollUntil(() => end.servoPins !== undefined, CAPABILITIES_MS);
        return;
      }
      throw new RigError(
        `${end.noisy ? `The device on ${device} does not speak Firmata at ${FIRMATA_BAUD} baud` : `Nothing answers on ${device}`}. ` +
          "In the Arduino IDE, upload File > Examples > Firmata > StandardFirmata. " +
          `For a sketch of your own, give ${option("port", `lines:${device}`)}. ${attachedWords(await listPorts())}`,
      );
    },
    async close() {
      // Once more, since nothing can be repeated after this.
      end.release();
      await sleep(TICK_MS);
      end.check(0);
      await line.close();
    },
  };
}
