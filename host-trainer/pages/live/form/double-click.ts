const DOUBLE_CLICK_MS = 500;
let timer = 0;

/**
 * For the capture phase of clicks in a box whose buttons change its height. The second click of a double click presses no
 * button there. The box also keeps its height for a moment, or that click could land on a motor's slider below it.
 */
export function guardDoubleClick(event: MouseEvent): void {
  if (!(event.target as Element).closest("button")) return;
  if (event.detail > 1) event.stopPropagation();
  const box = event.currentTarget as HTMLElement;
  box.style.minHeight = `${box.offsetHeight}px`;
  clearTimeout(timer);
  timer = window.setTimeout(() => (box.style.minHeight = ""), DOUBLE_CLICK_MS);
}
