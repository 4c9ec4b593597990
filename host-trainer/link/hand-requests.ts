import type { Point } from "../../shared/corner-map.js";

/**
 * What the user's hand is asked to do: put the ball in the middle, take it off, push the plate down onto its rests,
 * or hold the ball on a mark, whose place is in m from the centre.
 */
export type HandRequest = "place" | "remove" | "rest" | { mark: Point };

const REQUEST_WORDS = {
  place: "Hold the ball still in the middle of the plate for a moment, then let go.",
  remove: "Take the ball off the plate.",
  rest: "The steppers must start from rest: if the plate has not sunk onto its rests, push it down now.",
};

/** Such as "the mark 50 mm left of the middle". */
export function markName([x, y]: Point): string {
  const [across, along] = [x, y].map((metres) => Math.round(1000 * Math.abs(metres)));
  const sideways = `the mark ${across} mm ${x < 0 ? "left" : "right"} of the middle`;
  const depthwise = `${along} mm ${y < 0 ? "toward" : "away from"} you`;
  if (x === 0)
    return y === 0
      ? "the middle mark"
      : `the mark ${along} mm ${y < 0 ? "in front of" : "behind"} the middle`;
  return y === 0 ? sideways : `${sideways} and ${depthwise}`;
}

export function handRequestWords(request: HandRequest): string {
  if (typeof request === "string") return REQUEST_WORDS[request];
  const [x, y] = request.mark;
  if (x === 0 && y === 0) return "Hold the ball still in the middle of the plate.";
  return `Hold the ball still on ${markName(request.mark)}.`;
}
