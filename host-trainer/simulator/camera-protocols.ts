import type { Point } from "../../shared/corner-map.js";
import type { Settings } from "../../shared/settings.js";
import { sum } from "../learning/numerics/vectors.js";

export interface CameraFrame {
  number: number;
  /** Missing when the camera sees no ball. */
  pixel: Point | undefined;
}

/** The camera's side of a protocol. One with no `request` sends each picture unasked. */
export interface CameraProtocol {
  request?: readonly number[];
  /** `fresh` is false if this picture has been sent before. */
  encode(picture: CameraFrame, fresh: boolean): number[];
}

const words = (...values: number[]): number[] =>
  values.flatMap((value) => [Math.round(value) & 255, (Math.round(value) >> 8) & 255]);

function pixyFrame(type: number, payload: number[]): number[] {
  return [0xaf, 0xc1, type, payload.length, ...words(sum(payload)), ...payload];
}

function huskyFrame(command: number, data: number[]): number[] {
  const frame = [0x55, 0xaa, 0x11, data.length, command, ...data];
  return [...frame, sum(frame) & 255];
}

/** A frame of the colour recognition algorithm. */
function husky2Frame(command: number, data: number[]): number[] {
  const frame = [0x55, 0xaa, command, 4, data.length, ...data];
  return [...frame, sum(frame) & 255];
}

/** The first Pixy's mark of a new picture, and one block. */
function pixyPicture(pixel: Point): number[] {
  const block = [1, ...pixel, 12, 12].map((value) => Math.max(0, Math.round(value)));
  return words(0xaa55, 0xaa55, sum(block), ...block);
}

const TEXT: CameraProtocol = {
  encode: ({ pixel }) => [
    ...new TextEncoder().encode(`$${pixel?.map((value) => value.toFixed(1)).join(",") ?? "none"}\n`),
  ],
};

export const CAMERA_PROTOCOLS: Record<Settings["camera.kind"], CameraProtocol> = {
  text: TEXT,
  host: TEXT,
  pixy: {
    encode: ({ pixel }) => [0, 0, ...(pixel ? pixyPicture(pixel) : [])],
  },
  pixy2: {
    request: [0xae, 0xc1, 0x20, 0x02, 0xff, 0x01],
    encode: ({ pixel }, fresh) =>
      fresh
        ? pixyFrame(0x21, pixel ? [...words(1, ...pixel, 12, 12, 0), 1, 255] : [])
        : pixyFrame(0x03, [0xfe]),
  },
  huskylens: {
    request: [0x55, 0xaa, 0x11, 0x00, 0x24, 0x34],
    encode: ({ pixel, number }) => [
      ...huskyFrame(0x29, words(pixel ? 1 : 0, 1, number, 0, 0)),
      ...(pixel ? huskyFrame(0x2a, words(...pixel, 12, 12, 1)) : []),
    ],
  },
  // A camera that has had its handshake, and speaks version 0.4.
  huskylens2: {
    request: [0x55, 0xaa, 0x01, 0x00, 0x00, 0x00],
    encode: ({ pixel }) => [
      ...husky2Frame(0x1b, [1, 0, ...words(...Array<number>(4).fill(pixel ? 1 : 0), 0, 0)]),
      ...(pixel ? husky2Frame(0x1c, [1, 4, ...words(...pixel, 12, 12, 0, 0), 0, 0]) : []),
    ],
  },
};
