// A 30 cm plate on lagging servos that is not quite level. Its camera is late and noisy, drops a frame now and then, and
// is covered for a moment. It runs a sketch for a minute, and prints the true position every 0.1 s on standard error.
static double place[2] = {0.03, -0.05}, speed[2], tilt[2], goal[2], past[60000][2];

void beginRig() {}
void setTilt(int axis, float radians) { goal[axis] = radians; }

bool readBall(float s[2]) {
  const long now = millis();
  for (int i = 0; i < 2; i++) s[i] = past[now < 60 ? 0 : now - 60][i] + 5e-7 * random(-1000, 1001);
  return random(0, 200) > 0 && (now < 20000 || now > 20400);
}

void setup();
void loop();

int main() {
  setup();
  for (int ms = 0; ms < 60000; ms++, clockUs += 1000) {
    for (int i = 0; i < 2; i++) {
      tilt[i] += (goal[i] - tilt[i]) / 50;
      speed[i] += 0.001 * 7 * sin(tilt[i] + (i ? 0.008 : -0.005));
      past[ms][i] = place[i] += 0.001 * speed[i];
    }
    if (ms % 100 == 0) fprintf(stderr, "%f %f\n", place[0], place[1]);
    loop();
  }
}
