// Analog inputs. The SDK's Analog reads whichever pin was opened last, and a joystick has two.
#include "device.h"
#include "hardware/adc.h"

#define FIRST_ANALOG_PIN 26
#define FULL_SCALE 4095

void xs_analog_open(xsMachine *the) {
  uint pin = freePin(the, xsID_pin);
  if (pin < FIRST_ANALOG_PIN) xsRangeError("GPIO %d is not an analog input", pin);
  adc_init();
  adc_gpio_init(pin);
  openDevice(the, pin, pin, NULL);
}

void xs_analog_read(xsMachine *the) {
  adc_select_input(thisDevice(the)->pin - FIRST_ANALOG_PIN);
  xsmcSetNumber(xsResult, adc_read() * (1.0 / FULL_SCALE));
}
