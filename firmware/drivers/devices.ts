import { isServoRig, NO_PIN, type Settings } from "../../shared/settings.js";
import type { Closeable, Input, Io, Output } from "../board.js";
import type { Camera } from "./camera.js";
import { Escon } from "./escon.js";
import { HuskyLens } from "./huskylens.js";
import type { Motor } from "./motor.js";
import { Pixy2 } from "./pixy2.js";
import { PwmDirection } from "./pwm-direction.js";
import { Servo } from "./servo.js";
import { TextCamera } from "./text-camera.js";

const CAMERAS = Object.freeze({ text: TextCamera, pixy2: Pixy2, huskylens: HuskyLens });
const MOTORS = Object.freeze({ escon: Escon, "pwm-direction": PwmDirection, servo: Servo });
const CHANNELS = Object.freeze([1, 2] as const);
const UNWIRED: Output = Object.freeze({ write: () => undefined, close: () => undefined });

/** Everything that is wired to the board, opened as the settings say. Lists are in channel order. */
export class Devices implements Closeable {
  readonly camera: Camera;
  readonly motors: readonly Motor[];
  /** Empty on a servo rig. */
  readonly encoders: readonly Input[];
  /** Both axes, or empty. */
  readonly joystick: readonly Input[];
  readonly button: Input | undefined;
  readonly stop: Input | undefined;
  readonly led: Output;
  readonly #opened: Closeable[] = [];

  /** Throws, with every pin freed again, if the board refuses one. */
  constructor(io: Io, settings: Settings) {
    const keep = <Device extends Closeable>(device: Device): Device => {
      this.#opened.push(device);
      return device;
    };
    const input = (pin: number): Input | undefined =>
      pin === NO_PIN ? undefined : keep(new io.DigitalIn({ pin }));
    const output = (pin: number): Output => (pin === NO_PIN ? UNWIRED : keep(new io.DigitalOut({ pin })));
    const hz = settings["motors.hz"];
    const joystickPins = [settings["panel.joystickXPin"], settings["panel.joystickYPin"]];

    try {
      this.motors = CHANNELS.map(
        (channel) =>
          new MOTORS[settings["motors.kind"]]({
            hz,
            pwm: keep(new io.PWM({ pin: settings[`motors.pwmPin${channel}`], hz })),
            open: (pin) => output(settings[`motors.${pin}Pin${channel}`]),
          }),
      );
      this.encoders = (isServoRig(settings) ? [] : CHANNELS).map((channel) =>
        keep(
          new io.Encoder({ a: settings[`encoders.aPin${channel}`], b: settings[`encoders.bPin${channel}`] }),
        ),
      );
      this.camera = keep(
        new CAMERAS[settings["camera.kind"]]({
          io,
          transmit: settings["camera.transmitPin"],
          receive: settings["camera.receivePin"],
          baud: settings["camera.baud"],
        }),
      );
      this.joystick = joystickPins.includes(NO_PIN)
        ? []
        : joystickPins.map((pin) => keep(new io.Analog({ pin })));
      this.button = input(settings["panel.buttonPin"]);
      this.stop = input(settings["panel.stopPin"]);
      this.led = output(settings["panel.ledPin"]);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    // Last opened first, so that each enable pin drops before its PWM does.
    while (this.#opened.length > 0) this.#opened.pop()?.close();
  }
}
