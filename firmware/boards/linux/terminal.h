#pragma once

#include <stdbool.h>

// Makes the pseudo-terminals, and links to them in the current folder. Sets errno if it fails.
bool openTerminals(void);
