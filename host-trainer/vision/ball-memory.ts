// A stored format: add to it, but do not change what a field means. It holds pictures, not the finder's own numbers.
import * as z from "zod";

/** How many of the ball's diameters the `surround` thumbnail is wide. */
export const SURROUND_DIAMETERS = 3;
export const MOST_LOOK_ALIKES = 16;
const MOST_PIXELS = 16384;

/** Red, green and blue for 16 by 16 pixels, row by row, in base64. */
const THUMBNAIL = z.string().regex(/^[A-Za-z0-9+/]{1024}$/, "must be 1024 characters of base64");
const SIZE = z.int().min(2).max(MOST_PIXELS);
const SHARE = z.number().min(0).max(1);
const PLACE = z.number().min(-MOST_PIXELS).max(MOST_PIXELS);

export const BALL_MEMORY = z
  .object({
    /** The size of the picture that it was taught on. Every place and radius is in that picture's pixels. */
    width: SIZE,
    height: SIZE,
    /** The circle that the click took. */
    ball: z.object({ x: PLACE, y: PLACE, radius: z.number().min(1) }),
    /** How well the ball stood out there, from 0 to 1. Without it, the ball is taken to be a plain one. */
    clarity: SHARE.optional(),
    /** The square around that circle, a wider square around it, and the whole picture. */
    thumbnails: z.object({ ball: THUMBNAIL, surround: THUMBNAIL, scene: THUMBNAIL }),
    /** Things that were in view together with the ball, and how well each passed for it, on the scale of `clarity`. */
    lookAlikes: z.array(z.object({ x: PLACE, y: PLACE, likeness: SHARE })).max(MOST_LOOK_ALIKES),
  })
  .refine(({ ball, width, height }) => ball.radius <= Math.min(width, height), {
    error: "the ball must fit in the picture",
    path: ["ball", "radius"],
  });

export type BallMemory = z.infer<typeof BALL_MEMORY>;
