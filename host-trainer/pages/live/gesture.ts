/** The two presses of a double click lie within this time and distance. */
const DOUBLE_CLICK = { ms: 500, pixels: 12 };

const isOnButton = ({ target }: Event): boolean =>
  target instanceof Element && target.closest("button") !== null;

/**
 * Follows the pointer or the key that was pressed last, until it is let go. A button or a slider acts when it is let
 * go, and a held key acts again and again, so each may act after a stop that came while it was down.
 */
export class Gesture {
  #held: { source: string; interrupted: boolean } | undefined;
  #buttonPress: PointerEvent | undefined;
  #isSecondClick = false;

  constructor() {
    addEventListener("pointerdown", (pointer) => this.#press(pointer), true);
    addEventListener(
      "click",
      (click) => {
        if (click.detail < 2 || !isOnButton(click)) return;
        this.#isSecondClick = true;
        setTimeout(() => (this.#isSecondClick = false));
      },
      true,
    );
    addEventListener("pointerup", () => this.#end("pointer"), true);
    addEventListener("pointercancel", () => this.#end("pointer"), true);
    addEventListener(
      "keydown",
      ({ key, code, repeat }) => {
        if (!repeat && key !== "Escape") this.#begin(code);
      },
      true,
    );
    addEventListener("keyup", ({ code }) => this.#end(code), true);
  }

  /** Whether what the user is doing now began before a stop, or was meant for a button that has gone. */
  get interrupted(): boolean {
    return this.#held?.interrupted === true;
  }

  /** Whether a button is getting a double click's second click. It need not be the button that got the first. */
  get isSecondClick(): boolean {
    return this.#isSecondClick;
  }

  interrupt(): void {
    if (this.#held) this.#held.interrupted = true;
  }

  /** A button's first click may bring the plate or a slider under the second, which must then start nothing. */
  #press(pointer: PointerEvent): void {
    const first = this.#buttonPress;
    this.#buttonPress = isOnButton(pointer) ? pointer : undefined;
    this.#begin("pointer");
    if (!first || this.#buttonPress || pointer.timeStamp - first.timeStamp > DOUBLE_CLICK.ms) return;
    if (Math.hypot(pointer.clientX - first.clientX, pointer.clientY - first.clientY) < DOUBLE_CLICK.pixels)
      this.interrupt();
  }

  #begin(source: string): void {
    this.#held = { source, interrupted: false };
  }

  #end(source: string): void {
    const held = this.#held;
    if (held?.source !== source) return;
    // The click or the change that letting go causes comes after this event.
    setTimeout(() => {
      if (this.#held === held) this.#held = undefined;
    });
  }
}
