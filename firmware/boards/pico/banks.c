// Two banks of flash memory for the show, just below the SDK's last 32 KB. Installing an image leaves them as they are.
#include <string.h>
#include "../bytes.h"
#include "xsHost.h"
#include "hardware/flash.h"

// As in shared/show.ts.
#define PAGE_BYTES 512
#define BANK_BYTES (64 * PAGE_BYTES)

extern char __flash_binary_end;

// Where `count` bytes lie in the flash, at `offset` in the bank of the first argument.
static uint32_t placeOf(xsMachine *the, int offset, int count) {
  int bank = xsmcToInteger(xsArg(0));
  uintptr_t first = (uintptr_t)&_MODPREF_start - 2 * BANK_BYTES;
  if (bank < 0 || bank > 1 || (uintptr_t)&__flash_binary_end > first) xsRangeError("there is no bank %d", bank);
  if (offset < 0 || count < 0 || count > BANK_BYTES - offset) xsRangeError("outside the bank");
  return first - XIP_BASE + bank * BANK_BYTES + offset;
}

void xs_banks_read(xsMachine *the) {
  int count = xsmcToInteger(xsArg(3));
  uint32_t place = placeOf(the, xsmcToInteger(xsArg(1)), count);
  void *start;
  xsUnsignedValue length;
  xsmcGetBufferWritable(xsArg(2), &start, &length);
  memcpy(bytesWithin(the, start, length, 0, count).start, (const void *)(XIP_BASE + place), count);
}

// A sector at a time, so that USB has its turn in between.
void xs_banks_erase(xsMachine *the) {
  for (int at = 0; at < BANK_BYTES; at += FLASH_SECTOR_SIZE) modSPIErase(placeOf(the, at, 0), FLASH_SECTOR_SIZE);
}

void xs_banks_write(xsMachine *the) {
  uint32_t place = placeOf(the, xsmcToInteger(xsArg(1)) * PAGE_BYTES, PAGE_BYTES);
  void *start;
  xsUnsignedValue length;
  xsmcGetBufferReadable(xsArg(2), &start, &length);
  modSPIWrite(place, PAGE_BYTES, bytesWithin(the, start, length, 0, PAGE_BYTES).start);
}
