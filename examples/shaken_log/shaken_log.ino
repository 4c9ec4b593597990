// Prints a log for `ballplate train`. A gentle controller keeps the ball on the plate while random tilts shake it.
// It needs your rig.h beside it: see docs/own-board.md.
#include "rig.h"

const unsigned long STEP_US = 40000; // 10 to 100 ms, and no faster than the sensor
const float HALF_WIDTH = 0.15;       // from the centre to the rim, in m
const float LIMIT = 0.2;             // the largest tilt, in rad
const float SHAKE = 0.3 * HALF_WIDTH; // in rad; lower it if the ball reaches the rim

unsigned long due, k;
float last[2], shake[2];
bool wasSeen;

void setup() {
  Serial.begin(115200);
  beginRig();
  Serial.print("# limit: ");
  Serial.println(LIMIT, 3);
  Serial.print("# half-width: ");
  Serial.println(HALF_WIDTH, 3);
  Serial.println("t,s_x,u_x,s_y,u_y");
  due = micros();
}

void loop() {
  if ((long)(micros() - due) < 0) return;
  due += STEP_US;
  const float dt = STEP_US * 1e-6;
  const unsigned long now = millis();
  float s[2], u[2] = {0, 0};
  const bool seen = readBall(s);
  for (int i = 0; i < 2; i++) {
    if (k % (1 + 100000 / STEP_US) == 0) shake[i] = SHAKE * random(-1000, 1001) / 1000;
    if (seen) {
      const float v = wasSeen ? (s[i] - last[i]) / dt : 0;
      u[i] = constrain(shake[i] - 0.5 * s[i] - 0.35 * v, -LIMIT, LIMIT);
      last[i] = s[i];
    }
    setTilt(i, u[i]);
  }
  wasSeen = seen;
  k++;

  Serial.print(now / 1000.0, 3);
  for (int i = 0; i < 2; i++) {
    Serial.print(",");
    if (seen) Serial.print(s[i], 5); // with no ball, the cell stays empty
    Serial.print(",");
    Serial.print(u[i], 5);
  }
  Serial.println();
}
