import { expect, test } from "vitest";
import { Escon } from "../../../firmware/drivers/escon.js";
import { PwmDirection } from "../../../firmware/drivers/pwm-direction.js";
import { Servo } from "../../../firmware/drivers/servo.js";

/** The pins after driving with `share`, and after the release that follows. */
function pinsOf(Driver, share) {
  const pins = {};
  const open = (name) => ({ write: (value) => (pins[name] = Number(value.toFixed(6))) });
  const motor = new Driver({ hz: 50, pwm: open("pwm"), open });
  motor.drive(share);
  const driven = { ...pins };
  motor.release();
  return [driven, pins];
}

test.each([
  [Escon, 1, { pwm: 0.9, enable: 1 }, { pwm: 0.5, enable: 0 }],
  [Escon, -1, { pwm: 0.1, enable: 1 }, { pwm: 0.5, enable: 0 }],
  [PwmDirection, 0.3, { pwm: 0.3, direction: 1, enable: 1 }, { pwm: 0, direction: 1, enable: 0 }],
  [PwmDirection, -0.3, { pwm: 0.3, direction: 0, enable: 1 }, { pwm: 0, direction: 0, enable: 0 }],
  [Servo, 1, { pwm: 0.1 }, { pwm: 0 }],
  [Servo, -1, { pwm: 0.05 }, { pwm: 0 }],
])("%o at %f", (Driver, share, driven, released) => {
  expect(pinsOf(Driver, share)).toEqual([driven, released]);
});
