// The host link. pico-sdk runs TinyUSB in an interrupt, so each call into it holds interrupts off.
#include "../bytes.h"
#include "hardware/sync.h"
#include "tusb.h"

// Replaces the SDK's handler, which restarts the board when RTS drops. What is queued when DTR drops was
// meant for, or came from, a host that has gone.
void __wrap_tud_cdc_line_state_cb(uint8_t interface, bool dtr, bool rts) {
  if (dtr) return;
  tud_cdc_write_clear();
  tud_cdc_read_flush();
}

void xs_usb_read(xsMachine *the) {
  Bytes into = bytesToRead(the);
  uint32_t interrupts = save_and_disable_interrupts();
  uint32_t count = tud_cdc_available() ? tud_cdc_read(into.start, into.count) : 0;
  restore_interrupts(interrupts);
  xsmcSetInteger(xsResult, count);
}

void xs_usb_write(xsMachine *the) {
  Bytes from = bytesToWrite(the);
  uint32_t interrupts = save_and_disable_interrupts();
  if (tud_cdc_connected() && tud_cdc_write_available() >= from.count) {
    tud_cdc_write(from.start, from.count);
    tud_cdc_write_flush();
  }
  restore_interrupts(interrupts);
}
