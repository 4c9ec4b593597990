import { BlobReader, BlobWriter } from "./blob.js";
import { AXES, type Gains, gainsProblem } from "./gains.js";

function checked(gains: Gains): Gains {
  const problem = gainsProblem(gains);
  if (problem) throw new Error(problem);
  return gains;
}

/** The layout is in docs/protocol.md. */
export function encodeGains(gains: Gains): Uint8Array {
  const blob = new BlobWriter("gains");
  blob.put("f32", checked(gains).dt);
  AXES.forEach((axis, index) => {
    if (!gains.axes[axis]) return;
    const { state, history, reference, offset, horizon, beta, integral = 0 } = gains.axes[axis];
    blob.put("u8", index, history.length, reference.length, horizon);
    blob.put("f32", beta, offset, integral, ...state, ...history, ...reference);
  });
  return blob.finish();
}

/** Throws unless the blob is whole and its gains fit the device. */
export function decodeGains(bytes: Uint8Array): Gains {
  const blob = new BlobReader("gains", bytes);
  const gains: Gains = { dt: blob.take("f32"), axes: {} };
  while (!blob.done) {
    const [index, historyLength, order, horizon] = blob.takeMany("u8", 4);
    const [beta, offset, integral] = blob.takeMany("f32", 3);
    if (index >= AXES.length) throw new Error("unknown axis");
    gains.axes[AXES[index]] = {
      state: blob.takeMany("f32", 4),
      history: blob.takeMany("f32", historyLength),
      reference: blob.takeMany("f32", order),
      offset,
      horizon,
      beta,
      ...(integral === 0 ? {} : { integral }),
    };
  }
  return checked(gains);
}
