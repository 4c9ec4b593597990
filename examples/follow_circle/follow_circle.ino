// Eases the ball into a circle, with the gains.h that `ballplate export` wrote. The law looks ahead, so it takes the
// path as a function of the steps to come. It needs your rig.h beside it: see docs/own-board.md.
// The law asks for up to 26 samples of the path for each axis and step, and cos is slow on an Uno. That time delays
// the command, so with a step under 30 ms, read the path from a table.
#include "gains.h"
#include "rig.h"

const float LIMIT = 0.2, RADIUS = 0.06;   // rad, m
const long LAP = 7 / BALLPLATE_DT;        // in steps
const long APPROACH = 4 / BALLPLATE_DT;

unsigned long due;
long k;   // steps since the ball was found
int lost; // steps since it was last seen
float s[2], last[2], start[2], u[2];
ballplate_law law[2];

float path(int axis, long step) {
  const float circle = RADIUS * cos(TWO_PI * (step % LAP) / LAP - axis * HALF_PI);
  if (step >= APPROACH) return circle;
  const float t = (float)step / APPROACH;
  return start[axis] + t * t * (3 - 2 * t) * (circle - start[axis]);
}
float pathX(int ahead) { return path(0, k + ahead); }
float pathY(int ahead) { return path(1, k + ahead); }

void setup() {
  beginRig();
  due = micros();
}

void loop() {
  if ((long)(micros() - due) < 0) return;
  due += BALLPLATE_DT_US;
  float seen[2];
  if (readBall(seen)) {
    lost = 0;
    for (int i = 0; i < 2; i++) s[i] = seen[i];
  } else if (k == 0 || ++lost * BALLPLATE_DT > 0.2) { // gone: level the plate, and start anew
    k = 0;
    for (int i = 0; i < 2; i++) setTilt(i, u[i] = 0);
    return;
  }
  for (int i = 0; i < 2 && k == 0; i++) {
    ballplate_reset(&law[i]);
    start[i] = last[i] = s[i];
  }
  const float x = ballplate_step_x(&law[0], s[0], (s[0] - last[0]) / BALLPLATE_DT, 0, 0, pathX, u[0]);
  const float y = ballplate_step_y(&law[1], s[1], (s[1] - last[1]) / BALLPLATE_DT, 0, 0, pathY, u[1]);
  setTilt(0, u[0] = ballplate_clamp(x, LIMIT));
  setTilt(1, u[1] = ballplate_clamp(y, LIMIT));
  for (int i = 0; i < 2; i++) last[i] = s[i];
  k++;
}
