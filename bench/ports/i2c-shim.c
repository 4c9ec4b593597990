// Preloaded into a program, it makes /dev/i2c-1 a bus whose devices are behind the socket in BALLPLATE_FAKE_I2C.
// A transfer goes there as its address, 'r' or 'w', a length and any bytes. The answer is 1 if it was acknowledged, and a byte.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#define I2C_SLAVE 0x0703

static int bus = -1;
static unsigned char address;

int open64(const char *path, int flags, ...) {
  struct sockaddr_un to = {.sun_family = AF_UNIX};
  va_list rest;
  va_start(rest, flags);
  const int mode = va_arg(rest, int);
  va_end(rest);
  if (strcmp(path, "/dev/i2c-1")) return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
  strncpy(to.sun_path, getenv("BALLPLATE_FAKE_I2C"), sizeof to.sun_path - 1);
  bus = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  return connect(bus, (struct sockaddr *)&to, sizeof to) ? (bus = -1) : bus;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  const unsigned long argument = va_arg(rest, unsigned long);
  va_end(rest);
  if (fd != bus || request != I2C_SLAVE) return syscall(SYS_ioctl, fd, request, argument);
  address = argument;
  return 0;
}

static ssize_t transfer(char kind, unsigned char *bytes, size_t count) {
  unsigned char message[258] = {address, kind, kind == 'w' ? count : 0}, answer[2] = {0};
  memcpy(message + 3, bytes, message[2]);
  send(bus, message, 3 + message[2], MSG_NOSIGNAL);
  while (recv(bus, answer, 2, MSG_WAITALL) < 0 && errno == EINTR) continue;
  if (!answer[0]) return errno = EREMOTEIO, -1;
  if (kind == 'r') *bytes = answer[1];
  return count;
}

ssize_t write(int fd, const void *bytes, size_t count) {
  return fd == bus ? transfer('w', (unsigned char *)bytes, count) : syscall(SYS_write, fd, bytes, count);
}

ssize_t read(int fd, void *bytes, size_t count) {
  return fd == bus ? transfer('r', bytes, count) : syscall(SYS_read, fd, bytes, count);
}
