// An open IO object: the pins it holds, and how to stop it.
#pragma once

#include "xsmc.h"
#include "mc.xs.h"
#include "pico/stdlib.h"

typedef struct Device Device;
struct Device {
  uint8_t pin;
  // The same as `pin` for a device with one pin.
  uint8_t otherPin;
  void (*stop)(Device *device);
};

// A number among the constructor's options.
int option(xsMachine *the, xsIdentifier name);

// An option that is a GPIO number. Throws unless the board has that pin and it is free.
uint freePin(xsMachine *the, xsIdentifier name);

// Gives the pins to `this` until it is closed or collected. `stop` may be NULL.
void openDevice(xsMachine *the, uint pin, uint otherPin, void (*stop)(Device *device));

// The device of `this`. Throws if it is closed.
Device *thisDevice(xsMachine *the);

// Selects an input with a pull-up.
void pullUp(uint pin);
