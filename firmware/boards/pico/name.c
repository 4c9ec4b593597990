#include "xsmc.h"

void xs_board_name(xsMachine *the) {
#if PICO_RP2350
  xsmcSetString(xsResult, "pico2");
#else
  xsmcSetString(xsResult, "pico");
#endif
}
