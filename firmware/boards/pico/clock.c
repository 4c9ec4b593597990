// The loop's clock. The SDK's event loop never sleeps, and its timers count from when they are set.
#include "xsmc.h"
#include "pico/time.h"

static uint64_t lastReadMs;

void xs_clock_now(xsMachine *the) {
  lastReadMs = time_us_64() / 1000;
  xsmcSetInteger(xsResult, (int32_t)lastReadMs);
}

// Counts from the last reading, from which the caller worked out its delay, so no jitter is added.
void xs_clock_sleep(xsMachine *the) {
  sleep_until(from_us_since_boot((lastReadMs + xsmcToInteger(xsArg(0))) * 1000));
}
