import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { armsOf, sensorKind, speaksLines } from "../../../../shared/parts.js";
import { halfWidths, type Settings } from "../../../../shared/settings.js";
import { type Conflict, mergeLines } from "../../../files/merge-lines.js";
import { guardDoubleClick } from "../form/double-click.js";
import { Editor } from "../form/editor.js";
import { Conflicts, Mismatch } from "../form/notices.js";
import { readRigText } from "../form/reading.js";
import { useUnsaved } from "../form/unsaved.js";
import { choiceWords } from "../form/words.js";
import type { Scene } from "../live.js";
import { Button, Card, fixed, Reason, Words } from "../parts.js";

/** What came of a save. One that is `about` a text is shown only beside that text. */
interface Answer {
  tone: "good" | "bad";
  text: string;
  about?: string;
}

function summary(settings: Settings): string {
  const [width, depth] = halfWidths(settings).map((half) => fixed(2000 * half));
  const plate =
    settings["plate.shape"] === "round"
      ? `A round plate of ${width} mm`
      : `A plate of ${width} × ${depth} mm`;
  const kind = settings["motors.kind"];
  const motors = kind === "servo" || kind === "stepper" ? `${kind}s` : "current-driven motors";
  const sensor = sensorKind(settings);
  const eye =
    sensor === "touch"
      ? "a touch panel"
      : sensor === "host"
        ? `a camera${speaksLines(settings) ? "" : " on this computer"}`
        : choiceWords("camera.kind", sensor);
  return `${plate}, on ${armsOf(settings).length} ${motors}, with ${eye}.`;
}

function showProblem(): void {
  const field = document.querySelector<HTMLElement>('#rig-card [aria-invalid="true"], #rig-file-problem');
  field?.focus({ preventScroll: true });
  (document.querySelector(".wrong-line") ?? field)?.scrollIntoView({ block: "center" });
}

/** Says what is wired to the rig, and saves that as the rig file. */
export function RigFileCard({ live, rig }: Scene): VNode {
  const { settings, rigFile, draft, hasStored, presets, boardName } = rig;
  const { path, exists, unreadable } = rigFile;
  const [edit, keep] = useUnsaved(rigFile.id);
  const [opened, setOpened] = useState(false);
  const [saving, setSaving] = useState(false);
  const [answer, setAnswer] = useState<Answer>();
  const reason = live.reason("edit") ?? unreadable;

  const fileText = useMemo(() => rigFile.text.replace(/\r\n?/g, "\n"), [rigFile.text]);
  const merge = (winner: keyof Conflict): ReturnType<typeof mergeLines> =>
    edit && exists && !unreadable
      ? mergeLines({ base: edit.base, mine: edit.text, theirs: fileText }, winner)
      : { text: edit?.text ?? fileText, conflicts: [] };
  const { text, conflicts } = useMemo(() => merge("mine"), [edit, fileText, exists, unreadable]);
  const reading = useMemo(() => readRigText(text, boardName), [text, boardName]);
  const unsaved = text !== fileText;
  const editing = !settings || opened || unsaved;
  // The file has caught up with the edit, as when another tab has saved it.
  useEffect(() => {
    if (edit && !unsaved) keep(undefined);
  }, [edit, unsaved]);

  function change(changed: string): void {
    keep({ base: fileText, text: changed });
    setOpened(true);
    setAnswer(undefined);
  }

  function close(said?: Answer): void {
    keep(undefined);
    setOpened(false);
    setAnswer(said);
    if (document.getElementById("rig-card")) scrollTo(0, 0);
  }

  async function save(): Promise<Answer> {
    const asInFile = rigFile.text.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text;
    const request = { text: unsaved ? asInFile : rigFile.text, over: rigFile.version };
    const { stored, notes } = (await live.request("/rig-file", request)) as {
      stored: boolean;
      notes: string[];
    };
    const next = stored
      ? "The rig has stored it, and is still calibrated."
      : "Check the parts, then calibrate.";
    return { tone: "good", text: [`Saved ${path}.`, next, ...notes].join(" "), about: text };
  }

  function use(): void {
    if (reading.problem) {
      setAnswer({ tone: "bad", text: "Nothing was saved. Put right what is marked in red.", about: text });
      showProblem();
      return;
    }
    setOpened(editing);
    setSaving(true);
    void save()
      .then(close, (error: unknown) => setAnswer({ tone: "bad", text: (error as Error).message }))
      .finally(() => setSaving(false));
  }

  // The page is drawn again at every event from the rig, and none of that changes the editor.
  const editor = useMemo(
    () => <Editor text={text} reading={reading} presets={presets} unsaved={unsaved} onChange={change} />,
    [reading, presets.join(), fileText, rigFile.id],
  );
  const mismatch = settings && exists && !unreadable && !editing && (
    <Mismatch
      file={rigFile}
      reading={reading}
      inUse={settings}
      reason={saving ? "Wait a moment." : reason}
      onUse={use}
    />
  );

  return (
    <div id="rig-card" onClickCapture={guardDoubleClick}>
      <Card title="Your rig">
        {settings && <p id="summary">{summary(settings)}</p>}
        {mismatch}
        {!editing ? (
          <div class="row">
            <Button
              id="edit"
              onClick={() => {
                setOpened(true);
                setAnswer(undefined);
              }}
            >
              Change the rig
            </Button>
            {draft && hasStored && (
              <Button
                id="drop"
                reason={reason}
                onClick={() => live.ask("/rig-file/drop").then(() => setAnswer(undefined))}
              >
                Back to what the rig has stored
              </Button>
            )}
          </div>
        ) : conflicts.length > 0 ? (
          <Conflicts path={path} conflicts={conflicts} onChoose={(winner) => change(merge(winner).text)} />
        ) : (
          <>
            {edit && unsaved && exists && edit.base !== fileText && (
              <p id="merged" class="notice warning" role="status">
                {path} was changed outside this page. Those changes and yours are both below.
              </p>
            )}
            <fieldset disabled={saving}>
              {editor}
              <div class="row">
                <Button
                  id="use"
                  primary
                  reason={reason ?? (text.trim() ? undefined : "Choose a rig first.")}
                  onClick={use}
                >
                  {saving ? "Saving…" : `${exists && unsaved ? "Replace" : "Save"} ${path} and use it`}
                </Button>
                {(settings || unsaved) && (
                  <Button id="cancel" onClick={() => close()}>
                    {unsaved ? "Discard changes" : "Close"}
                  </Button>
                )}
              </div>
            </fieldset>
          </>
        )}
        <Reason text={editing ? reason : unreadable} />
        {answer && (answer.about ?? text) === text && conflicts.length === 0 && (
          <p id="rig-file-answer" class={`notice ${answer.tone}`} role="status">
            <Words text={answer.text} />
          </p>
        )}
      </Card>
    </div>
  );
}
