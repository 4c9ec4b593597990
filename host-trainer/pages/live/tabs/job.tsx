// A procedure's progress, its questions and its outcome.
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { JobView, ResultView, Trial } from "../../../monitor/events.js";
import type { Live } from "../live.js";
import { fixed, Words } from "../parts.js";

/** The corners come front left first and anticlockwise, and are shown as they lie. Hours stand round a clock. */
function placeOf(choice: number, count: number): Record<string, string> {
  const angle = count === 4 ? Math.PI * (1.25 - choice / 2) : (Math.PI * (choice + 1)) / 6;
  const [across, along] = count === 4 ? [38, 40] : [39, 39];
  return { left: `${50 + across * Math.sin(angle)}%`, top: `${50 - along * Math.cos(angle)}%` };
}

interface QuestionProps {
  live: Live;
  question: NonNullable<JobView["question"]>;
  /** What the user's hand is to do before the answer. */
  errand?: string;
}

function Question({ live, question, errand }: QuestionProps): VNode {
  const { id, text, hint, choices } = question;
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.scrollIntoView({ block: "nearest" }), [id]);
  const layout = choices.length === 1 ? "row" : choices.length === 4 ? "corners" : "clock";
  return (
    <div id="question" key={id} ref={box} class="notice warning" role="alert">
      {errand && <p id="errand">{errand}</p>}
      <strong>{text}</strong> {hint}
      <div class={layout}>
        {choices.map((label, choice) => (
          <button
            style={layout === "row" ? undefined : placeOf(choice, choices.length)}
            onClick={() => void live.start("/answer", { id, choice })}
          >
            {label}
          </button>
        ))}
      </div>
    </div>
  );
}

function Trials({ trials }: { trials: Trial[] }): VNode | null {
  if (trials.length === 0) return null;
  const worst = Math.max(...trials.map(({ error = 0 }) => error));
  return (
    <div id="trials">
      <p class="hint">Each trial's distance from the path, as the sensor sees it:</p>
      {trials.map(({ label, error, verdict }) => (
        <>
          <span>{label}</span>
          <i style={{ width: `${(100 * (error ?? 0)) / worst}%` }} />
          <span>
            {error !== undefined && `${fixed(1000 * error, 1)} mm, `}
            {verdict}
          </span>
        </>
      ))}
    </div>
  );
}

export function Outcome(props: {
  job: Pick<JobView, "outcome">;
  children?: ComponentChildren;
}): VNode | null {
  const { outcome } = props.job;
  return outcome ? (
    <div class={`outcome notice ${outcome.tone}`} role="status">
      <strong>{outcome.title}</strong>
      {outcome.lines.map((line) => (
        <p>
          <Words text={line} />
        </p>
      ))}
      {outcome.report && (
        <a href={outcome.report} target="_blank">
          Open the report
        </a>
      )}
      {props.children}
    </div>
  ) : null;
}

const TIME_WORDS = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** Results that have outlasted their jobs, with the newest one's trials. */
export function ResultList({ results }: { results: ResultView[] }): VNode {
  return (
    <>
      {results.map((outcome, i) => (
        <>
          <Outcome job={{ outcome }}>
            <time class="hint">{TIME_WORDS.format(outcome.at)}</time>
          </Outcome>
          {i === 0 && <Trials trials={outcome.trials} />}
        </>
      ))}
    </>
  );
}

export function JobProgress({ live, job }: { live: Live; job: JobView }): VNode {
  const { running, share, steps, errand, question, trials } = job;
  return (
    <>
      {running &&
        (share === undefined ? (
          <progress aria-label="Progress" />
        ) : (
          <progress aria-label="Progress" value={share} />
        ))}
      {running && (
        <ol class="steps">
          {steps.map((step) => (
            <li>
              <Words text={step} />
            </li>
          ))}
        </ol>
      )}
      {question && <Question live={live} question={question} errand={errand} />}
      <Outcome job={job} />
      <Trials trials={trials} />
    </>
  );
}
