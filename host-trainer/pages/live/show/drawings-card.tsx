import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { type Drawing, drawingAt, lapSecondsOf, SHOW_LIMITS } from "../../../../shared/show.js";
import type { PreviewView } from "../../../monitor/events.js";
import { drawingName, oneLap } from "../../../procedures/show-rules.js";
import { Button, Card, fixed, Reason, Words } from "../parts.js";
import { line } from "../see/svg-line.js";
import { JobProgress } from "../tabs/job.js";
import type { ShowProps } from "./props.js";
import { durationWords } from "./words.js";

interface ConfirmProps {
  question: string;
  /** The label of the button that goes ahead. */
  yes: string;
  reason: string | undefined;
  onYes: () => unknown;
  onNo: () => void;
}

/** The harmless answer gets the keyboard. */
function Confirm({ question, yes, reason, onYes, onNo }: ConfirmProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.querySelector<HTMLElement>("#confirm-no")?.focus(), []);
  return (
    <div id="confirm" ref={box} class="notice warning" role="alert">
      {question}
      <div class="row">
        <Button id="confirm-yes" reason={reason} onClick={onYes}>
          {yes}
        </Button>
        <Button id="confirm-no" onClick={onNo}>
          Cancel
        </Button>
      </div>
    </div>
  );
}

function KeepForm({ live, stage, fresh, preview }: ShowProps & { preview: PreviewView }): VNode {
  const name = drawingName(fresh.name);
  const [asking, ask] = useState<{ run: boolean; name: string }>();
  const taken = stage.drawings.some((drawing) => drawing.name === name);
  const reason =
    live.reason("keep") ??
    (fresh.pending ? "The preview is being made." : fresh.name.trim() ? undefined : "Give it a name.");
  const runReason = reason ?? live.reason("track");
  function keep(run: boolean, replace: boolean): void {
    const mustAsk = taken && !replace;
    ask(mustAsk ? { run, name } : undefined);
    if (!mustAsk) void live.start("/drawing/keep", { id: preview.id, name, replace, run });
  }
  const [width, depth] = preview.size.map((metres) => fixed(1000 * metres));
  return (
    <>
      <p id="drawing-facts" class="value">
        It is {width} by {depth} mm, and a lap takes {durationWords(preview.lapSeconds)}.
      </p>
      {preview.notes.length > 0 && (
        <div id="drawing-notes" class="outcome notice warning">
          {preview.notes.map((note) => (
            <p>{note}</p>
          ))}
        </div>
      )}
      <label class="field">
        <span>Name</span>
        <input
          id="drawing-name"
          type="text"
          value={fresh.name}
          onInput={({ currentTarget }) => fresh.rename(currentTarget.value)}
        />
      </label>
      {fresh.name.trim() !== "" && name !== fresh.name.trim() && (
        <p class="hint">The rig will call it "{name}".</p>
      )}
      {asking?.name === name ? (
        <Confirm
          question={`The rig already has a drawing named "${name}". Replace it? That cannot be undone.`}
          yes={asking.run ? "Replace and run" : "Replace"}
          reason={asking.run ? runReason : reason}
          onYes={() => keep(asking.run, true)}
          onNo={() => ask(undefined)}
        />
      ) : (
        <div class="row">
          <Button id="keep-drawing" primary reason={reason} onClick={() => keep(false, false)}>
            Keep on the rig
          </Button>
          <Button id="keep-and-run" reason={runReason} onClick={() => keep(true, false)}>
            Keep and run
          </Button>
          <Button id="drop-drawing" onClick={fresh.clear}>
            Cancel
          </Button>
        </div>
      )}
    </>
  );
}

