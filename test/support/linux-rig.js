// The Linux build in a process of its own, with simulated hardware on its plant and camera terminals.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync, readSync, writeSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { ReadStream } from "node:tty";
import { Hardware } from "../../host-trainer/simulator/hardware.js";
import { SETTING_KEYS } from "../../shared/settings.js";

const openTerminal = (path) => openSync(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);

function readWaiting(descriptor) {
  const bytes = Buffer.alloc(256);
  try {
    return bytes.subarray(0, readSync(descriptor, bytes));
  } catch {
    return [];
  }
}

export class LinuxRig {
  /** The hardware's time in ms. */
  time = 0;
  #image;
  #folder;
  #stop;

  constructor(image, folder, model) {
    this.#image = image;
    this.#folder = folder;
    this.hardware = new Hardware(model);
    this.port = join(folder, "host");
  }

  async switchOn() {
    const child = spawn(this.#image, [this.#folder], { stdio: ["ignore", "pipe", "inherit"] });
    await once(child.stdout, "data");
    const camera = openTerminal(join(this.#folder, "camera"));
    const plant = openTerminal(join(this.#folder, "plant"));
    const input = new ReadStream(plant);
    const lines = createInterface({ input, terminal: false });
    let last = 0;
    lines.on("line", (line) => {
      const [time, ...outputs] = line.split(" ");
      this.#advance(Math.max(0, time - last), outputs, camera);
      last = Number(time);
      writeSync(plant, `${time} ${this.#inputs()}\n`);
    });
    this.#stop = async () => {
      lines.close();
      input.destroy();
      closeSync(camera);
      child.kill("SIGKILL");
      await once(child, "exit");
    };
  }

  async switchOff() {
    await this.#stop?.();
    this.#stop = undefined;
    this.hardware.dropOutputs();
  }

  #advance(milliseconds, outputs, camera) {
    const { hardware } = this;
    hardware.dropOutputs();
    for (const [pin, value, hz] of outputs.map((output) => output.split(/[=@]/).map(Number))) {
      if (hz) hardware.setPwm(pin, value, hz);
      else hardware.setPin(pin, value);
    }
    hardware.camera.receive(readWaiting(camera));
    hardware.advance(milliseconds);
    this.time += milliseconds;
    writeSync(camera, Uint8Array.from(hardware.camera.transmit()));
  }

  #inputs() {
    const { hardware } = this;
    const pins = (pattern) =>
      SETTING_KEYS.filter((key) => pattern.test(key)).map((key) => hardware.model.settings[key]);
    return [
      ...pins(/aPin/).map((pin) => `${pin}=${hardware.readEncoder(pin)}`),
      ...pins(/buttonPin|stopPin/).map((pin) => `${pin}=${hardware.readPin(pin)}`),
    ].join(" ");
  }
}
