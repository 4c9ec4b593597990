// As much of Arduino as the sketches in docs/own-board.md use, with a clock that rig.h moves.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TWO_PI 6.283185307179586
#define HALF_PI 1.5707963267948966
#define constrain(value, low, high) ((value) < (low) ? (low) : (value) > (high) ? (high) : (value))

static unsigned long clockUs;
inline unsigned long micros() { return clockUs; }
inline unsigned long millis() { return clockUs / 1000; }
inline long random(long low, long high) { return low + rand() % (high - low); }

struct Printer {
  void begin(long) const {}
  void print(const char *text) const { fputs(text, stdout); }
  void print(double value, int digits) const { printf("%.*f", digits, value); }
  void println(const char *text = "") const { printf("%s\r\n", text); }
  void println(double value, int digits) const { printf("%.*f\r\n", digits, value); }
};
const Printer Serial = {};
