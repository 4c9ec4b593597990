// A main module that lets a test use a board directly. Each line from the host is a JSON array of a
// command and its arguments, and is answered with a line of JSON.
import { board } from "board/index";
import { Slots } from "./storage/slots.js";

const TICK_MS = 10;
const devices = new Map();
const input = new Uint8Array(256);
let line = "";
let flooding = false;

const toBytes = (text) => new Uint8Array(ArrayBuffer.fromString(text));
const pattern = (length, seed) => Uint8Array.from({ length }, (_, at) => at * seed);

/** The length and seed of a pattern, or "torn". */
function describe(bytes) {
  if (!bytes) return null;
  return bytes.every((byte, at) => byte === ((at * bytes[1]) & 255)) ? [bytes.length, bytes[1]] : "torn";
}

const commands = {
  about: () => ({ name: board.name, fired: board.watchdog.fired }),
  now: () => board.now(),
  open: (name, kind, options) => void devices.set(name, new board.io[kind](options)),
  close: (name) => devices.get(name).close(),
  read: (name) => devices.get(name).read(),
  write: (name, value) => devices.get(name).write(value),
  send: (name, text) => devices.get(name).write(toBytes(text), text.length),
  receive(name, offset, count) {
    const into = new Uint8Array(64);
    return [...into.subarray(0, offset + devices.get(name).read(into, offset, count))];
  },
  save: (name, length, seed) => new Slots(board.preferences, name).save(pattern(length, seed)),
  load(name) {
    const { current, previous, damaged } = new Slots(board.preferences, name);
    return { current: describe(current), previous: describe(previous), damaged };
  },
  watch: (timeoutMs) => board.watchdog.start(timeoutMs),
  flood: (on) => void (flooding = on),
  hang() {
    for (;;);
  },
};

function reply(value) {
  const bytes = toBytes(`${JSON.stringify(value)}\n`);
  board.host.write(bytes, bytes.length);
}

function answer([command, ...args]) {
  if (command === "throw") throw new Error("nothing catches this");
  try {
    reply({ result: commands[command](...args) });
  } catch (error) {
    reply({ error: error.message });
  }
}

function tick() {
  const now = board.now();
  board.watchdog.feed();
  if (flooding) reply({ flood: now, padding: "x".repeat(500) });
  line += String.fromArrayBuffer(input.buffer.slice(0, board.host.read(input, 0, input.length)));
  for (let end; (end = line.indexOf("\n")) >= 0; line = line.slice(end + 1)) {
    answer(JSON.parse(line.slice(0, end)));
  }
  return TICK_MS;
}

board.run(tick, () => devices.forEach((device) => device.close()));
