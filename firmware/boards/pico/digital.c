// Digital pins. The SDK's Digital lets an output float when it is closed.
#include "device.h"

void xs_digital_in_open(xsMachine *the) {
  uint pin = freePin(the, xsID_pin);
  pullUp(pin);
  // Lets the pull-up charge the wire before the first read.
  busy_wait_us_32(100);
  openDevice(the, pin, pin, NULL);
}

void xs_digital_in_read(xsMachine *the) {
  xsmcSetInteger(xsResult, gpio_get(thisDevice(the)->pin));
}

void xs_digital_out_open(xsMachine *the) {
  uint pin = freePin(the, xsID_pin);
  gpio_init(pin);
  gpio_set_dir(pin, GPIO_OUT);
  openDevice(the, pin, pin, NULL);
}

void xs_digital_out_write(xsMachine *the) {
  gpio_put(thisDevice(the)->pin, xsmcToInteger(xsArg(0)) != 0);
}
