// Quadrature decoding in an interrupt. The SDK's PulseCount does it in JavaScript, and loses edges.
#include "device.h"
#include "hardware/irq.h"
#include "hardware/structs/io_bank0.h"

#define ENCODERS 2
#define BOTH_EDGES (GPIO_IRQ_EDGE_RISE | GPIO_IRQ_EDGE_FALL)

typedef struct {
  bool open;
  uint8_t a;
  uint8_t b;
  uint8_t phase;
  uint32_t count;
} Encoder;

static volatile Encoder encoders[ENCODERS];

// 0, 1, 2, 3 and round again while A leads B.
static __force_inline uint phaseOf(volatile Encoder *encoder, uint32_t levels) {
  uint a = levels >> encoder->a & 1;
  uint b = levels >> encoder->b & 1;
  return b << 1 | (a ^ b);
}

// Runs while the flash is being written, so it must touch nothing that is in flash.
static void __not_in_flash_func(countEdges)(void) {
  for (uint i = 0; i < count_of(io_bank0_hw->intr); i++) io_bank0_hw->intr[i] = io_bank0_hw->proc0_irq_ctrl.ints[i];
  uint32_t levels = sio_hw->gpio_in;
  for (volatile Encoder *encoder = encoders; encoder < encoders + ENCODERS; encoder++) {
    if (!encoder->open) continue;
    uint phase = phaseOf(encoder, levels);
    uint turn = (phase - encoder->phase) & 3;
    if (turn == 1) encoder->count++;
    if (turn == 3) encoder->count--;
    encoder->phase = phase;
  }
}

static volatile Encoder *encoderOf(Device *device) {
  return encoders[0].open && encoders[0].a == device->pin ? &encoders[0] : &encoders[1];
}

static void watchEdges(volatile Encoder *encoder, bool open) {
  gpio_set_irq_enabled(encoder->a, BOTH_EDGES, open);
  gpio_set_irq_enabled(encoder->b, BOTH_EDGES, open);
  encoder->phase = phaseOf(encoder, sio_hw->gpio_in);
  encoder->open = open;
}

static void stopEncoder(Device *device) {
  watchEdges(encoderOf(device), false);
}

void xs_encoder_open(xsMachine *the) {
  uint a = freePin(the, xsID_a);
  uint b = freePin(the, xsID_b);
  if (a == b) xsRangeError("GPIO %d is in use", b);
  volatile Encoder *encoder = encoders[0].open ? &encoders[1] : &encoders[0];
  if (encoder->open) xsRangeError("two encoders are already open");

  pullUp(a);
  pullUp(b);
  *encoder = (Encoder){.a = a, .b = b};
  irq_set_exclusive_handler(IO_IRQ_BANK0, countEdges);
  irq_set_priority(IO_IRQ_BANK0, PICO_HIGHEST_IRQ_PRIORITY);
  irq_set_enabled(IO_IRQ_BANK0, true);
  watchEdges(encoder, true);
  openDevice(the, a, b, stopEncoder);
}

void xs_encoder_read(xsMachine *the) {
  xsmcSetInteger(xsResult, (int32_t)encoderOf(thisDevice(the))->count);
}
