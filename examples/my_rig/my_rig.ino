// Lends a rig with a 4-wire touch panel to ballplate. Fill in the first part, upload it, and run:
//
//   ballplate monitor --port lines:DEVICE
//
// For steppers, install the AccelStepper library, and set this to 1.
#ifndef STEPPERS
#define STEPPERS 0
#endif

const int MOTORS = 2;                           // 2, 3 or 6
const int X_PLUS = A0, X_MINUS = A2;            // the panel's sheet that runs from left to right
const int Y_PLUS = A1, Y_MINUS = A3;            // and the one from front to back

#if STEPPERS
#include <AccelStepper.h>
const int STEP_PINS[] = {2, 3, 4}, DIRECTION_PINS[] = {5, 6, 7};
const int ENABLE_PIN = 8;                       // low turns the drivers on
const int UP[] = {1, 1, 1};                     // -1 for a motor that lifts its arm by turning backward
const long TRAVEL = 620;                        // in pulses, from an arm's rest to its highest place
const float SPEED = 1500, ACCELERATION = 40000; // in pulses a second, and a second squared
AccelStepper steppers[MOTORS];

void beginMotors() {
  digitalWrite(ENABLE_PIN, HIGH);
  pinMode(ENABLE_PIN, OUTPUT);
  for (int i = 0; i < MOTORS; i++) {
    steppers[i] = AccelStepper(AccelStepper::DRIVER, STEP_PINS[i], DIRECTION_PINS[i]);
    steppers[i].setMaxSpeed(SPEED);
    steppers[i].setAcceleration(ACCELERATION);
  }
}
void setMotor(int i, float place) {
  digitalWrite(ENABLE_PIN, LOW);
  steppers[i].moveTo(UP[i] * (long)((place + 1) / 2 * TRAVEL + 0.5));
}
// With no power the arms must drop onto their rests, since the count starts from there.
void letGo() {
  digitalWrite(ENABLE_PIN, HIGH);
  for (int i = 0; i < MOTORS; i++) steppers[i].setCurrentPosition(0);
}
void runMotors() {
  for (int i = 0; i < MOTORS; i++) steppers[i].run();
}
#else
#include <Servo.h>
const int SERVO_PINS[] = {9, 10, 11, 6, 5, 3};
const int MIDDLE_US[] = {1500, 1500, 1500, 1500, 1500, 1500}; // with the plate about level
const int TRAVEL_US = 400;                                    // each way, short of where the linkage binds
Servo servos[MOTORS];

void beginMotors() {}
void setMotor(int i, float place) {
  if (!servos[i].attached()) servos[i].attach(SERVO_PINS[i]);
  servos[i].writeMicroseconds(MIDDLE_US[i] + TRAVEL_US * place + 0.5);
}
void letGo() {
  for (int i = 0; i < MOTORS; i++) {
    if (!servos[i].attached()) continue;
    // A pulse that is cut short would send the servo to its end.
    for (const unsigned long start = micros(); digitalRead(SERVO_PINS[i]) && micros() - start < 3000;) {}
    servos[i].detach();
    digitalWrite(SERVO_PINS[i], LOW);
  }
}
void runMotors() {}
#endif

// The rest needs no change.

void floatPanel() {
  const int pins[] = {X_PLUS, X_MINUS, Y_PLUS, Y_MINUS};
  for (int pin : pins) pinMode(pin, INPUT);
}

void drivePin(int pin, int level) {
  pinMode(pin, OUTPUT);
  digitalWrite(pin, level);
}

bool isPressed() {
  floatPanel();
  drivePin(X_MINUS, LOW);
  pinMode(Y_PLUS, INPUT_PULLUP);
  delayMicroseconds(50);
  return digitalRead(Y_PLUS) == LOW;
}

int readSheet(int plus, int minus, int sense) {
  floatPanel();
  drivePin(plus, HIGH);
  drivePin(minus, LOW);
  delayMicroseconds(50);
  return analogRead(sense);
}

void sendSighting() {
  const bool pressed = isPressed();
  const int x = readSheet(X_PLUS, X_MINUS, Y_PLUS);
  runMotors();
  const int y = readSheet(Y_PLUS, Y_MINUS, X_PLUS);
  if (!pressed || !isPressed()) {
    Serial.println("$none");
    return;
  }
  Serial.print('$');
  Serial.print(x);
  Serial.print(',');
  Serial.println(y);
}

// Takes "@0.12,-0.5". "@off", and a line with the wrong number of places, give false.
bool obey(char *text) {
  float places[MOTORS];
  for (int i = 0; i < MOTORS; i++) {
    if (*text++ != (i == 0 ? '@' : ',')) return false;
    const char *start = text;
    places[i] = strtod(start, &text);
    if (text == start || !(fabs(places[i]) <= 1)) return false;
  }
  if (*text != '\0') return false;
  for (int i = 0; i < MOTORS; i++) setMotor(i, places[i]);
  return true;
}

char line[64];
unsigned length;
unsigned long obeyedAt, sightedAt;
bool powered;

void setup() {
  Serial.begin(115200);
  beginMotors();
}

void loop() {
  bool off = millis() - obeyedAt > 500;
  if (Serial.available()) {
    const char letter = Serial.read();
    if (letter == '@') length = 0;
    if (letter == '\n') {
      line[length] = '\0';
      length = 0;
      if (obey(line)) {
        obeyedAt = millis();
        powered = true;
        off = false;
      } else if (strcmp(line, "@off") == 0) off = true;
    } else if (length + 1 < sizeof line) line[length++] = letter;
  }
  if (off && powered) {
    letGo();
    powered = false;
  }
  if (millis() - sightedAt >= 10) {
    sightedAt = millis();
    sendSighting();
  }
  runMotors();
}
