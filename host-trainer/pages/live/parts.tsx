// Small pieces that all of the page uses.
import type { ComponentChildren, VNode } from "preact";

export const TABS = ["Check", "Set up", "Play", "Show", "Webcam"] as const;
export type Tab = (typeof TABS)[number];

/** A message, with what it quotes in backticks set as code. */
export function Words({ text }: { text: string }): VNode {
  return <>{text.split("`").map((part, i) => (i % 2 ? <code>{part}</code> : part))}</>;
}

export function Reason({ text }: { text: string | undefined }): VNode | null {
  return text ? (
    <p class="reason">
      <Words text={text} />
    </p>
  ) : null;
}

interface ButtonProps {
  id?: string;
  /** Its name for a screen reader, if what it shows is not enough. */
  label?: string;
  primary?: boolean;
  /** Disables it. */
  reason?: string;
  onClick: () => unknown;
  children: ComponentChildren;
}

export function Button({ id, label, primary, reason, onClick, children }: ButtonProps): VNode {
  return (
    <button
      id={id}
      class={primary ? "primary" : undefined}
      disabled={!!reason}
      title={reason ?? label}
      aria-label={label}
      onClick={onClick}
    >
      {children}
    </button>
  );
}

interface SliderProps {
  id: string;
  label: string;
  shown: string;
  range: readonly [least: number, most: number];
  step?: number;
  value: number;
  reason?: string;
  onInput: (value: number) => void;
  /** When it is let go. */
  onChange?: (value: number) => void;
}

export function Slider({
  id,
  label,
  shown,
  range,
  step,
  value,
  reason,
  onInput,
  onChange,
}: SliderProps): VNode {
  return (
    <label class="field" title={reason}>
      <span>{label}</span>
      <input
        id={id}
        type="range"
        min={range[0]}
        max={range[1]}
        step={step}
        value={value}
        disabled={!!reason}
        aria-valuetext={shown}
        onInput={({ currentTarget }) => onInput(currentTarget.valueAsNumber)}
        onChange={({ currentTarget }) => onChange?.(currentTarget.valueAsNumber)}
      />
      <output>{shown}</output>
    </label>
  );
}

export function Card({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** With a true minus sign, and none on a zero. */
export function fixed(value: number, digits = 0): string {
  return (Number(value.toFixed(digits)) + 0).toFixed(digits).replace("-", "−");
}

/** The largest of 1, 2 and 5 times a power of ten that is no more than `value`. */
export function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((factor) => factor * power <= value) ?? 1);
}
