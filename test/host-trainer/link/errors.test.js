import { SerialPort } from "serialport";
import { expect, onTestFinished, test, vi } from "vitest";
import { presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { chooseRig, openFailureWords, openSerial } from "../../../host-trainer/node/serial.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { FrameWriter } from "../../../shared/link-frame.js";

/** Opens a device that answers each write with `answer(bytes)`. */
function open(answer) {
  const waiting = [];
  const device = {
    time: 0,
    advance: (milliseconds) => (device.time += milliseconds),
    send: (bytes) => waiting.push(...answer(bytes)),
    receive: () => Uint8Array.from(waiting.splice(0)),
  };
  return RigLink.open(simulatedTransport(device));
}

const reply = (version, payload) => (request) => {
  const frame = new FrameWriter().begin(0x80, request[4]).copy(Uint8Array.from(payload));
  frame.bytes[2] = version;
  return frame.bytes.slice(0, frame.finish());
};

test.each([
  ["is silent", () => [], "Nothing answers"],
  ["chatters", () => Buffer.from("Temp: 21.5\r\n"), "is not a ballplate rig"],
  ["echoes", (bytes) => bytes, "is not a ballplate rig"],
  [
    "speaks a later protocol",
    reply(2, [0]),
    "version 2 of the link protocol, and this program version 1. Update",
  ],
  ["sends a short status", reply(1, [0, 0]), "too short"],
])("a device that %s gets a message with the cure", async (_, answer, words) => {
  await expect(open(answer)).rejects.toMatchObject({ exitCode: 4, message: expect.stringContaining(words) });
});

test("a board's name cannot drive the terminal", async () => {
  const link = await open(reply(1, [...Array(27).fill(0), ...Buffer.from("a\x1b[2Jb".padEnd(12, "\0"))]));
  expect((await link.status()).board).toBe("a[2Jb");
});

test("firmware 0.1.0 is sent no rig that it cannot run, and the cure is named", async () => {
  const link = await open(reply(1, [...Array(24).fill(0), 0, 1, 0, ...Array(12).fill(0)]));
  for (const preset of ["lab", "servo"]) link.checkParts(presetSettings(preset));
  const later = ["touch", "three-arm", "stepper", "stewart"].map(presetSettings);
  for (const settings of [...later, { ...presetSettings("servo"), "camera.kind": "host" }])
    expect(() => link.checkParts(settings)).toThrow("ballplate firmware");
});

test("the one attached rig is chosen, and no other device", () => {
  const pico = { path: "A", vendorId: "2E8A", productId: "000A", manufacturer: "ballplate" };
  const pico2 = { ...pico, path: "B", productId: "0009", manufacturer: "Microsoft" };
  const others = [{ path: "C" }, { ...pico, path: "D", manufacturer: "Raspberry Pi" }];
  expect([pico, pico2].map((rig) => chooseRig([...others, rig]))).toEqual(["A", "B"]);
  expect(() => chooseRig([pico, pico2])).toThrow("A, B. Choose one with `port`");
  expect(() => chooseRig(others)).toThrow("No rig is attached");
});

test.each([
  ["Error Resource temporarily unavailable Cannot lock port", "Close the serial monitor"],
  ["Opening COM3: Access denied", "Close the serial monitor"],
  ["Error: Permission denied, cannot open /dev/ttyACM0", "dialout"],
  ["Error: No such file or directory, cannot open /dev/ttyACM0", "Plug the rig in"],
])("%s", (reason, cure) => expect(openFailureWords("P", reason)).toContain(cure));

// In @serialport/bindings-cpp 13, serialport_win.cpp opens with DTR_CONTROL_DISABLE unless `hupcl` is set.
// A rate of 1200 would send a Pico to its boot loader.
test("a port is opened so that Windows raises DTR, at a rate that restarts no Pico", async () => {
  const opened = vi.spyOn(SerialPort.binding, "open");
  onTestFinished(() => opened.mockRestore());
  opened.mockRejectedValue(new Error("Opening COM9: File not found"));
  await expect(openSerial("COM9")).rejects.toThrow("There is no port COM9");
  expect(opened.mock.calls).toMatchObject([[{ path: "COM9", hupcl: true, baudRate: 115200 }]]);
});
