export interface Reading {
  text: string;
  /** A CSS colour, for the mark of the line that the reading is from. */
  colour?: string;
}

const GAP = 14;

/** A box of values beside the pointer, which stays within its figure. */
export class Tooltip {
  readonly #box = document.createElement("div");
  readonly #figure: HTMLElement;

  constructor(figure: HTMLElement) {
    this.#figure = figure;
    this.#box.className = "tooltip";
    this.hide();
    figure.append(this.#box);
  }

  /** `x` and `y` are in the window's coordinates. */
  show(x: number, y: number, readings: readonly Reading[]): void {
    const box = this.#box;
    box.replaceChildren(
      ...readings.map(({ text, colour }) => {
        const row = document.createElement("div");
        row.textContent = text;
        if (colour) row.style.borderLeft = `3px solid ${colour}`;
        return row;
      }),
    );
    box.hidden = false;
    const { left, top, width, height } = this.#figure.getBoundingClientRect();
    const roomOnRight = x - left + GAP + box.offsetWidth <= width;
    box.style.left = `${Math.max(0, x - left + (roomOnRight ? GAP : -GAP - box.offsetWidth))}px`;
    box.style.top = `${Math.max(0, Math.min(y - top + GAP, height - box.offsetHeight))}px`;
  }

  hide(): void {
    this.#box.hidden = true;
  }
}
