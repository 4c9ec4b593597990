import { type Corner, cornerAt } from "../../shared/corner-map.js";
import { clamp } from "../../shared/numbers.js";
import { hasSteppers, sensorKind } from "../../shared/parts.js";
import { ARMS, NO_PIN, type Settings } from "../../shared/settings.js";
import { hourOf } from "../angles.js";
import { SightingLines } from "../link/sightings.js";
import { type Arm, pulseRange, StepperArm } from "./arms.js";
import { SimulatedCamera } from "./camera.js";
import { Hand } from "./hand.js";
import type { RigModel } from "./model.js";
import { SimulatedPanel } from "./panel.js";
import { Physics, type World } from "./physics.js";

interface Pulse {
  duty: number;
  hz: number;
}

/** A driver's output as a share of full scale, from its pins; nothing when it gives no power. */
type Driver = (
  pulse: Pulse,
  enabled: boolean,
  forward: boolean,
  range: ReturnType<typeof pulseRange>,
) => number | undefined;

const DRIVERS: Record<Exclude<Settings["motors.kind"], "stepper">, Driver> = {
  // A duty of 0 with the enable pin high is full current backward. A real one faults, which would hide the slip.
  escon: ({ duty }, enabled) => (enabled ? (duty - 0.5) / 0.4 : undefined),
  "pwm-direction": ({ duty }, enabled, forward) =>
    enabled && duty > 0 ? (forward ? duty : -duty) : undefined,
  servo: ({ duty, hz }, _enabled, _forward, { middle, half }) =>
    duty > 0 ? (duty / hz - middle) / half : undefined,
};

/**
 * All of a rig but its controller, seen from the controller's pins. The same hardware serves the firmware
 * in Node.js, the Linux build and an emulated Pico.
 */
export class Hardware {
  readonly model: RigModel;
  readonly physics: World;
  readonly camera: SimulatedCamera;
  readonly panel: SimulatedPanel | undefined;
  readonly hand: Hand;
  buttonDown = false;
  stopPressed = false;
  /** From −1 to 1, for x and y. */
  joystick = [0, 0];
  /** For x and y: the encoder's cable is off, and its count stands still. */
  encoderUnplugged = [false, false];

  readonly #levels = new Map<number, number>();
  readonly #pulses = new Map<number, Pulse>();
  readonly #counts = [0, 0];
  readonly #lines = new SightingLines();
  #pinsChanged = false;

  constructor(model: RigModel, seed = 1, world: World = new Physics(model)) {
    this.model = model;
    this.physics = world;
    this.camera = new SimulatedCamera(model, world, seed);
    this.panel = model.panel && new SimulatedPanel(model.panel, model.settings, world, seed);
    this.hand = new Hand(world, seed);
  }

  /** Whether any motor has power. */
  get powered(): boolean {
    this.#updateMotors();
    const { arms, axes } = this.physics;
    return arms ? arms.some(({ powered }) => powered) : axes.some(({ input }) => input !== undefined);
  }

  /** What someone who stands at the rig would answer. */
  cornerOfBall(): Corner {
    const [x, y] = this.physics.axes.map(({ position }) => (position < 0 ? -1 : 1));
    return cornerAt(x, y);
  }

  /** The same on a round plate: the hour on a clock whose 12 is at the back. */
  hourOfBall(): number {
    const [x, y] = this.physics.axes.map(({ position }) => position);
    return hourOf(x, y);
  }

  /** The frames that a host would have sent since the last call, if the camera is the host's. */
  sightings(): Uint8Array[] {
    if (sensorKind(this.model.settings) !== "host") return [];
    return this.#lines.framesOf(String.fromCharCode(...this.camera.transmit()));
  }

  /** Lets a whole number of milliseconds pass. */
  advance(milliseconds: number): void {
    this.#updateMotors();
    for (let i = 0; i < milliseconds; i++) {
      this.physics.step();
      (this.panel ?? this.camera).step();
      this.hand.step();
    }
  }

  setPin(pin: number, level: number): void {
    this.#levels.set(pin, level);
    this.#pinsChanged = true;
  }

