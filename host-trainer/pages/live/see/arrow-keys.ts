import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Point } from "../../../../shared/corner-map.js";
import type { Outline } from "../../../../shared/outline.js";
import { inPlay, type Play } from "../play-state.js";

/** A key moves the target by this share of the half width. */
const STRIDE = 0.1;
const DIRECTIONS: Record<string, Point | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** Moves the target. With no target yet, the keys scroll the page unless the plate has the focus. */
export function useArrowKeys(
  play: Play | undefined,
  outline: Outline,
  ball: Point | undefined,
  plate: RefObject<SVGSVGElement | null>,
): void {
  const handler = useRef<(key: KeyboardEvent) => void>(() => undefined);
  handler.current = (key) => {
    const direction = DIRECTIONS[key.key];
    const inField = key.target instanceof Element && key.target.matches("input, select, textarea");
    if (!play || !direction || inField || key.altKey || key.ctrlKey || key.metaKey) return;
    if (!play.target && key.target !== plate.current) return;
    key.preventDefault();
    const [x, y] = play.target ?? ball ?? [0, 0];
    const stride = STRIDE * Math.min(...outline.halfWidths);
    play.aim(inPlay(outline, x + stride * direction[0], y + stride * direction[1]), !key.repeat);
  };
  useEffect(() => {
    const onKey = (key: KeyboardEvent): void => handler.current(key);
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
}
