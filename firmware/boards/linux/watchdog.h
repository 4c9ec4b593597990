#pragma once

#include <stdbool.h>
#include "xsmc.h"

// Whether the firmware's last process was killed or failed.
extern bool watchdogFired;
