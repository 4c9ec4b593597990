import { FrameWriter, ID_AT, LENGTH_AT, PAYLOAD_AT, TYPE_AT } from "../../shared/link-frame.js";
import { REPLY, REQUESTS, RESULTS } from "../../shared/protocol.js";

export const floats = (...values) => new Uint8Array(Float32Array.from(values).buffer);

/** A request's bytes. */
export function requestFrame(request, id, payload = []) {
  const frame = new FrameWriter().begin(REQUESTS.indexOf(request), id).copy(Uint8Array.from(payload));
  return frame.bytes.slice(0, frame.finish());
}

/** The replies among a rig's bytes, each as its request, its ID and its result. */
export function repliesIn(bytes) {
  const replies = [];
  for (let rest = bytes; rest.length > 0; rest = rest.subarray(PAYLOAD_AT + rest[LENGTH_AT] + 4))
    if (rest[TYPE_AT] >= REPLY)
      replies.push([REQUESTS[rest[TYPE_AT] - REPLY], rest[ID_AT], RESULTS[rest[PAYLOAD_AT]]]);
  return replies;
}
