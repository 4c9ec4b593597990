/* Steps both axes on an ATmega328P, and prints each command's bits and each step's clock cycles on the UART. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include "gains.h"

static ballplate_law x, y;
static int k;

static float path(int ahead) { return (float)(k + ahead) / 4096; }

static void put(char letter) {
  loop_until_bit_is_set(UCSR0A, UDRE0);
  UDR0 = letter;
}

static void print(uint32_t value) {
  put('#');
  for (int shift = 28; shift >= 0; shift -= 4) put("0123456789abcdef"[(value >> shift) & 15]);
}

int main(void) {
  union {
    float value;
    uint32_t bits;
  } u[2] = {{0}, {0}};
  UCSR0B = 1 << TXEN0;
  TCCR1B = 1 << CS11; /* a count is 8 cycles */
  for (k = 0; k < 50; k++) {
    const float s = (float)(k * 7 % 11) / 512, alpha = (float)(k % 5) / 1024;
    uint16_t counts;
    TCNT1 = 0;
    u[0].value = ballplate_step_x(&x, s, 0, alpha, 0, path, ballplate_clamp(u[0].value, 20));
    u[1].value = ballplate_step_y(&y, s, 0, 0, 0, path, ballplate_clamp(u[1].value, 0.25f));
    counts = TCNT1;
    print(u[0].bits);
    print(u[1].bits);
    print(8UL * counts);
    put('\n');
  }
  /* This ends the emulator. */
  cli();
  sleep_mode();
  return 0;
}
