// The arguments of ByteStream's methods, checked against the array's length.
#pragma once

#include "xsmc.h"

// Valid until XS next allocates.
typedef struct {
  uint8_t *start;
  unsigned count;
} Bytes;

static inline Bytes bytesWithin(xsMachine *the, void *start, xsUnsignedValue length, int offset, int count) {
  if (offset < 0 || count < 0 || (unsigned)offset + count > length) xsRangeError("outside the array");
  return (Bytes){(uint8_t *)start + offset, count};
}

// For read(into, offset, count).
static inline Bytes bytesToRead(xsMachine *the) {
  int offset = xsmcToInteger(xsArg(1));
  int count = xsmcToInteger(xsArg(2));
  void *start;
  xsUnsignedValue length;
  xsmcGetBufferWritable(xsArg(0), &start, &length);
  return bytesWithin(the, start, length, offset, count);
}

// For write(bytes, count).
static inline Bytes bytesToWrite(xsMachine *the) {
  int count = xsmcToInteger(xsArg(1));
  void *start;
  xsUnsignedValue length;
  xsmcGetBufferReadable(xsArg(0), &start, &length);
  return bytesWithin(the, start, length, 0, count);
}
