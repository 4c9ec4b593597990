// A copy of Preference's sector from before a change, which undoes the change if it is cut short.
//
// Preference alone can lose every key to a power cut. It signs the other sector as the live one before it
// has compacted the entries into it, and a half-written or half-erased entry hides those that follow.
#include <string.h>
#include "xsmc.h"
#include "xsHost.h"
#include "hardware/flash.h"

// The first word of the live one of Preference's two sectors, and of the shadow while it is needed.
#define SIGNATURE 0x81213141
#define FIRST_SECTOR ((uintptr_t)&_MODPREF_start - XIP_BASE)
#define SECOND_SECTOR (FIRST_SECTOR + FLASH_SECTOR_SIZE)
#define SHADOW_SECTOR (SECOND_SECTOR + FLASH_SECTOR_SIZE)

static const uint32_t *wordsOf(uint32_t sector) {
  return (const uint32_t *)(XIP_BASE + sector);
}

static bool isSigned(uint32_t sector) {
  return wordsOf(sector)[0] == SIGNATURE;
}

static void sign(uint32_t sector, uint32_t signature) {
  modSPIWrite(sector, sizeof signature, (const uint8_t *)&signature);
}

// Signs the copy last, and only if it is true.
static bool copySector(uint32_t from, uint32_t to) {
  static uint32_t page[FLASH_PAGE_SIZE / 4];
  modSPIErase(to, FLASH_SECTOR_SIZE);
  for (uint32_t at = 0; at < FLASH_SECTOR_SIZE; at += sizeof page) {
    memcpy(page, wordsOf(from + at), sizeof page);
    if (at == 0) page[0] = ~0u;
    modSPIWrite(to + at, sizeof page, (const uint8_t *)page);
  }
  if (memcmp(wordsOf(from) + 1, wordsOf(to) + 1, FLASH_SECTOR_SIZE - 4) == 0) sign(to, SIGNATURE);
  return isSigned(to);
}

// Preference has signed one of its sectors by the time that anything was read from it.
void xs_shadow_take(xsMachine *the) {
  uint32_t live = isSigned(FIRST_SECTOR) ? FIRST_SECTOR : SECOND_SECTOR;
  if (!copySector(live, SHADOW_SECTOR)) xsUnknownError("the flash is worn out");
}

void xs_shadow_discard(xsMachine *the) {
  sign(SHADOW_SECTOR, 0);
}

// Can itself be cut at any point: the shadow stays signed until the end.
void xs_shadow_restore(xsMachine *the) {
  if (!isSigned(SHADOW_SECTOR)) return;
  sign(SECOND_SECTOR, 0);
  if (copySector(SHADOW_SECTOR, FIRST_SECTOR)) sign(SHADOW_SECTOR, 0);
}
