import type { SettingKey } from "../../shared/settings.js";

/** The comment above each setting in a rig file. A key with none is explained by the one before it. */
export const SETTING_HELP: Partial<Record<SettingKey, string>> = {
  "loop.stepMs": "The control step in ms. Gains suit only the step that they were learned with.",
  "loop.atPowerUp": "With track, the plate starts to move by itself as soon as it has power.",
  "loop.path": "The path that the button starts after power-up.",
  "loop.keepLearning":
    "While it tracks, the rig learns away the error that repeats, as from a warped plate or another ball.",
  "loop.calmAtRest": "The motors move less while the ball rests on its target.",
  "plate.width":
    "How far the ball's centre can roll from the left rim to the right one, in m. A round plate's diameter.",
  "plate.depth": "The same from front to back.",
  "plate.shape": "A round plate needs no depth.",
  "plate.rim": "Whether a rim stops the ball. With none, measure to where the ball falls, or the panel ends.",
  "sensor.kind": "A camera, or a 4-wire resistive touch panel.",
  "camera.kind":
    "text is one line a picture on a UART, as the example scripts send it. host is the same lines, piped into ballplate.",
  "touch.xPlusPin":
    "The two wires of the sheet that runs from left to right. Both plus pins must be analog: 26 to 28.",
  "touch.yPlusPin": "The two wires of the other sheet. Setup finds out which way round each pair is.",
  "touch.settleUs": "The wait before each reading, in µs. Long wires and filter capacitors need more.",
  "touch.pressure": "How firm a contact counts as the ball, in percent. Lower it if a light ball drops out.",
  "mechanism.kind": "Two motors, three arms (with cranks or slides), or a Stewart platform's six.",
  "servos.minPulse1":
    "Each servo's shortest pulse, in µs. The plate should be about level half way to the longest.",
  "servos.maxPulse1": "The longest. No mix of these ends may make the linkage bind.",
  "servos.rest1":
    "Where each arm lies with no power: where it was left, or at one end. It starts gently from there.",
  "steppers.stepPin1": "Each driver's STEP. Setup finds out what each motor does, and which way it turns.",
  "steppers.directionPin1": "Each driver's DIR.",
  "steppers.switchPin1":
    "A switch to ground that each arm closes at rest. With none, zero is the rest itself.",
  "steppers.enablePin": "All the drivers' enable pins. Fit a resistor that holds them off.",
  "steppers.enableLevel": "The level that turns them on: low for an A4988, a DRV8825 or a TMC2209.",
  "steppers.stepsPerTurn": "The motor's full steps in a turn, and the microsteps that its driver is set to.",
  "steppers.travel":
    "How far a motor may turn from rest, in degrees. The plate should be about level half way.",
  "steppers.speed": "The most, in degrees a second.",
  "steppers.acceleration": "The most, in degrees a second squared. Lower these two if steps get lost.",
  "camera.baud": "Set the camera to the same rate. Below 57600 it cannot send every picture.",
  "camera.delayMs":
    "How old a picture is when the rig gets the ball's place, in ms. With 0 it is guessed. Retrain after a change.",
  "camera.transmitPin": "The board's TX, which goes to the camera's RX. Pins are GPIO numbers.",
  "camera.receivePin": "The board's RX, which goes to the camera's TX.",
  "motors.kind":
    "escon and pwm-direction are current controllers with encoders, servo is an RC servo, and stepper takes STEP and DIR.",
  "motors.fullScale":
    "The current in A at 90% duty (escon) or 100% (pwm-direction), or a servo's plate tilt in rad at its longest pulse.",
  "motors.hz": "The PWM frequency: 1000 suits an ESCON, 20000 most other drivers, and 50 a servo.",
  "motors.pwmPin1": "Each motor's signal. Setup finds out what it tilts, and which way.",
  "motors.enablePin1": "High while the motor may have power. Fit a pull-down resistor.",
  "motors.directionPin1": "For pwm-direction only.",
  "motors.pwmPin2": "The next motor.",
  "encoders.countsPerTurn": "Counts in one full turn of the plate: 4 × the encoder's lines × the gear ratio.",
  "encoders.aPin1": "The A and B lines of two encoders, in any order. Setup matches them to the motors.",
  "panel.buttonPin": "A push button to ground.",
  "panel.stopPin":
    "An emergency stop that is normally closed to ground, so that a broken wire stops the rig too.",
  "panel.ledPin": "25 is the Pico's own LED. A Pico W has none there, so wire one to another pin.",
  "panel.joystickXPin": "An analog joystick, for manual recording. A Pico has analog inputs on 26 to 28.",
  "limits.current": "The largest current, in A. 70% of it must lift the plate off its stops.",
  "limits.angle": "The largest tilt, in rad. Keep it inside the stops.",
  "limits.rate": "In rad/s. A plate that turns faster trips; a servo's command is slowed to it.",
  "limits.lateMs": "The rig trips if its loop runs this many ms late.",
  "tilt.bandwidth": "How briskly a current-driven plate is tilted without learned gains, in rad/s.",
  "tilt.shake": "How hard automatic recording shakes the plate.",
  "tuning.feel":
    "The feel that gains are learned with. custom takes the weights below, and unchanged keeps what the rig has.",
  "tuning.onError": "The four numbers of retrain's --Q.",
  "tuning.onCommand": "Its --R.",
  "calibration.stage": "This section is what setup found. Do not edit it.",
};
