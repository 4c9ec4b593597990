// The program's entry, which the SDK leaves to the application. It stands in for a board's reset logic:
// the firmware runs in a child process, which is started again whenever it ends.
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include "terminal.h"
#include "watchdog.h"
#include "mc.xs.h"

#define RESTART_DELAY_US 100000

// XS calls this on a fatal error, such as full memory.
void fxAbort(xsMachine *the, int status) {
  fprintf(stderr, "XS stopped with status %d\n", status);
  _exit(1);
}

static void runFirmware(void) {
  xsMachine *machine = xsPrepareMachine(NULL, xsPreparation(), "ballplate", NULL, NULL);
  xsBeginHost(machine);
  xsTry {
    xsImportNow("firmware/main");
  }
  xsCatch {
    fprintf(stderr, "%s\n", xsmcToString(xsException));
  }
  xsEndHost(machine);
}

static bool enterFolder(const char *folder) {
  return (mkdir(folder, 0777) == 0 || errno == EEXIST) && chdir(folder) == 0;
}

int main(int argc, char *argv[]) {
  if (argc != 2 || argv[1][0] == '-') {
    fprintf(stderr, "Usage: %s FOLDER\nFOLDER gets the ports host, camera and plant, and preferences/.\n", argv[0]);
    return 2;
  }
  if (!enterFolder(argv[1]) || !openTerminals()) {
    fprintf(stderr, "Cannot make the ports in %s: %s\n", argv[1], strerror(errno));
    return 2;
  }
  printf("%s/host\n", argv[1]);
  fflush(stdout);

  pid_t parent = getpid();
  while (fork() != 0) {
    wait(NULL);
    watchdogFired = true;
    usleep(RESTART_DELAY_US);
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() == parent) runFirmware();
  return 1;
}
