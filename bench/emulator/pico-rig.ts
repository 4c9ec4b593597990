import { uartOf } from "../../host-trainer/files/pins/pico.js";
import { GPIOPinState } from "rp2040js";
import type { Transport } from "../../host-trainer/link/transport.js";
import { Hardware } from "../../host-trainer/simulator/hardware.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { armsOf, hasSteppers, pinsInUse } from "../../shared/parts.js";
import type { Part, PinKind } from "../../shared/setting-row.js";
import { isServoRig, SETTINGS } from "../../shared/settings.js";
import { EncoderWires } from "./encoder-wires.js";
import type { Flash } from "./flash.js";
import { PanelWires } from "./panel-wires.js";
import { Pico } from "./pico.js";
import { StepInput } from "./step-input.js";

const CHANNELS = [1, 2] as const;

/** An emulated Pico whose pins go to simulated hardware, edge by edge and byte by byte. */
export class PicoRig {
  readonly pico: Pico;
  readonly hardware: Hardware;
  /** One for each stepper. */
  readonly steppers: readonly StepInput[];
  /** Two for current-driven motors, and otherwise none. */
  readonly encoders: readonly EncoderWires[];
  readonly panel: PanelWires | undefined;
  /** In ms. */
  time = 0;
  readonly #uart: number;
  readonly #pwmPins: readonly number[];
  readonly #switchPins: readonly number[];
  /** Each with the level that a resistor gives it while the Pico does not drive it. */
  readonly #levelPins: readonly (readonly [pin: number, undriven: number])[];
  /** How far the encoders' wires have followed the plate. */
  readonly #counts = [0, 0];
  readonly #toHost: number[] = [];

  constructor(image: string, model: RigModel, flash?: Flash) {
    const { settings } = model;
    const pico = (this.pico = new Pico(image, flash));
    const hardware = (this.hardware = new Hardware(model));
    const pins = (kind: PinKind, ...parts: Part[]): number[] =>
      pinsInUse(settings)
        .filter((key) => SETTINGS[key].pin === kind && parts.includes(SETTINGS[key].part))
        .map((key) => Number(settings[key]));
    this.#uart = uartOf(settings["camera.receivePin"]);
    this.#pwmPins = pins("pwm", "pwm");
    this.#switchPins = pins("input", "pico", "steppers");
    this.#levelPins = [
      ...pins("output", "current-motors", "pwm-direction").map((pin) => [pin, 0] as const),
      ...pins("output", "steppers").map(
        (pin) => [pin, +(settings["steppers.enableLevel"] === "low")] as const,
      ),
    ];
    this.steppers = (hasSteppers(settings) ? armsOf(settings) : []).map(
      (arm) =>
        new StepInput(pico, settings[`steppers.stepPin${arm}`], settings[`steppers.directionPin${arm}`]),
    );
    this.encoders = (isServoRig(settings) ? [] : CHANNELS).map(
      (channel) =>
        new EncoderWires(pico, settings[`encoders.aPin${channel}`], settings[`encoders.bPin${channel}`]),
    );
    const panel = (this.panel = hardware.panel && new PanelWires(pico, hardware));
    pico.voltageOn = (pin) => (panel?.pins.includes(pin) ? panel.read(pin) : hardware.readAnalog(pin));
    for (const pin of isServoRig(settings) ? this.#pwmPins : [])
      pico.watch(pin, (state) => state === GPIOPinState.High && this.#takePwm(pin));
    pico.onHostBytes = (bytes) => this.#toHost.push(...bytes);
    pico.onUartByte = (byte) => hardware.camera.receive([byte]);
  }

  /** The USB cable. */
  get transport(): Transport {
    return simulatedTransport(this);
  }

  /** By how many counts the firmware's encoders are wrong, all told. NaN until it has read them. */
  get miscounts(): number {
    return this.encoders.reduce((sum, { miscount }) => sum + Math.abs(miscount), 0);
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
    for (let i = 0; i < milliseconds; i++) {
      this.#driveMotors();
      hardware.advance(1);
      for (const frame of hardware.sightings()) pico.sendToUsb(frame);
      for (const byte of hardware.camera.transmit()) pico.chip.uart[this.#uart].feedByte(byte);
      for (const pin of this.#switchPins) pico.setInput(pin, hardware.readPin(pin) === 1);
      if (isServoRig(hardware.model.settings)) pico.runUntil(++this.time);
      else this.#runWithEdges();
    }
  }

  #takePwm(pin: number): void {
    const { duty, hz = 1 } = this.pico.output(pin);
    this.hardware.setPwm(pin, duty, hz);
  }

  #driveMotors(): void {
    const { pico, hardware } = this;
    // A servo hears of a new pulse only when one begins.
    const framed = isServoRig(hardware.model.settings);
    for (const pin of this.#pwmPins) if (!framed || pico.output(pin).duty === 0) this.#takePwm(pin);
    for (const [pin, undriven] of this.#levelPins)
      hardware.setPin(pin, pico.chip.gpio[pin].outputEnable ? pico.output(pin).duty : undriven);
    for (const input of this.steppers) hardware.addSteps(input.pin, input.take(), 1);
  }

  /** Runs one millisecond, with the encoders' edges spread over it. */
  #runWithEdges(): void {
    const { pico, hardware } = this;
    const goals = this.encoders.map(({ a }) => hardware.readEncoder(a));
    const slices = Math.max(1, ...goals.map((goal, i) => Math.abs(goal - this.#counts[i])));
    for (let slice = 1; slice <= slices; slice++) {
      this.encoders.forEach((wires, i) => {
        const direction = Math.sign(goals[i] - this.#counts[i]);
        this.#counts[i] += direction;
        wires.step(direction);
      });
      pico.runUntil(this.time + slice / slices);
    }
    this.time++;
  }
}
