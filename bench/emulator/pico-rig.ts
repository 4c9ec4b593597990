import type { Transport } from "../../host-trainer/link/transport.js";
import { Hardware } from "../../host-trainer/simulator/hardware.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { NO_PIN } from "../../shared/settings.js";
import type { Flash } from "./flash.js";
import { Pico } from "./pico.js";

const CHANNELS = [1, 2] as const;

/** An emulated Pico whose pins go to simulated hardware, edge by edge and byte by byte. */
export class PicoRig {
  readonly pico: Pico;
  readonly hardware: Hardware;
  /** In ms. */
  time = 0;
  readonly #counts = [0, 0];
  readonly #toHost: number[] = [];

  constructor(image: string, model: RigModel, flash?: Flash) {
    this.pico = new Pico(image, flash);
    this.hardware = new Hardware(model);
    this.pico.onHostBytes = (bytes) => this.#toHost.push(...bytes);
    this.pico.onUartByte = (byte) => this.hardware.camera.receive([byte]);
  }

  /** The USB cable. */
  get transport(): Transport {
    return simulatedTransport(this);
  }

  send(bytes: Uint8Array): void {
    this.pico.sendToUsb(bytes);
  }

  receive(): Uint8Array {
    return Uint8Array.from(this.#toHost.splice(0));
  }

  /** Lets a whole number of milliseconds pass. */
  advance(milliseconds: number): void {
    const { pico, hardware } = this;
    const { settings } = hardware.model;
    for (let i = 0; i < milliseconds; i++) {
      this.#driveMotors();
      hardware.advance(1);
      for (const byte of hardware.camera.transmit()) pico.chip.uart[0].feedByte(byte);
      for (const pin of [settings["panel.buttonPin"], settings["panel.stopPin"]]) {
        if (pin !== NO_PIN) pico.setInput(pin, hardware.readPin(pin) === 1);
      }
      this.#runWithEdges();
    }
  }

  #driveMotors(): void {
    const { pico, hardware } = this;
    const { settings } = hardware.model;
    for (const channel of CHANNELS) {
      const pwmPin = settings[`motors.pwmPin${channel}`];
      const { duty, hz = 1 } = pico.output(pwmPin);
      hardware.setPwm(pwmPin, duty, hz);
      for (const pin of [settings[`motors.enablePin${channel}`], settings[`motors.directionPin${channel}`]]) {
        if (pin !== NO_PIN) hardware.setPin(pin, pico.output(pin).duty);
      }
    }
  }

  /** Runs one millisecond, with the encoders' edges spread over it. */
  #runWithEdges(): void {
    const { pico, hardware } = this;
    const { settings } = hardware.model;
    const goals = CHANNELS.map((channel) => hardware.readEncoder(settings[`encoders.aPin${channel}`]));
    const slices = Math.max(1, ...goals.map((goal, i) => Math.abs(goal - this.#counts[i])));
    for (let slice = 1; slice <= slices; slice++) {
      CHANNELS.forEach((channel, i) => {
        const phase = (this.#counts[i] += Math.sign(goals[i] - this.#counts[i])) & 3;
        pico.setInput(settings[`encoders.aPin${channel}`], phase === 1 || phase === 2);
        pico.setInput(settings[`encoders.bPin${channel}`], phase >= 2);
      });
      pico.runUntil(this.time + slice / slices);
    }
    this.time++;
  }
}