  setPwm(pin: number, duty: number, hz: number): void {
    this.#pulses.set(pin, { duty, hz });
    this.#pinsChanged = true;
  }

  /** Pulses on a STEP pin, negative while DIR is low, spread over `milliseconds`. */
  addSteps(pin: number, steps: number, milliseconds: number): void {
    this.#armOn("stepPin", pin)?.addSteps(steps, milliseconds);
  }

  /** The voltage on a pin of the panel, from 0 to 1, while two others are driven. */
  readDivider(high: number, low: number, sense: number): number {
    return this.panel?.read(high, low, sense) ?? 0;
  }

  /** The controller has lost power or restarted. */
  dropOutputs(): void {
    this.#levels.clear();
    this.#pulses.clear();
    this.#pinsChanged = true;
  }

  /** The level on a pin. One that nothing drives is pulled up. */
  readPin(pin: number): number {
    const { settings } = this.model;
    if (pin === settings["panel.buttonPin"]) return Number(!this.buttonDown);
    if (pin === settings["panel.stopPin"]) return Number(this.stopPressed);
    if (this.#armOn("switchPin", pin)?.switchClosed) return 0;
    return this.#levels.get(pin) ?? 1;
  }

  readAnalog(pin: number): number {
    const { settings } = this.model;
    const axis = [settings["panel.joystickXPin"], settings["panel.joystickYPin"]].indexOf(pin);
    return axis < 0 ? 0 : (1 + this.joystick[axis]) / 2;
  }

  /** The count of the encoder whose A line is on this pin. */
  readEncoder(pin: number): number {
    const { settings, wiring } = this.model;
    const channel = [settings["encoders.aPin1"], settings["encoders.aPin2"]].indexOf(pin);
    if (channel < 0) return 0;
    const axis = wiring.encodersCrossed ? 1 - channel : channel;
    const turns = ((wiring.encoderReversed[axis] ? -1 : 1) * this.physics.encoderAngle(axis)) / (2 * Math.PI);
    if (!this.encoderUnplugged[axis])
      this.#counts[axis] = Math.round(turns * settings["encoders.countsPerTurn"]);
    return this.#counts[axis];
  }

  #armOn(role: "stepPin" | "switchPin", pin: number): StepperArm | undefined {
    const arm = this.physics.arms?.find((_, i) => this.model.settings[`steppers.${role}${ARMS[i]}`] === pin);
    return arm instanceof StepperArm ? arm : undefined;
  }

  #updateArm(arm: Arm, index: number): void {
    const { settings } = this.model;
    if (hasSteppers(settings)) {
      const pin = settings["steppers.enablePin"];
      // A resistor holds the drivers off while nothing drives that pin.
      arm.powered =
        pin === NO_PIN || this.#levels.get(pin) === +(settings["steppers.enableLevel"] === "high");
      return;
    }
    const { duty, hz } = this.#pulses.get(settings[`motors.pwmPin${ARMS[index]}`]) ?? { duty: 0, hz: 1 };
    arm.powered = duty > 0;
    arm.pulse = duty / hz;
  }

  #updateMotors(): void {
    if (!this.#pinsChanged) return;
    this.#pinsChanged = false;
    const { settings, wiring } = this.model;
    const kind = settings["motors.kind"];
    if (this.physics.arms || kind === "stepper") {
      this.physics.arms?.forEach((arm, i) => this.#updateArm(arm, i));
      return;
    }
    this.physics.axes.forEach((body, axis) => {
      const channel = wiring.motorsCrossed === (axis === 0) ? 2 : 1;
      const enablePin = settings[`motors.enablePin${channel}`];
      const share = DRIVERS[kind](
        this.#pulses.get(settings[`motors.pwmPin${channel}`]) ?? { duty: 0, hz: 1 },
        enablePin === NO_PIN || this.#levels.get(enablePin) === 1,
        this.#levels.get(settings[`motors.directionPin${channel}`]) === 1,
        pulseRange(settings, channel),
      );
      const scale = (wiring.motorReversed[axis] ? -1 : 1) * settings["motors.fullScale"];
      body.input = share === undefined ? undefined : scale * clamp(share, 1);
    });
  }
}
