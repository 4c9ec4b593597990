import type { SettingKey } from "../../shared/settings.js";

/** The comment above each setting in a rig file. A key with none is explained by the one before it. */
export const SETTING_HELP: Partial<Record<SettingKey, string>> = {
  "loop.stepMs": "The control step in ms. Gains fit only the step that they were learned with.",
  "loop.atPowerUp": "With track, the plate starts to move by itself as soon as it has power.",
  "loop.path": "The path that the button starts after power-up.",
  "plate.width": "How far the ball's centre can roll from the left rim to the right one, in m.",
  "plate.depth": "The same from front to back.",
  "camera.kind": "text is one line a picture, as the OpenMV script sends it.",
  "camera.baud": "Set the camera to the same rate. Below 57600 it cannot send every picture.",
  "camera.transmitPin": "The board's TX, which goes to the camera's RX. Pins are GPIO numbers.",
  "camera.receivePin": "The board's RX, which goes to the camera's TX.",
  "motors.kind": "escon and pwm-direction are current controllers with encoders; servo is an RC servo.",
  "motors.fullScale":
    "The current in A at 90% duty (escon) or 100% (pwm-direction), or a servo's plate tilt in rad at a 2 ms pulse.",
  "motors.hz": "The PWM frequency: 1000 suits an ESCON, 20000 most other drivers, and 50 a servo.",
  "motors.pwmPin1": "The first motor. Setup finds out which axis it turns, and which way.",
  "motors.enablePin1": "High while the motor may have power. Fit a pull-down resistor.",
  "motors.directionPin1": "For pwm-direction only.",
  "motors.pwmPin2": "The second motor.",
  "encoders.countsPerTurn": "Counts in one full turn of the plate: 4 × the encoder's lines × the gear ratio.",
  "encoders.aPin1": "The A and B lines of two encoders, in any order. Setup matches them to the motors.",
  "panel.buttonPin": "A push button to ground.",
  "panel.stopPin":
    "An emergency stop that is normally closed to ground, so that a broken wire stops the rig too.",
  "panel.ledPin": "25 is the Pico's own LED.",
  "panel.joystickXPin": "An analog joystick, for manual recording. A Pico has analog inputs on 26 to 28.",
  "limits.current": "The largest current, in A. 70% of it must lift the plate off its stops.",
  "limits.angle": "The largest tilt, in rad. Keep it inside the stops.",
  "limits.rate": "In rad/s. A plate that turns faster trips; a servo's command is slowed to it.",
  "limits.lateMs": "The rig trips if its loop runs this many ms late.",
  "tilt.bandwidth": "How briskly a current-driven plate is tilted without learned gains, in rad/s.",
  "tilt.shake": "How hard automatic recording shakes the plate.",
  "calibration.stage": "This section is what setup found. Do not edit it.",
};
