import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { HuskyLens } from "../../../firmware/drivers/huskylens.js";
import { Pixy2 } from "../../../firmware/drivers/pixy2.js";
import { TextCamera } from "../../../firmware/drivers/text-camera.js";
import { fakePort, fromHex, noiseWith, SEEDED, splits } from "../../support/streams.js";

const text = (line) => [...Buffer.from(line)];
const HUSKY_INFO = "55 AA 11 0A 29 01 00 01 00 05 00 00 00 00 00 4A";
const HUSKY_BLOCK = "55 AA 11 0A 2A 2C 01 C8 00 0A 00 14 00 01 00 58";

/** Feeds a driver until its port is empty. Each sighting is a pixel or "no-ball". */
function watch(Driver, bytes, sizes) {
  const port = fakePort(bytes, sizes);
  const Serial = function () {
    return port;
  };
  const camera = new Driver({ io: { Serial } });
  const sightings = [];
  for (let idle = 0; idle < 12; idle += Number(port.unread.length === 0)) {
    const sighting = camera.sample();
    if (sighting !== "nothing") sightings.push(sighting === "ball" ? [camera.column, camera.row] : sighting);
  }
  return { sightings, requests: port.written };
}

// The binary frames with a ball are the examples in the makers' protocol documents.
describe.each([
  {
    Driver: Pixy2,
    ball: [175, 193, 33, 14, 139, 2, 1, 0, 128, 0, 78, 0, 48, 0, 40, 0, 0, 0, 101, 255],
    pixel: [128, 78],
    none: fromHex("AF C1 21 00 00 00"),
    ignored: fromHex("AF C1 03 01 FE 00 FE"),
  },
  {
    Driver: HuskyLens,
    ball: fromHex(HUSKY_INFO + HUSKY_BLOCK),
    pixel: [300, 200],
    none: fromHex("55 AA 11 0A 29 00 00 01 00 06 00 00 00 00 00 4A"),
    ignored: fromHex("55 AA 11 00 3D 4D"),
  },
  {
    Driver: TextCamera,
    ball: text("$158.25,7\r\n"),
    pixel: [158.25, 7],
    none: text("$none\n"),
    ignored: text("ready\n"),
  },
])("$Driver.name", ({ Driver, ball, pixel, none, ignored }) => {
  test("tells a ball, no ball and a busy camera apart, in any split", () => {
    const property = fc.property(splits, (sizes) => {
      const seen = [ball, none, ignored].map((bytes) => watch(Driver, bytes, sizes).sightings);
      expect(seen).toEqual([[pixel], ["no-ball"], []]);
    });
    fc.assert(property, SEEDED);
  });

  test("recovers at the next good frame after any bytes, and after a cut frame", () => {
    const property = fc.property(noiseWith(ball), fc.nat(ball.length - 3), splits, (noise, cut, sizes) => {
      const { sightings } = watch(
        Driver,
        [...noise, ...none, ...ball.slice(0, cut), ...none, ...ball],
        sizes,
      );
      expect(sightings.at(-1)).toEqual(pixel);
    });
    fc.assert(property, SEEDED);
  });
});

test.each([
  [Pixy2, "AE C1 20 02 FF 01"],
  [HuskyLens, "55 AA 11 00 21 31"],
])("a polled camera that does not answer is asked again", (Driver, request) => {
  expect(watch(Driver, []).requests).toEqual(Array(3).fill(fromHex(request)));
});

test("a HuskyLens picture that is sent twice counts once, and a wrong sum not at all", () => {
  const reply = fromHex(HUSKY_INFO + HUSKY_BLOCK);
  expect(watch(HuskyLens, [...reply, ...reply], [32]).sightings).toEqual([[300, 200]]);
  expect(watch(HuskyLens, reply.with(21, 0x2d)).sightings).toEqual([]);
});

test.each(["12,34\n", "$12\n", "$12,\n", "$,3\n", "$1,2,3\n", "$1.2.3,4\n", "$12,3x\n", "$non\n", "$12,34"])(
  "the text line %j is no sighting",
  (line) => expect(watch(TextCamera, text(line)).sightings).toEqual([]),
);
