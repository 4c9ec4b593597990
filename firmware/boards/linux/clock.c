// Paces the loop. The SDK's Timer drifts by 2% on Linux.
#include <stdint.h>
#include <time.h>
#include "xsmc.h"

#define NS_PER_S 1000000000

// Sleeps until the given number of milliseconds after the last sleep was due to end. Lost time is not made up.
void xs_clock_sleep(xsMachine *the) {
  static int64_t dueNs;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  int64_t nowNs = (int64_t)now.tv_sec * NS_PER_S + now.tv_nsec;
  dueNs += (int64_t)xsmcToInteger(xsArg(0)) * 1000000;
  if (dueNs < nowNs) dueNs = nowNs;
  clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &(struct timespec){dueNs / NS_PER_S, dueNs % NS_PER_S}, NULL);
}
