import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { HuskyLens } from "../../../firmware/drivers/huskylens.js";
import { HuskyLens2 } from "../../../firmware/drivers/huskylens2.js";
import { Pixy } from "../../../firmware/drivers/pixy.js";
import { Pixy2 } from "../../../firmware/drivers/pixy2.js";
import { TextCamera } from "../../../firmware/drivers/text-camera.js";
import { CAMERA_PROTOCOLS } from "../../../host-trainer/simulator/camera-protocols.js";
import { fakePort, fromHex, noiseWith, SEEDED, splits } from "../../support/streams.js";

const text = (line) => [...Buffer.from(line)];
const HUSKY_INFO = "55 AA 11 0A 29 01 00 01 00 05 00 00 00 00 00 4A";
const HUSKY_BLOCK = "55 AA 11 0A 2A 2C 01 C8 00 0A 00 14 00 01 00 58";

// Computed from the tables in DFRobot's HuskyLens2_Protocol.md, not captured. The ball is at (400, 300).
const HUSKY2 = {
  poll: fromHex("55 AA 01 00 00 00"),
  knock: fromHex("55 AA 00 00 0E 00 00 00 00 00 00 00 00 00 00 00 00 00 00 0D"),
  oldKnock: fromHex("55 AA 00 00 0A 00 00 00 00 00 00 00 00 00 00 09"),
  done: fromHex("55 AA 1A 00 0A 00 00 00 00 00 00 00 00 00 00 23"),
  refused: fromHex("55 AA 1A 00 0A 00 01 00 00 00 00 00 00 00 00 24"),
  none: fromHex("55 AA 1B 04 0E 01 00 00 00 00 00 00 00 00 00 00 00 00 00 2D"),
  ball: fromHex(`55 AA 1B 04 0E 01 00 01 00 01 00 01 00 01 00 00 00 00 00 31
                 55 AA 1C 04 14 01 04 90 01 2C 01 18 00 16 00 00 00 80 3F 04 62 61 6C 6C 00 82`),
  // Before version 0.4, the data's fixed part is 10 bytes.
  oldBall: fromHex(`55 AA 1B 04 0A 01 00 01 00 01 00 01 00 01 00 2D
                    55 AA 1C 04 0A 01 00 90 01 2C 01 18 00 16 00 16`),
};

// Computed from Uart::update, Blobs::getBlock and Blobs::getCCBlock in charmedlabs/pixy, not captured.
const PIXY = {
  empty: fromHex("00 00"),
  ball: fromHex("00 00 55 AA 55 AA A8 01 01 00 2C 01 64 00 0C 00 0B 00"), // (300, 100)
  speck: fromHex("55 AA 34 00 01 00 14 00 15 00 05 00 05 00"),
  colourCode: fromHex("56 AA 64 00 0A 00 1E 00 28 00 0A 00 0A 00 00 00"),
};

function open(Driver, port) {
  const Serial = function () {
    return port;
  };
  return new Driver({ io: { Serial } });
}

/** Gives a driver one list of bytes a tick, and returns what it saw in each. */
function tickBy(Driver, arrivals) {
  const port = fakePort([]);
  const camera = open(Driver, port);
  return arrivals.map((bytes) => {
    port.unread.push(...bytes);
    const sighting = camera.sample();
    return sighting === "ball" ? [camera.column, camera.row] : sighting;
  });
}

/** Feeds a driver until its port is empty. Each sighting is a pixel or "no-ball". */
function watch(Driver, bytes, sizes) {
  const port = fakePort(bytes, sizes);
  const camera = open(Driver, port);
  const sightings = [];
  for (let idle = 0; idle < 12; idle += Number(port.unread.length === 0)) {
    const sighting = camera.sample();
    if (sighting !== "nothing") sightings.push(sighting === "ball" ? [camera.column, camera.row] : sighting);
  }
  return { sightings, requests: port.written };
}

