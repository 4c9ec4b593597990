// Keeps the encoders counting while the flash is written. The SDK turns all interrupts off for that, which
// lasts up to 400 ms, and a plate that moved meanwhile would lose its level.
#include "hardware/flash.h"
#include "hardware/irq.h"
#include "hardware/structs/nvic.h"
#include "hardware/sync.h"

#define WORDS ((NUM_IRQS + 31) / 32)
#define SET_ENABLE ((io_rw_32 *)&nvic_hw->iser)
#define CLEAR_ENABLE ((io_rw_32 *)&nvic_hw->icer)

void __real_flash_range_erase(uint32_t offset, size_t count);
void __real_flash_range_program(uint32_t offset, const uint8_t *data, size_t count);

static uint32_t enabled[WORDS];

static void allowOnlyEncoders(void) {
  for (uint i = 0; i < WORDS; i++) {
    enabled[i] = SET_ENABLE[i];
    CLEAR_ENABLE[i] = i == 0 ? ~(1u << IO_IRQ_BANK0) : ~0u;
  }
  __dsb();
  __isb();
  enable_interrupts();
}

static void turnInterruptsOffAgain(void) {
  disable_interrupts();
  for (uint i = 0; i < WORDS; i++) SET_ENABLE[i] = enabled[i];
}

void __wrap_flash_range_erase(uint32_t offset, size_t count) {
  allowOnlyEncoders();
  __real_flash_range_erase(offset, count);
  turnInterruptsOffAgain();
}

void __wrap_flash_range_program(uint32_t offset, const uint8_t *data, size_t count) {
  allowOnlyEncoders();
  __real_flash_range_program(offset, data, count);
  turnInterruptsOffAgain();
}
