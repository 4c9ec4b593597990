// The master ends of the pseudo-terminals. The SDK's Serial can only open the other end.
#define _GNU_SOURCE
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>
#include "../bytes.h"
#include "terminal.h"

typedef struct {
  const char *name;
  int master;
  bool attached;
  // What the kernel has not taken yet, so that a write is never cut in two.
  uint8_t queue[4096];
  unsigned queued;
} Terminal;

static Terminal terminals[] = {{"host"}, {"camera"}, {"plant"}};
#define END (terminals + sizeof terminals / sizeof *terminals)

// Makes the other end raw and empty. Having been closed, it shows as hung up until somebody opens it.
static bool resetSlave(Terminal *terminal) {
  struct termios settings;
  int slave = open(ptsname(terminal->master), O_RDWR | O_NOCTTY);
  if (slave < 0) return false;
  tcgetattr(slave, &settings);
  cfmakeraw(&settings);
  tcsetattr(slave, TCSANOW, &settings);
  tcflush(slave, TCIFLUSH);
  close(slave);
  terminal->queued = 0;
  return true;
}

static bool openTerminal(Terminal *terminal) {
  struct stat former;
  terminal->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (terminal->master < 0 || unlockpt(terminal->master) != 0 || !resetSlave(terminal)) return false;
  if (lstat(terminal->name, &former) == 0 && S_ISLNK(former.st_mode)) unlink(terminal->name);
  return symlink(ptsname(terminal->master), terminal->name) == 0;
}

bool openTerminals(void) {
  for (Terminal *terminal = terminals; terminal < END; terminal++) {
    if (!openTerminal(terminal)) return false;
  }
  return true;
}

// Sends what is queued. Waits up to `timeoutMs` for bytes, unless nobody is at the other end.
static void serve(Terminal *terminal, int timeoutMs) {
  struct pollfd request = {terminal->master, POLLIN};
  poll(&request, 1, timeoutMs);
  bool attached = !(request.revents & POLLHUP);
  if (terminal->attached && !attached) resetSlave(terminal);
  terminal->attached = attached;

  ssize_t sent = terminal->queued ? write(terminal->master, terminal->queue, terminal->queued) : 0;
  if (sent <= 0) return;
  terminal->queued -= sent;
  memmove(terminal->queue, terminal->queue + sent, terminal->queued);
}

// The terminals last as long as the program.
void xs_terminal_destructor(void *data) {}

void xs_terminal_open(xsMachine *the) {
  for (Terminal *terminal = terminals; terminal < END; terminal++) {
    if (strcmp(terminal->name, xsmcToString(xsArg(0))) == 0) xsmcSetHostData(xsThis, terminal);
  }
}

void xs_terminal_wait(xsMachine *the) {
  Terminal *terminal = xsmcGetHostData(xsThis);
  serve(terminal, xsmcToInteger(xsArg(0)));
  xsmcSetBoolean(xsResult, terminal->attached);
}

void xs_terminal_read(xsMachine *the) {
  Terminal *terminal = xsmcGetHostData(xsThis);
  Bytes into = bytesToRead(the);
  serve(terminal, 0);
  ssize_t count = read(terminal->master, into.start, into.count);
  xsmcSetInteger(xsResult, count > 0 ? count : 0);
}

void xs_terminal_write(xsMachine *the) {
  Terminal *terminal = xsmcGetHostData(xsThis);
  Bytes from = bytesToWrite(the);
  serve(terminal, 0);
  if (!terminal->attached || from.count > sizeof terminal->queue - terminal->queued) return;
  memcpy(terminal->queue + terminal->queued, from.start, from.count);
  terminal->queued += from.count;
  serve(terminal, 0);
}
