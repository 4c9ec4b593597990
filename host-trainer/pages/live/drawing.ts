import { useState } from "preact/hooks";
import type { Point } from "../../../shared/corner-map.js";

/** As shares of the plate's half width: how far apart a stroke's points lie, and how far it must get from its start. */
const GRAIN = 0.01;
const LEAST_REACH = 0.15;
const MAX_POINTS = 4000;

/** In m. */
type Stroke = readonly Point[];

/** A path that is being drawn. Each stroke takes the place of the one before, which Undo brings back. */
export interface Drawing {
  isOpen: boolean;
  /** The stroke that counts. */
  stroke: Stroke | undefined;
  /** The one that is under way. */
  trace: Stroke | undefined;
  /** Whether the last try was too small to count. */
  twitched: boolean;
  setOpen: (open: boolean) => void;
  begin: (place: Point) => void;
  extend: (place: Point, halfWidth: number) => void;
  finish: (halfWidth: number) => void;
  /** Drops the stroke that is under way. */
  abandon: () => void;
  undo: () => void;
  cancel: () => void;
}

interface State extends Pick<Drawing, "isOpen" | "trace" | "twitched"> {
  strokes: readonly Stroke[];
}

const CLOSED: State = { isOpen: false, strokes: [], trace: undefined, twitched: false };
const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function useDrawing(): Drawing {
  const [{ strokes, ...state }, setState] = useState(CLOSED);
  // Several pointer events may come before the page is drawn again.
  const change = (make: (now: State) => Partial<State>): void =>
    setState((now) => ({ ...now, ...make(now) }));
  return {
    ...state,
    stroke: strokes.at(-1),
    setOpen: (isOpen) => change(() => ({ isOpen, trace: undefined, twitched: false })),
    begin: (place) => change(() => ({ trace: [place], twitched: false })),
    extend: (place, halfWidth) =>
      change(({ trace }) =>
        trace && trace.length < MAX_POINTS && distance(place, trace[trace.length - 1]) > GRAIN * halfWidth
          ? { trace: [...trace, place] }
          : {},
      ),
    finish: (halfWidth) =>
      change(({ trace, strokes }) => {
        if (!trace) return {};
        const counts = trace.some((place) => distance(place, trace[0]) >= LEAST_REACH * halfWidth);
        return { trace: undefined, twitched: !counts, strokes: counts ? [...strokes, trace] : strokes };
      }),
    abandon: () => change(() => ({ trace: undefined })),
    undo: () => change(({ strokes }) => ({ strokes: strokes.slice(0, -1), twitched: false })),
    cancel: () => setState(CLOSED),
  };
}
