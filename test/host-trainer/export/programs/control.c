/* Answers each line "SEEN COLUMN ROW" with the state and the places, on a circle of 5 cm that takes 7 s. */
#include <math.h>
#include <stdio.h>
#include "controller.h"

static long k;

static float x(int ahead) { return (float)(0.05 * cos(6.283185307179586 * (k + ahead) * BALLPLATE_DT / 7)); }
static float y(int ahead) { return (float)(0.05 * sin(6.283185307179586 * (k + ahead) * BALLPLATE_DT / 7)); }

int main(void) {
  static ballplate_rig rig;
  float column, row, places[BALLPLATE_MOTORS];
  for (int seen; scanf("%d %f %f", &seen, &column, &row) == 3; k++) {
    printf("%d", ballplate_control(&rig, seen, column, row, x, y, places));
    for (int i = 0; i < BALLPLATE_MOTORS; i++) printf(" %.7f", (double)places[i]);
    puts("");
    fflush(stdout);
  }
  return 0;
}
