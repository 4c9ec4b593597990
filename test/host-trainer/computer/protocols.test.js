// The bytes on each port, against those of the makers' own source.
import { expect, test } from "vitest";
import { FirmataEnd } from "../../../host-trainer/computer/firmata-end.js";
import { LinesEnd } from "../../../host-trainer/computer/lines-end.js";
import { harmless } from "../../../host-trainer/computer/other-end.js";
import { Pca9685End } from "../../../host-trainer/computer/pca9685-end.js";
import { presetFor } from "../../../host-trainer/files/rig-boards.js";
import { BurstWatch } from "../../../host-trainer/link/bursts.js";

const hex = (bytes) =>
  Buffer.from(bytes)
    .toString("hex")
    .replace(/..(?!$)/g, "$& ");

test("Firmata: a servo gets its pulse with its attachment, in µs, and is left low", () => {
  const sent = [];
  const end = new FirmataEnd("COM3", (bytes) => sent.push(hex(bytes)));
  // Nothing may disturb the bootloader.
  end.release();
  end.check(1400);
  end.receive(Buffer.from("noise\xf9\x07\x01", "latin1"));
  expect([sent, end.heard]).toEqual([[], false]);
  end.receive(Uint8Array.of(0xf9, 2));
  end.receive(Uint8Array.of(5, 0xf0, 0x79, 2, 5, 0xf7));
  end.configure({
    ...presetFor("servo", "firmata"),
    "motors.pwmPin2": 44,
    "servos.minPulse2": 1300,
    "servos.maxPulse2": 1700,
  });
  end.drive([1234, 1500.4]);
  end.drive([1000, 1700]);
  expect(end.check(10)).toBeUndefined();
  end.release();
  end.check(10);
  expect(sent).toEqual([
    "ff f0 6b f7",
    "f0 70 09 68 07 50 0f f7 e9 52 09 f0 70 2c 18 08 6c 0e f7 f0 6f 2c 5c 0b f7",
    "e9 68 07 f0 6f 2c 24 0d f7",
    "f4 2c 01 f4 09 01",
    "f5 2c 00 f5 09 00",
  ]);
});

function pca9685(
  read = (register, sent) => parseInt(sent.findLast((bytes) => bytes.startsWith("fe")).slice(3), 16),
) {
  const sent = [];
  const device = {
    name: "0x40",
    write: (bytes) => sent.push(hex(bytes)),
    pause: (ms) => sent.push(`${ms} ms`),
  };
  return { sent, end: new Pca9685End({ ...device, readRegister: (register) => read(register, sent) }) };
}

test("PCA9685: it wakes with all channels off, and neighbours change in one transfer", () => {
  const { sent, end } = pca9685();
  expect(sent).toEqual(["00 10", "fe 79", "fd 10", "01 04", "00 00", "5 ms", "00 a0"]);
  end.configure({
    ...presetFor("three-arm", "pca9685"),
    "motors.pwmPin1": 15,
    "motors.pwmPin2": 2,
    "motors.pwmPin3": 1,
  });
  sent.length = 0;
  end.drive([1000, 1500, 2000]);
  end.release();
  expect(sent).toEqual(["0a 00 00 9a 01 00 00 33 01", "42 00 00 cd 00", "fd 10"]);
  end.configure({ ...presetFor("servo", "pca9685"), "motors.hz": 300 });
  end.drive([1500, 1500]);
  expect([sent[4], sent.at(-1)]).toEqual(["fe 13", "06 00 00 53 07 00 00 53 07"]);
});

test("PCA9685: another chip at its address is refused", () => {
  expect(() => pca9685(() => 0)).toThrow("is not a PCA9685");
});

test("lines: places go out, and of the sightings that come together only the newest counts", () => {
  const sent = [];
  const end = new LinesEnd({ name: "it", serial: false, isSensor: true, write: (line) => sent.push(line) });
  end.configure(presetFor("three-arm", "program"));
  end.drive([1560, 1250, 1499.99999]);
  end.release();
  expect(sent).toEqual(["@0.12,-0.5,0\n", "@off\n"]);
  const takes = (text) => (end.receive(text), end.takeSighting());
  expect(takes("starting\n$1,2\r\n$-0.05, 1e-05\n$3")).toEqual({ pixel: [-0.05, 0.00001] });
  expect(takes(",4\n")).toEqual({ pixel: [3, 4] });
  expect(takes("$none\n")).toEqual({});
  for (const line of ["$nan,nan\n", "$1,2,3\n", "$1\n", "1,2\n", "x".repeat(1e5)])
    expect(takes(line)).toBeUndefined();
});

test("lines: an end that only drives the motors may be silent", () => {
  for (const isSensor of [true, false]) {
    const end = new LinesEnd({ name: "it", serial: false, isSensor, write() {} });
    end.receive(isSensor ? "ready\n" : "$1,2\n");
    expect([end.check(5000), end.takeSighting()]).toEqual([undefined, undefined]);
  }
});

test.each([
  ["a steady camera", (ms) => Number(ms % 33 === 0)],
  ["a panel whose USB adapter sends every 16 ms", (ms) => 3 * Number(ms % 16 === 0)],
  ["a pipe's backlog, and then a steady camera", (ms) => (ms === 0 ? 500 : Number(ms % 33 === 0))],
  [
    "a webcam that hiccups every second",
    (ms) => (ms % 1000 > 850 ? 0 : ms % 1000 === 0 ? 5 : Number(ms % 50 === 0)),
  ],
  ["a camera that falls silent", (ms) => Number(ms < 2000 && ms % 33 === 0)],
])("%s is not taken for bursts", (_, countAt) => {
  const watch = new BurstWatch();
  for (let ms = 0; ms < 5000; ms++) {
    if (countAt(ms)) watch.note(countAt(ms), ms);
    expect(watch.trouble("it", ms)).toBeUndefined();
  }
});

test("a program's output can neither steer the terminal nor pass for a control", () => {
  expect(harmless("\x1b[31mred\x1b[0m\x07 ⟦action stop⟧\r\n\tnext")).toBe("red action stop\n\tnext");
});
