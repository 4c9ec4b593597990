import type { VNode } from "preact";

interface Props {
  text: string;
  /** From 1. */
  wrongLine?: number;
  onInput: (text: string) => void;
}

/** The box lies over an unseen copy of its lines, which wrap as its own do, and which carry the numbers. */
export function TextBox({ text, wrongLine, onInput }: Props): VNode {
  return (
    <div class="text-box">
      <div>
        <div aria-hidden="true">
          {text.split("\n").map((line, i) => (
            <div data-line={i + 1} class={i + 1 === wrongLine ? "wrong-line" : undefined}>
              {line}
            </div>
          ))}
        </div>
        <textarea
          id="rig-file"
          aria-label="The rig file"
          aria-describedby="rig-file-problem"
          aria-invalid={wrongLine !== undefined}
          autocapitalize="off"
          spellcheck={false}
          value={text}
          onInput={({ currentTarget }) => onInput(currentTarget.value)}
        />
      </div>
    </div>
  );
}
