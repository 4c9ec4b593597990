// A watchdog that kills the firmware's process, even one that has been stopped.
#include <signal.h>
#include <time.h>
#include "watchdog.h"

// Linux gives a process no deadlines, so a shorter timeout would fire on a busy machine.
#define MIN_TIMEOUT_MS 2000

bool watchdogFired;
static timer_t timer;
static int timeoutMs;

void xs_watchdog_fired(xsMachine *the) {
  xsmcSetBoolean(xsResult, watchdogFired);
}

void xs_watchdog_feed(xsMachine *the) {
  struct itimerspec timeout = {.it_value = {timeoutMs / 1000, timeoutMs % 1000 * 1000000}};
  if (timeoutMs) timer_settime(timer, 0, &timeout, NULL);
}

void xs_watchdog_start(xsMachine *the) {
  struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGKILL};
  if (!timeoutMs && timer_create(CLOCK_MONOTONIC, &event, &timer) != 0) xsUnknownError("no timer");
  timeoutMs = xsmcToInteger(xsArg(0));
  if (timeoutMs < MIN_TIMEOUT_MS) timeoutMs = MIN_TIMEOUT_MS;
  xs_watchdog_feed(the);
}
