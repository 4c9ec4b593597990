// The hardware watchdog. Its reset makes every pin an input with a pull-down.
#include "xsmc.h"
#include "hardware/watchdog.h"

// XS calls this on a fatal error. Going through the watchdog tells the next start that this one failed.
void __wrap_pico_reboot(uint32_t kind) {
  watchdog_enable(1, false);
  while (true) tight_loop_contents();
}

void xs_watchdog_fired(xsMachine *the) {
  xsmcSetBoolean(xsResult, watchdog_enable_caused_reboot());
}

void xs_watchdog_start(xsMachine *the) {
  watchdog_enable(xsmcToInteger(xsArg(0)), false);
}

void xs_watchdog_feed(xsMachine *the) {
  watchdog_update();
}
