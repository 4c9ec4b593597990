// A fake of each kind of port, as the real program meets it: a process, a pseudo-terminal or an I2C bus. It needs Linux.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { constants, existsSync, openSync, readSync, closeSync, rmSync, writeSync } from "node:fs";
import { createServer, type Server, type Socket } from "node:net";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { pollUntil } from "../../host-trainer/node/poll.js";
import type { BoardKind } from "../../shared/parts.js";
import { type FakeEnd, FakeFirmata, FakeLines, FakePca9685 } from "./fakes.js";

export type PortKind = Exclude<BoardKind, "pico">;
export const PORT_KINDS: readonly PortKind[] = ["program", "lines", "firmata", "pca9685"];

/** What stands behind the port. */
export interface Machinery {
  setPulses(pulses: readonly number[]): void;
  pulsesFor(places: readonly number[]): number[];
  /** Lets whole ms pass, and gives the sensor's lines. */
  advance(milliseconds: number): string;
}

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const PCA9685_ADDRESS = 0x40;

export class BenchPort {
  readonly end: FakeEnd;
  /** What a command needs to reach it. */
  readonly args: string[];
  readonly env: NodeJS.ProcessEnv = {};
  /** It neither listens nor speaks. What was sent meanwhile reaches it afterwards, except on a bus. */
  stalled = false;
  /** Changes the sensor's lines on their way. */
  filter: (text: string) => string = (text) => text;
  /** Each motor's pulse in µs, or 0. */
  pulses: number[] = [];
  readonly #kind: PortKind;
  readonly #folder: string;
  readonly #server: Server;
  readonly #clock: NodeJS.Timeout;
  readonly #waiting: Buffer[] = [];
  #socket: Socket | undefined;
  #terminal: ChildProcess | undefined;
  #pipe: number | undefined;

  private constructor(kind: PortKind, machinery: Machinery, pins: number[], folder: string) {
    this.#kind = kind;
    this.#folder = folder;
    const [socket, device] = [join(folder, "socket"), join(folder, "tty")];
    const ports = {
      program: `program:exec python3 -S ${beside("relay.py")} program ${socket}`,
      lines: `lines:${device}`,
      firmata: `firmata:${device}`,
      pca9685: "pca9685",
    };
    this.args = ["--port", ports[kind]];
    if (kind === "firmata") this.end = new FakeFirmata(pins, (bytes) => this.say(bytes));
    else if (kind === "pca9685") this.end = new FakePca9685(pins);
    else this.end = new FakeLines((places) => machinery.pulsesFor(places));
    if (!(this.end instanceof FakeLines)) {
      const pipe = join(folder, "ball");
      execFileSync("mkfifo", [pipe]);
      // For reading too, so that it is always open.
      this.#pipe = openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK);
      this.args.push("--camera", pipe);
    }
    if (kind === "pca9685") {
      const shim = join(folder, "i2c.so");
      execFileSync("cc", ["-shared", "-fPIC", beside("i2c-shim.c"), "-o", shim]);
      this.env = { LD_PRELOAD: shim, BALLPLATE_FAKE_I2C: socket };
    }
    this.#server = createServer((connection) => this.#connect(connection)).listen(socket);

    let timeMs = Math.floor(performance.now());
    this.#clock = setInterval(() => {
      for (; timeMs < performance.now(); timeMs++) {
        if (!this.stalled) for (const bytes of this.#waiting.splice(0)) this.end.receive(bytes);
        const pulses = this.end.step();
        if (String(pulses) !== String(this.pulses)) machinery.setPulses((this.pulses = pulses));
        this.#sight(this.filter(machinery.advance(1)));
      }
    }, 2);
  }

  /** `pins` are the Arduino's, or the PCA9685's channels. Its files go in `folder`. */
  static async open(
    kind: PortKind,
    machinery: Machinery,
    pins: number[],
    folder: string,
  ): Promise<BenchPort> {
    const port = new BenchPort(kind, machinery, pins, folder);
    await port.plugIn();
    return port;
  }

  get driven(): boolean {
    return this.pulses.some((pulse) => pulse > 0);
  }

  /** Sends bytes up the line, if it has one. */
  say(bytes: Uint8Array | string): void {
    if (!this.stalled && this.#kind !== "pca9685") this.#socket?.write(bytes);
  }

  /** The program dies, the cable is pulled, or the chip no longer answers. A board on USB loses its power with that. */
  async unplug(): Promise<void> {
    if (this.#kind === "pca9685") this.stalled = true;
    else this.#socket?.destroy();
    if (this.#kind === "firmata") this.end.restart();
    const terminal = this.#terminal;
    this.#terminal = undefined;
    if (terminal?.kill()) await once(terminal, "exit");
    rmSync(join(this.#folder, "tty"), { force: true });
  }

  async plugIn(): Promise<void> {
    this.stalled = false;
    if (this.#terminal || (this.#kind !== "lines" && this.#kind !== "firmata")) return;
    const [socket, device] = ["socket", "tty"].map((name) => join(this.#folder, name));
    this.#terminal = spawn("python3", ["-S", beside("relay.py"), "terminal", socket, device], {
      stdio: "ignore",
    });
    if (!(await pollUntil(() => existsSync(device), 20_000)))
      throw new Error("No pseudo-terminal could be made.");
  }

  async close(): Promise<void> {
    clearInterval(this.#clock);
    await this.unplug();
    this.#socket?.destroy();
    this.#server.close();
    if (this.#pipe !== undefined) closeSync(this.#pipe);
  }

  #sight(text: string): void {
    if (text === "") return;
    if (this.#pipe === undefined) {
      this.say(text);
      return;
    }
    try {
      writeSync(this.#pipe, text);
    } catch {
      // Nobody has read it for a long time.
      readSync(this.#pipe, Buffer.alloc(65536));
    }
  }

  #connect(socket: Socket): void {
    this.#socket = socket.on("error", () => undefined);
    const chip = this.end;
    socket.on("data", (bytes: Buffer) => {
      if (!(chip instanceof FakePca9685)) return void this.#waiting.push(bytes);
      const [address, kind] = bytes;
      const answers = address === PCA9685_ADDRESS && !this.stalled;
      if (answers && kind === "w".charCodeAt(0)) chip.receive(bytes.subarray(3));
      socket.write(Uint8Array.of(Number(answers), chip.read()));
    });
  }
}
