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

/** These have their own use for the arrow keys. */
const FIELDS = "input, select, textarea, [contenteditable]";

/** Moves the target on from a place. It never starts the motors. With no `play`, the keys scroll the page. */
export function useArrowKeys(play: Play | undefined, outline: Outline, from: Point | undefined): void {
  const handler = useRef<(key: KeyboardEvent) => void>(() => undefined);
  handler.current = (key) => {
    const direction = DIRECTIONS[key.key];
    const inField = key.target instanceof Element && key.target.matches(FIELDS);
    if (!play || !direction || inField || key.altKey || key.ctrlKey || key.metaKey) return;
    key.preventDefault();
    const [x, y] = play.target ?? from ?? [0, 0];
    const stride = STRIDE * Math.min(...outline.halfWidths);
    play.aim(inPlay(outline, x + stride * direction[0], y + stride * direction[1]), "key");
  };
  useEffect(() => {
    const onKey = (key: KeyboardEvent): void => handler.current(key);
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
}
