import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { armsOf, sensorKind, speaksLines } from "../../../../shared/parts.js";
import { halfWidths, type Settings } from "../../../../shared/settings.js";
import { PRESET_WORDS } from "../../../files/rig-presets.js";
import type { Scene } from "../live.js";
import { Button, Card, fixed, Reason, Words } from "../parts.js";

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
        : `a camera (${sensor})`;
  return `${plate}, on ${armsOf(settings).length} ${motors}, with ${eye}.`;
}

/** Says what is wired to the rig, as `ballplate init` and an editor would. */
export function RigFileCard({ live, rig }: Scene): VNode {
  const { settings, rigFile, draft, hasStored, presets } = rig;
  const [edited, setEdited] = useState<string>();
  const [opened, setOpened] = useState(false);
  const [answer, setAnswer] = useState<{ tone: string; text: string }>();
  const text = edited ?? rigFile.text;
  const reason = live.reason("edit");
  const fail = (error: unknown): void => setAnswer({ tone: "bad", text: (error as Error).message });

  async function use(): Promise<void> {
    const { stored, notes } = (await live.request("/rig-file", { text })) as {
      stored: boolean;
      notes: string[];
    };
    setEdited(undefined);
    setOpened(false);
    setAnswer({
      tone: "good",
      text: `Saved ${rigFile.path}. ${stored ? "The rig has stored it, and is still calibrated." : "Check the parts, then calibrate."} ${notes.join(" ")}`,
    });
  }

  return (
    <Card title="Your rig">
      {settings && <p id="summary">{summary(settings)}</p>}
      {settings && !opened ? (
        <div class="row">
          <Button id="edit" onClick={() => setOpened(true)}>
            Edit the rig file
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
      ) : (
        <>
          <label class="field">
            <span>Start from</span>
            <select
              id="preset"
              onChange={({ currentTarget: { value: name } }) => {
                if (!name) setEdited(undefined);
                else live.request("/preset", { name }).then((file) => setEdited(file as string), fail);
              }}
            >
              <option value="">
                {rigFile.exists ? rigFile.path : settings ? "what the rig has" : "Choose the nearest rig…"}
              </option>
              {presets.map((name) => (
                <option value={name}>{PRESET_WORDS[name]}</option>
              ))}
            </select>
          </label>
          {text && <p>Make the plate's size and the other lines match your rig. Each is explained.</p>}
          {(text || edited !== undefined) && (
            <textarea
              id="rig-file"
              aria-label="The rig file"
              rows={12}
              wrap="off"
              spellcheck={false}
              value={text}
              onInput={({ currentTarget }) => setEdited(currentTarget.value)}
            />
          )}
          <div class="row">
            <Button
              id="use"
              primary
              reason={reason ?? (text ? undefined : "Choose a rig first.")}
              onClick={() => use().catch(fail)}
            >
              {rigFile.exists && text !== rigFile.text ? "Replace" : "Save"} {rigFile.path} and use it
            </Button>
            {settings && (
              <Button
                onClick={() => {
                  setOpened(false);
                  setEdited(undefined);
                }}
              >
                Cancel
              </Button>
            )}
          </div>
          <Reason text={reason} />
        </>
      )}
      {answer && (
        <p id="rig-file-answer" class={`notice ${answer.tone}`} role="status">
          <Words text={answer.text} />
        </p>
      )}
    </Card>
  );
}
