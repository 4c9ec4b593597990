class Servo {
  int pin = -1;

public:
  bool attached() const { return pin >= 0; }
  void attach(int to) { motors[pin = to] = 1500; }
  void writeMicroseconds(int pulse) { motors[pin] = pulse; }
  void detach() { motors[pin] = 0, pin = -1; }
};