// The Pixy2's and the first HuskyLens's frames with a ball are the examples in the makers' protocol documents.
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
  { Driver: HuskyLens2, ball: HUSKY2.ball, pixel: [400, 300], none: HUSKY2.none, ignored: HUSKY2.done },
  {
    Driver: Pixy,
    ball: PIXY.ball,
    pixel: [300, 100],
    none: [...PIXY.empty, ...PIXY.empty, ...PIXY.empty],
    ignored: PIXY.speck,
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
  [HuskyLens, "55 AA 11 00 24 34"],
])("a polled camera that does not answer is asked again", (Driver, request) => {
  expect(watch(Driver, []).requests).toEqual(Array(3).fill(fromHex(request)));
});

test("a HuskyLens picture that is sent twice counts once, and a wrong sum not at all", () => {
  const reply = fromHex(HUSKY_INFO + HUSKY_BLOCK);
  expect(watch(HuskyLens, [...reply, ...reply], [32]).sightings).toEqual([[300, 200]]);
  expect(watch(HuskyLens, reply.with(21, 0x2d)).sightings).toEqual([]);
});

test("a HuskyLens that stalls gives no old picture, and one that does not count its pictures still works", () => {
  const picture = (number) => {
    const info = fromHex(HUSKY_INFO)
      .with(9, number)
      .with(15, 0x45 + number);
    return [...info, ...fromHex(HUSKY_BLOCK)];
  };
  const seen = (numbers) =>
    tickBy(HuskyLens, numbers.map(picture)).filter((sighting) => sighting !== "nothing");
  expect(seen([1, 2, ...Array(30).fill(3), 4])).toHaveLength(4);
  expect(seen(Array(30).fill(3))).toHaveLength(6);
});

describe("HuskyLens 2", () => {
  const frame = (command, id, ...words) => {
    const data = [id, 0, ...words.flatMap((word) => [word & 255, word >> 8])];
    const bytes = [0x55, 0xaa, command, 4, data.length, ...data];
    return [...bytes, bytes.reduce((sum, byte) => sum + byte) & 255];
  };
  /** Each block is an ID, a column, a row and a size. */
  const answer = (...blocks) => {
    const learned = blocks.filter(([id]) => id > 0).length;
    return [
      ...frame(0x1b, 1, blocks.length, learned, blocks.length, learned),
      ...blocks.flatMap(([id, column, row, size]) => frame(0x1c, id, column, row, size, size)),
    ];
  };

  describe.each([
    ["0.4", HUSKY2.knock, HUSKY2.ball],
    ["0.2", HUSKY2.oldKnock, HUSKY2.oldBall],
  ])("with protocol %s", (_, knock, ball) => {
    test.each([
      ["ignores", []],
      ["refuses", HUSKY2.refused],
    ])("is greeted at the start and after a restart, if it %s all else until then", (_, rebuff) => {
      const port = fakePort([]);
      const camera = open(HuskyLens2, port);
      for (let start = 0; start < 2; start++) {
        let greeted = false;
        let seen = false;
        for (let tick = 0; tick < 80; tick++) {
          seen = (camera.sample() === "ball" && greeted) || seen;
          for (const request of port.written.splice(0).map(String)) {
            greeted ||= request === String(knock);
            if (request === String(knock)) port.unread.push(...HUSKY2.done);
            else port.unread.push(...(greeted && request === String(HUSKY2.poll) ? ball : rebuff));
          }
        }
        expect([seen, camera.column, camera.row]).toEqual([true, 400, 300]);
      }
    });
  });

  test("is not greeted again for one lost answer", () => {
    const { requests } = watch(HuskyLens2, HUSKY2.ball);
    expect(requests).toEqual(Array(3).fill(HUSKY2.poll));
  });

  test("gives the largest block that was learned, and no ball if none was", () => {
    const unlearned = [0, 320, 240, 90];
    const crowd = answer([1, 10, 20, 5], unlearned, [2, 500, 400, 30], [1, 30, 40, 8]);
    expect(tickBy(HuskyLens2, [crowd, answer(unlearned)])).toEqual([[500, 400], "no-ball"]);
  });

  test("counts a picture once however often it is asked, and still reports a ball at rest", () => {
    const columns = [100, 100, 100, 103, 103, 103, ...Array(15).fill(106)];
    const seen = tickBy(
      HuskyLens2,
      columns.map((column) => answer([1, column, 50, 20])),
    );
    const ticks = seen.flatMap((sighting, tick) => (sighting === "nothing" ? [] : [tick]));
    expect(ticks).toEqual([0, 3, 6, 13, 20]);
    expect(ticks.map((tick) => seen[tick][0])).toEqual([100, 103, 106, 106, 106]);
  });

  test("drops an answer with a wrong sum, and takes the next", () => {
    expect(tickBy(HuskyLens2, [HUSKY2.ball.with(27, 0x91), HUSKY2.ball])).toEqual(["nothing", [400, 300]]);
  });
});

