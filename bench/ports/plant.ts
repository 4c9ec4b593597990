// A simulated rig that runs in real time, with no controller: pulses go in, and a sensor's lines come out.
import { armsOf } from "../../shared/parts.js";
import { pulseRange } from "../../host-trainer/simulator/arms.js";
import { Hardware } from "../../host-trainer/simulator/hardware.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";

const SERVO_HZ = 50;

export class Plant {
  readonly hardware: Hardware;
  /** In µs for each servo, and 0 for none. */
  readonly pulses: number[];

  /** The model's camera must be the host's. */
  constructor(model: RigModel, seed = 1) {
    this.hardware = new Hardware(model, seed);
    this.pulses = armsOf(model.settings).map(() => 0);
  }

  get powered(): boolean {
    return this.pulses.some((pulse) => pulse > 0);
  }

  setPulses(pulses: readonly number[]): void {
    const { settings } = this.hardware.model;
    armsOf(settings).forEach((arm, i) => {
      this.pulses[i] = pulses.at(i) ?? 0;
      this.hardware.setPwm(settings[`motors.pwmPin${arm}`], (this.pulses[i] * SERVO_HZ) / 1e6, SERVO_HZ);
    });
  }

  /** The pulses for places from −1 to 1. */
  pulsesFor(places: readonly number[]): number[] {
    const { settings } = this.hardware.model;
    return armsOf(settings).map((arm, i) => {
      const { middle, half } = pulseRange(settings, arm);
      return 1e6 * (middle + half * places[i]);
    });
  }

  /** Lets whole ms pass, and gives the lines that the camera has sent meanwhile. */
  advance(milliseconds: number): string {
    this.hardware.advance(milliseconds);
    return String.fromCharCode(...this.hardware.camera.transmit());
  }
}
