class AccelStepper {
  int pin = 0;
  long goal = 0;

public:
  enum { DRIVER = 1 };
  AccelStepper(int = 4, int step = 2, int = 3, int = 4, int = 5, bool = true) : pin(step) {}
  void setMaxSpeed(float) {}
  void setAcceleration(float) {}
  void moveTo(long place) { goal = place; }
  void setCurrentPosition(long place) { goal = place; }
  void run() { motors[pin] = goal; }
};