describe("the first Pixy", () => {
  const { empty, ball, speck, colourCode } = PIXY;
  const BALL = [300, 100];

  test("is sent nothing, since it would take some bytes for servo commands", () => {
    expect(watch(Pixy, ball).requests).toEqual([]);
  });

  test("tells empty pictures, one by one, from a line that has gone quiet", () => {
    expect(tickBy(Pixy, [ball, empty, empty, empty, [], empty, [], [], ball])).toEqual([
      ...[BALL, "nothing", "nothing", "no-ball", "nothing", "no-ball", "nothing", "nothing", BALL],
    ]);
  });

  test("gives only the first block of a picture, and takes no zeros in a block for an empty one", () => {
    const picture = [...ball, ...speck, ...colourCode];
    const byteByByte = [...picture, ...picture].map((byte) => [byte]);
    expect(tickBy(Pixy, byteByByte).filter((sighting) => sighting !== "nothing")).toEqual([BALL, BALL]);
  });

  test("keeps up with a full line, where pictures follow each other with no zeros", () => {
    const picture = [...ball.slice(2), ...Array(15).fill(speck).flat()];
    const ticks = Array(20).fill([picture, []]).flat();
    expect(tickBy(Pixy, ticks)).toEqual(Array(20).fill([BALL, "nothing"]).flat());
  });

  test("drops a block with a wrong sum, and a cut one that empty pictures complete", () => {
    expect(tickBy(Pixy, [ball.with(10, 0x2d)])).toEqual(["nothing"]);
    expect(watch(Pixy, [...ball.slice(0, 6), ...Array(12).fill(0)]).sightings).toEqual(["no-ball"]);
  });
});

test.each([
  ["text", TextCamera],
  ["host", TextCamera],
  ["pixy", Pixy],
  ["pixy2", Pixy2],
  ["huskylens", HuskyLens],
  ["huskylens2", HuskyLens2],
])("the simulated %s camera and its driver understand each other", (kind, Driver) => {
  const { encode, request } = CAMERA_PROTOCOLS[kind];
  const pixels = [[290, 7], undefined, undefined, undefined, [0, 199]];
  const pictures = pixels.map((pixel, number) => encode({ pixel, number }, true));
  const seen = tickBy(Driver, pictures);
  expect([seen[0], seen.includes("no-ball"), seen[4]]).toEqual([pixels[0], true, pixels[4]]);
  expect(watch(Driver, []).requests.at(-1)).toEqual(request);
});

test.each(["12,34\n", "$12\n", "$12,\n", "$,3\n", "$1,2,3\n", "$1.2.3,4\n", "$12,3x\n", "$non\n", "$12,34"])(
  "the text line %j is no sighting",
  (line) => expect(watch(TextCamera, text(line)).sightings).toEqual([]),
);
