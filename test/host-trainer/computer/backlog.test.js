// A serial device that stalls with its motors on, and then recovers.
import { SerialPort } from "serialport";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { FakeFirmata, FakeLines } from "../../../bench/ports/fakes.js";
import { presetFor } from "../../../host-trainer/files/rig-boards.js";
import { openFirmata, openLines } from "../../../host-trainer/node/computer/serial-ports.js";
import { until } from "../../support/live.js";
import { missingTerminals, serialPort } from "../../support/terminals.js";

const LISTENER = { onGone() {}, onNote() {} };
const PULSES = [1400, 1600];
/** More than a port is ever given to hold. */
const MANY_PLACES = 3000;

const KINDS = {
  firmata: {
    open: (path) => openFirmata(path, LISTENER),
    greeting: Uint8Array.of(0xf9, 2, 5),
    fake: () => new FakeFirmata([9, 10], () => undefined),
    /** Both pins are detached, and then set low. */
    release: /\xf4\n.\xf4\t.(\xf5[\n\t]\0){2,}$/s,
  },
  lines: {
    open: (path) => openLines(path, false, LISTENER),
    greeting: "ready\n",
    fake: () => new FakeLines((places) => places.map((place) => 1500 + 500 * place)),
    release: /@off\n$/,
  },
};

/** Its motors are on, and its port has taken nothing for a long time. `recover` ends the stall. */
async function stalledDevice(kind) {
  const { path, input, output } = await serialPort();
  const write = vi.spyOn(SerialPort.prototype, "write");
  onTestFinished(() => write.mockRestore());
  const opened = await KINDS[kind].open(path);
  onTestFinished(() => opened.close());
  const { end } = opened;
  let received = "";
  output.on("data", (bytes) => (received += bytes.toString("latin1")));
  input.write(KINDS[kind].greeting);
  await until(() => end.heard);
  end.configure(presetFor("servo", kind));
  end.drive(PULSES);
  const [port] = write.mock.contexts;
  await until(() => port.writableLength === 0);
  port.cork();
  for (let i = 0; i < MANY_PLACES; i++) end.drive(PULSES);

  /** The pulses of a device that has obeyed all that has come. */
  function pulses() {
    const fake = KINDS[kind].fake();
    fake.receive(Buffer.from(received, "latin1"));
    return Array.from({ length: 30 }, () => fake.step()).at(-1);
  }
  await until(() => pulses().some(Boolean));
  async function expectRelease() {
    await expect.poll(() => received.slice(-40), { timeout: 20_000 }).toMatch(KINDS[kind].release);
    expect(pulses().filter(Boolean)).toEqual([]);
    expect(received.length).toBeLessThan(2 * MANY_PLACES);
  }
  return { opened, end, recover: () => port.uncork(), expectRelease };
}

describe.skipIf(missingTerminals).each(Object.keys(KINDS))("a stalled %s port", (kind) => {
  test("drops places, and gets the whole release of a stop", async () => {
    const { end, recover, expectRelease } = await stalledDevice(kind);
    end.release();
    end.check(10);
    recover();
    await expectRelease();
  });

  test("gets the whole release on closing", async () => {
    const { opened, end, recover, expectRelease } = await stalledDevice(kind);
    const check = end.check.bind(end);
    end.release();
    // Firmata's closing ends with a check. The stall must last until then.
    end.check = (passedMs) => (queueMicrotask(recover), check(passedMs));
    const closing = opened.close();
    if (kind === "lines") recover();
    await closing;
    await expectRelease();
  });
});