function Sources({ fresh }: Pick<ShowProps, "fresh">): VNode {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <>
      <div class="row">
        <Button id="choose-svg" onClick={() => picker.current?.click()}>
          Choose an SVG file
        </Button>
        <span class="hint">or drop one on this page</span>
        <input
          id="svg-file"
          ref={picker}
          type="file"
          accept=".svg,image/svg+xml"
          hidden
          onChange={({ currentTarget }) => {
            const file = currentTarget.files?.item(0);
            if (file) fresh.open(file);
            // The same file may be chosen again, after an edit.
            currentTarget.value = "";
          }}
        />
      </div>
      <label class="field">
        <span>Or a text</span>
        <textarea
          id="drawing-text"
          rows={Math.min(3, fresh.text.split("\n").length)}
          placeholder="Zoe 42"
          value={fresh.text}
          onInput={({ currentTarget }) => fresh.type(currentTarget.value)}
        />
      </label>
    </>
  );
}

function Thumbnail({ drawing }: { drawing: Drawing }): VNode {
  return useMemo(() => {
    const route = drawing.points.map((_, k) => drawingAt(drawing, k * drawing.interval));
    const half = 1000 * Math.max(0.001, ...route.flat().map(Math.abs));
    return (
      <svg class="thumbnail" viewBox={`${-half} ${-half} ${2 * half} ${2 * half}`} aria-hidden>
        <path d={`${line(route)}Z`} />
      </svg>
    );
  }, [drawing]);
}

function DrawingList({ live, stage, edit }: ShowProps): VNode {
  const [removing, askToRemove] = useState<string>();
  function remove(name: string): void {
    void live.start("/drawing/remove", { name }).then((done) => done && askToRemove(undefined));
  }
  const inShow = (name: string): boolean => stage.steps.some((step) => "path" in step && step.path === name);
  return (
    <ul id="drawings" class="items">
      {stage.drawings.map((drawing) => {
        const { name } = drawing;
        const numbers = edit.steps.flatMap((step, i) => ("path" in step && step.path === name ? i + 1 : []));
        return (
          <li key={name}>
            <Thumbnail drawing={drawing} />
            <div class="about">
              <strong>{name}</strong>{" "}
              <span class="hint">
                {durationWords(lapSecondsOf(drawing))} a lap
                {numbers.length > 0 &&
                  `, step${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")} of the show`}
              </span>
            </div>
            {removing === name ? (
              <Confirm
                question={`Remove "${name}" from the rig${inShow(name) ? ", and its steps from the show" : ""}? That cannot be undone.`}
                yes="Remove"
                reason={live.reason("keep")}
                onYes={() => remove(name)}
                onNo={() => askToRemove(undefined)}
              />
            ) : (
              <div class="row">
                <Button
                  label={`Run ${name}`}
                  reason={live.reason("perform")}
                  onClick={() => live.start("/run/list", { steps: [oneLap(name)] })}
                >
                  Run
                </Button>
                <Button
                  label={`Add to show: ${name}`}
                  reason={edit.full}
                  onClick={() => edit.add(oneLap(name))}
                >
                  Add to show
                </Button>
                <Button
                  label={`Remove ${name}`}
                  reason={live.reason("keep")}
                  onClick={() => askToRemove(name)}
                >
                  Remove
                </Button>
              </div>
            )}
          </li>
        );
      })}
    </ul>
  );
}

export function DrawingsCard(props: ShowProps): VNode {
  const { live, rig, stage, fresh } = props;
  const job = rig.job?.kind === "drawings" ? rig.job : undefined;
  const { length } = stage.drawings;
  return (
    <Card title="Drawings">
      <Sources fresh={fresh} />
      {fresh.pending && !fresh.preview && <progress aria-label="Making the preview" />}
      {fresh.problem && (
        <p id="drawing-problem" class="notice bad" role="alert">
          <Words text={fresh.problem} />
        </p>
      )}
      {fresh.preview && <KeepForm {...props} preview={fresh.preview} />}
      {job && !(fresh.preview && job.outcome?.tone === "good") && <JobProgress live={live} job={job} />}
      {!job?.running && <Reason text={live.reason("keep")} />}
      {length > 0 && (
        <>
          <h3>
            On the rig{" "}
            <span class="hint">
              {length} of {SHOW_LIMITS.drawings}
            </span>
          </h3>
          <DrawingList {...props} />
        </>
      )}
      <p class="hint">Keeping or removing a drawing turns the motors off.</p>
    </Card>
  );
}
