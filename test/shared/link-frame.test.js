import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameScanner } from "../../shared/frame-scanner.js";
import { FrameWriter, LENGTH_AT, LINK_FORMAT, PAYLOAD_AT } from "../../shared/link-frame.js";
import { fakePort, fromHex, noiseWith, SEEDED, splits } from "../support/streams.js";

function frameOf(payload, type = 6, id = 1) {
  const frame = new FrameWriter().begin(type, id).copy(Uint8Array.from(payload));
  return [...frame.bytes.subarray(0, frame.finish())];
}

function payloadsIn(bytes, sizes) {
  const scanner = new FrameScanner(LINK_FORMAT);
  const port = fakePort(bytes, sizes);
  const payloads = [];
  while (scanner.fill(port) > 0) {
    for (let at = scanner.next(); at >= 0; at = scanner.next()) {
      payloads.push([
        ...scanner.bytes.subarray(at + PAYLOAD_AT, at + PAYLOAD_AT + scanner.bytes[at + LENGTH_AT]),
      ]);
    }
  }
  expect(port.unread).toEqual([]);
  return payloads;
}

const payload = fc.array(fc.nat(255), { maxLength: 64, size: "max" });

test("a status request is the frame that the protocol's page shows", () => {
  expect(frameOf([], 0, 1)).toEqual(fromHex("BA 11 01 00 01 00 38 89 E3 80"));
});

test("every frame is found, in any split, whatever noise lies between", () => {
  const pieces = fc.array(fc.tuple(noiseWith([0xba, 0x11, 1, 64]), payload), { maxLength: 5 });
  const property = fc.property(pieces, splits, (pairs, sizes) => {
    const bytes = pairs.flatMap(([noise, sent]) => [...noise, ...frameOf(sent)]);
    expect(payloadsIn(bytes, sizes)).toEqual(pairs.map(([, sent]) => sent));
  });
  fc.assert(property, SEEDED);
});

test("a cut or damaged frame costs only itself", () => {
  const property = fc.property(
    payload,
    payload,
    fc.nat(),
    fc.boolean(),
    splits,
    (lost, kept, place, cut, sizes) => {
      const frame = frameOf(lost);
      const at = place % frame.length;
      const damaged = cut ? frame.slice(0, at) : frame.with(at, frame[at] ^ 0x10);
      expect(payloadsIn([...damaged, 0, ...frameOf(kept)], sizes)).toEqual([kept]);
    },
  );
  fc.assert(property, SEEDED);
});
