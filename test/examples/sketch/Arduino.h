// As much of Arduino as examples/my_rig uses. Each line of standard input is a command: "MS PRESSED X Y TEXT" sends
// TEXT, with ~ for a line's end, and runs the sketch for MS with the panel so. It then prints each motor's state.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LOW, HIGH };
enum { INPUT, OUTPUT, INPUT_PULLUP };
enum { A0 = 14, A1, A2, A3 };

static unsigned long clockUs;
static int modes[20], levels[20], pressed, panel[2];
static long motors[20]; // by pin: a servo's pulse or 0, or a stepper's goal
static char incoming[200], *unread = incoming, sent[100], sending[100];

inline unsigned long millis() { return clockUs / 1000; }
inline unsigned long micros() { return clockUs; }
inline void delayMicroseconds(int us) { clockUs += us; }
inline void pinMode(int pin, int mode) { modes[pin] = mode; }
inline void digitalWrite(int pin, int level) { levels[pin] = level; }
inline bool drives(int pin, int level) { return modes[pin] == OUTPUT && levels[pin] == level; }

// The sheet from A0 to A2 is x, and that from A1 to A3 is y.
inline int digitalRead(int pin) { return pin == A1 && !(pressed && modes[A1] == INPUT_PULLUP && drives(A2, LOW)); }
inline int analogRead(int pin) {
  const int sheet = pin == A1 ? 0 : 1;
  const bool floats = modes[A1 - sheet] == INPUT && modes[A3 - sheet] == INPUT;
  return pressed && floats && drives(A0 + sheet, HIGH) && drives(A2 + sheet, LOW) ? panel[sheet] : 0;
}

struct Port {
  void begin(long baud) const { baud == 115200 ? (void)0 : abort(); }
  int available() const { return *unread; }
  int read() const { return *unread++ == '~' ? '\n' : unread[-1]; }
  void print(char letter) const { sprintf(sending + strlen(sending), "%c", letter); }
  void print(int number) const { sprintf(sending + strlen(sending), "%d", number); }
  void println(const char *text) const { strcpy(sent, strcat(sending, text)), *sending = 0; }
  void println(int number) const { print(number), println(""); }
};
const Port Serial = {};

void setup();
void loop();

int main() {
  setup();
  for (int ms; scanf("%d %d %d %d %199s", &ms, &pressed, panel, panel + 1, unread = incoming) == 5;) {
    for (const unsigned long end = clockUs + 1000 * ms; clockUs < end; clockUs += 50) loop();
    printf("%s %ld %ld %ld %ld %d\n", sent, motors[9], motors[10], motors[2], motors[3], drives(8, LOW));
  }
}
