// The twins of shared/vectors.ts and shared/checksums.ts. A place outside an array is a RangeError.
#include "xsAll.h"

// A fused multiply-add would round differently.
#pragma GCC optimize("fp-contract=off")

// XS aligns an array's bytes to 4 only.
typedef double Double __attribute__((aligned(4)));

// Valid until XS next allocates.
typedef struct {
  Double *start;
  unsigned length;
} Vector;

static txSlot *argument(txMachine *the, int index) {
  if (index >= mxArgc) mxTypeError("too few arguments");
  return mxArgv(index);
}

static int integerArgument(txMachine *the, int index) {
  txSlot *slot = argument(the, index);
  return slot->kind == XS_INTEGER_KIND ? slot->value.integer : fxToInteger(the, slot);
}

// The SDK's own call for this takes arrays of bytes only. An array that was preloaded is in flash, and will not do.
static void *arrayArgument(txMachine *the, int index, unsigned itemBytes, unsigned *length) {
  txSlot *slot = argument(the, index);
  txSlot *array = slot->kind == XS_REFERENCE_KIND ? slot->value.reference->next : C_NULL;
  if (!array || array->kind != XS_TYPED_ARRAY_KIND || (unsigned)array->value.typedArray.dispatch->size != itemBytes) {
    mxTypeError("wrong kind of array");
  }
  txSlot *view = array->next, *buffer = view->next->value.reference->next;
  if (buffer->flag & XS_DONT_SET_FLAG) mxTypeError("read-only array");
  *length = fxGetDataViewSize(the, view, view->next) >> array->value.typedArray.dispatch->shift;
  return buffer->value.arrayBuffer.address + view->value.dataView.offset;
}

static Vector vectorArgument(txMachine *the, int index) {
  Vector vector;
  vector.start = arrayArgument(the, index, sizeof(Double), &vector.length);
  return vector;
}

static void within(txMachine *the, unsigned at, unsigned count, unsigned length) {
  if (at > length || count > length - at) mxRangeError("outside the array");
}

// The `count` values of an array from the place that the next argument names.
static Double *partArgument(txMachine *the, int index, int count) {
  int at = integerArgument(the, index + 1);
  Vector vector = vectorArgument(the, index);
  if (count > 0) within(the, at, count, vector.length);
  return vector.start + at;
}

static double dot(const Double *a, const Double *b, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

static void addScaled(Double *into, const Double *from, int count, double factor) {
  for (int i = 0; i < count; i++) into[i] += factor * from[i];
}

void xs_dot_at(txMachine *the) {
  int count = integerArgument(the, 4);
  fxNumber(the, mxResult, dot(partArgument(the, 0, count), partArgument(the, 2, count), count));
}

void xs_add_scaled(txMachine *the) {
  int count = integerArgument(the, 4);
  double factor = fxToNumber(the, argument(the, 5));
  addScaled(partArgument(the, 0, count), partArgument(the, 2, count), count, factor);
}

void xs_add_square(txMachine *the) {
  Vector triangle = vectorArgument(the, 0), vector = vectorArgument(the, 1);
  for (unsigned i = 0, at = 0; i < vector.length; at += ++i) {
    within(the, at, i + 1, triangle.length);
    addScaled(triangle.start + at, vector.start, i + 1, vector.start[i]);
  }
}

void xs_advance_chain(txMachine *the) {
  unsigned at = integerArgument(the, 2);
  int stride = integerArgument(the, 3), count = integerArgument(the, 4);
  double pole = fxToNumber(the, argument(the, 5)), input = fxToNumber(the, argument(the, 6)), fresh = 0;
  Vector into = vectorArgument(the, 0), from = vectorArgument(the, 1);
  unsigned length = into.length < from.length ? into.length : from.length;
  for (; count > 0; count--, at += stride) {
    within(the, at, 1, length);
    double own = from.start[at];
    fresh = into.start[at] = input + pole * (own - fresh);
    input = own;
  }
}

void xs_dot_ring(txMachine *the) {
  unsigned start = integerArgument(the, 3);
  Vector weights = vectorArgument(the, 0), ring = vectorArgument(the, 2);
  unsigned count;
  const uint32_t *offsets = arrayArgument(the, 1, sizeof *offsets, &count);
  within(the, 0, weights.length, count);
  double sum = 0;
  for (unsigned i = 0; i < weights.length; i++) {
    unsigned at = start + offsets[i];
    if (at >= ring.length) at -= ring.length;
    within(the, at, 1, ring.length);
    sum += weights.start[i] * ring.start[at];
  }
  fxNumber(the, mxResult, sum);
}

// The bytes that the arguments (bytes, start = 0, end = bytes.length) name.
static const uint8_t *rangeArguments(txMachine *the, int *count) {
  int start = mxArgc > 1 ? integerArgument(the, 1) : 0, end = mxArgc > 2 ? integerArgument(the, 2) : 0;
  unsigned length;
  const uint8_t *bytes = arrayArgument(the, 0, 1, &length);
  *count = (mxArgc > 2 ? end : (int)length) - start;
  if (*count > 0) within(the, start, *count, length);
  return bytes + start;
}

void xs_crc32(txMachine *the) {
  int count;
  uint32_t crc = ~(uint32_t)(mxArgc > 3 ? integerArgument(the, 3) : 0);
  const uint8_t *bytes = rangeArguments(the, &count);
  for (int i = 0; i < count; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
  }
  fxInteger(the, mxResult, (int32_t)~crc);
}

void xs_byte_sum(txMachine *the) {
  int count, sum = 0;
  const uint8_t *bytes = rangeArguments(the, &count);
  for (int i = 0; i < count; i++) sum += bytes[i];
  fxInteger(the, mxResult, sum);
}
