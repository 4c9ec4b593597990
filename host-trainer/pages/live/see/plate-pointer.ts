// The mouse and fingers on the plate's picture, whose units are mm with y downward.
import { useRef, useState } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import type { Outline } from "../../../../shared/outline.js";
import { inPlay, type Play } from "../play-state.js";

/** A finger may land this share of the half width outside the dotted line. Further out, it scrolls the page. */
const FINGER_SLACK = 0.08;

type On<Kind extends Event> = (event: Kind & { currentTarget: SVGSVGElement }) => void;

interface Handlers {
  onTouchStart: On<TouchEvent>;
  onPointerDown: On<PointerEvent>;
  onPointerMove: On<PointerEvent>;
  onPointerUp: On<PointerEvent>;
  onLostPointerCapture: On<PointerEvent>;
  onPointerLeave: On<PointerEvent>;
}

function placeOf(picture: SVGSVGElement, { clientX, clientY }: PointerEvent | Touch): Point {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM()?.inverse());
  return [x / 1000, -y / 1000];
}

/** Gives where the pointer is, in m, and the picture's handlers. Only a press that begins on the plate steers or draws. */
export function usePlatePointer(play: Play | undefined, outline: Outline): [Point | undefined, Handlers] {
  const [hover, setHover] = useState<Point>();
  const held = useRef<{ id: number; draws: boolean }>(undefined);
  const halfWidth = Math.min(...outline.halfWidths);
  const takesFinger = (place: Point): boolean => outline.radial(...place) < outline.playReach + FINGER_SLACK;
  const handlers: Handlers = {
    onTouchStart(touch) {
      const place = placeOf(touch.currentTarget, touch.changedTouches[0]);
      if (play && touch.cancelable && takesFinger(place)) touch.preventDefault();
    },
    onPointerDown(pointer) {
      const { isPrimary, button, pointerType, pointerId, currentTarget } = pointer;
      const place = placeOf(currentTarget, pointer);
      const isOnPlate = pointerType === "mouse" ? outline.outward(...place) <= 1 : takesFinger(place);
      if (!play || !isPrimary || button !== 0 || !isOnPlate) return;
      currentTarget.setPointerCapture(pointerId);
      held.current = { id: pointerId, draws: play.drawing.isOpen };
      setHover(place);
      if (held.current.draws) play.drawing.begin(inPlay(outline, ...place));
      else play.aim(inPlay(outline, ...place), "press");
    },
    onPointerMove(pointer) {
      if (!pointer.isPrimary) return;
      const place = placeOf(pointer.currentTarget, pointer);
      setHover(place);
      if (held.current?.id !== pointer.pointerId) return;
      if (held.current.draws) play?.drawing.extend(inPlay(outline, ...place), halfWidth);
      else play?.aim(inPlay(outline, ...place), "drag");
    },
    onPointerUp({ pointerId }) {
      if (held.current?.id === pointerId) play?.drawing.finish(halfWidth);
    },
    onLostPointerCapture({ pointerId }) {
      if (held.current?.id !== pointerId) return;
      held.current = undefined;
      play?.drawing.abandon();
    },
    onPointerLeave: () => setHover(undefined),
  };
  return [hover, handlers];
}
