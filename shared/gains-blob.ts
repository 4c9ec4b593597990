import { BlobReader, BlobWriter } from "./blob.js";
import type { FullGains } from "./full-gains.js";
import { AXES, type Axis, checkingGains, fullGainsOf, type Gains } from "./gains.js";
import { atOnce, type Sliced } from "./slices.js";

function* checked(gains: Gains): Sliced<Gains> {
  const problem = yield* checkingGains(gains);
  if (problem) throw new Error(problem);
  return gains;
}

function putFullGains(blob: BlobWriter, gains: FullGains): void {
  const { position, angle, command, drift, ahead, path, rest } = gains;
  blob.put("u8", command.length, Number(angle.length > 0), path.length, gains.frictionAhead, ...ahead);
  blob.put("f32", gains.pole, gains.driftPole, gains.friction, gains.delay);
  blob.put("f32", ...position, ...angle, ...command, ...drift, ...path, ...rest);
}

function takeFullGains(blob: BlobReader): FullGains {
  const [filters, hasAngle, pathGains, frictionAhead] = blob.takeMany("u8", 4);
  const ahead = blob.takeMany("u8", pathGains);
  const [pole, driftPole, friction, delay] = blob.takeMany("f32", 4);
  return {
    pole,
    position: blob.takeMany("f32", filters + 1),
    angle: blob.takeMany("f32", hasAngle ? filters + 1 : 0),
    command: blob.takeMany("f32", filters),
    driftPole,
    drift: blob.takeMany("f32", 3),
    ahead,
    path: blob.takeMany("f32", pathGains),
    rest: blob.takeMany("f32", 2),
    friction,
    frictionAhead,
    delay,
  };
}

function takeAxis(blob: BlobReader): Axis {
  const axis = AXES.at(blob.take("u8"));
  if (!axis) throw new Error("unknown axis");
  return axis;
}

/** The layout is in docs/protocol.md. */
export function encodeGains(gains: Gains): Uint8Array {
  const blob = new BlobWriter("gains");
  blob.put("f32", atOnce(checked(gains)).dt);
  AXES.forEach((axis, index) => {
    if (!gains.axes[axis]) return;
    const { state, history, reference, offset, horizon, beta, integral = 0 } = gains.axes[axis];
    blob.put("u8", index, history.length, reference.length, horizon);
    blob.put("f32", beta, offset, integral, ...state, ...history, ...reference);
  });
  if (AXES.some((axis) => fullGainsOf(gains, axis))) blob.extend();
  AXES.forEach((axis, index) => {
    const full = fullGainsOf(gains, axis);
    if (!full) return;
    blob.put("u8", index);
    putFullGains(blob, full);
  });
  return blob.finish();
}

/** Throws unless the blob is whole and the device has room for its gains. */
export function decodeGains(bytes: Uint8Array): Gains {
  return atOnce(decodingGains(bytes));
}

/** `decodeGains`, a law at a time. */
export function* decodingGains(bytes: Uint8Array): Sliced<Gains> {
  const blob = new BlobReader("gains", bytes);
  const gains: Gains = { dt: blob.take("f32"), axes: {} };
  while (!blob.done) {
    const axis = takeAxis(blob);
    const [historyLength, order, horizon] = blob.takeMany("u8", 3);
    const [beta, offset, integral] = blob.takeMany("f32", 3);
    gains.axes[axis] = {
      state: blob.takeMany("f32", 4),
      history: blob.takeMany("f32", historyLength),
      reference: blob.takeMany("f32", order),
      offset,
      horizon,
      beta,
      ...(integral === 0 ? {} : { integral }),
    };
    yield;
  }
  blob.openExtension();
  // The loop above ended at the body's end, which is no longer the blob's.
  while (!(blob.done as boolean)) {
    gains.law = { ...gains.law, [takeAxis(blob)]: takeFullGains(blob) };
    yield;
  }
  return yield* checked(gains);
}
