/* Runs an axis's exported law on the linear plant that standard input describes: see `expected` in law.test.js. */
#include <stdio.h>
#include "gains.h"

static float samples[2000];
static int k;

static float path(int ahead) { return samples[k + ahead]; }

static double next(void) {
  double value;
  return scanf("%lf", &value) == 1 ? value : 0;
}

int main(void) {
  static ballplate_law law, twin;
  double plant[4][5], x[4] = {0, 0, 0, 0};
  const int steps = (int)next(), count = (int)next();
  const float limit = (float)next();
  float applied = 0;
  for (int i = 0; i < 20; i++) plant[i / 5][i % 5] = next();
  for (int i = 0; i < count; i++) samples[i] = (float)next();
  for (k = 0; k < steps; k++) {
    double moved[4];
    float m[4], wanted;
    for (int i = 0; i < 4; i++) {
      moved[i] = next() + (limit > 0 ? plant[i][4] * (double)applied : 0);
      for (int j = 0; j < 4 && limit > 0; j++) moved[i] += plant[i][j] * x[j];
    }
    for (int i = 0; i < 4; i++) m[i] = (float)(x[i] = moved[i]);
    applied = limit > 0 ? applied : (float)next();
    wanted = STEP(&law, m[0], m[1], m[2], m[3], path, applied);
    printf("%.9g %.9g %d\n", (double)wanted,
           (double)STEP_ARRAY(&twin, m[0], m[1], m[2], m[3], samples + k, applied), law.bad_input);
    applied = ballplate_clamp(wanted, limit);
  }
  return 0;
}
