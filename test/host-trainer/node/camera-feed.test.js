import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { CameraFeed } from "../../../host-trainer/node/camera-feed.js";
import { namedSource, servedPipeSource } from "../../../host-trainer/node/camera-sources.js";
import { SightingLines } from "../../../host-trainer/link/sightings.js";
import { withTrouble } from "../../../host-trainer/link/words.js";
import { presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { noBallError } from "../../../host-trainer/procedures/wait.js";
import { tempFile, tempFolder } from "../../support/cli.js";

const framesOf = (text) => new SightingLines().framesOf(text);

function feedFrom(source) {
  const [sent, said] = [[], []];
  const feed = new CameraFeed(
    source,
    (frame) => sent.push(frame),
    (text) => said.push(text),
  );
  onTestFinished(() => feed.close());
  return { feed, sent, said };
}

/** A feed whose source and clock are the test's. */
function scriptedFeed() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let input;
  const open = (listener) => ((input = listener), () => undefined);
  return { ...feedFrom({ name: "the pipe", open }), input };
}

test("a flood is thinned to its newest sightings, however the lines are split", () => {
  const { input, sent } = scriptedFeed();
  for (const text of ["$1,1\n$2,", "2\r\nnoise\n$3"]) input.onText(text);
  vi.advanceTimersByTime(0);
  for (const text of [",3\n", "$4,4\n", "$none\n"]) input.onText(text);
  expect(sent).toEqual(framesOf("$2,2\n"));
  vi.runAllTimers();
  expect(sent).toEqual(framesOf("$2,2\n$none\n"));
});

test("text with no sighting earns one hint, and a banner before sightings none", () => {
  const wrong = scriptedFeed();
  for (let i = 0; i < 3; i++) {
    wrong.input.onText("x=1 y=2\n");
    vi.runAllTimers();
  }
  expect(wrong.said).toEqual([expect.stringContaining('"x=1 y=2". Each line must be $COLUMN,ROW')]);
  const right = scriptedFeed();
  for (const text of ["Tracker 1.0\n", "$1,2\n", "fps 30\n"]) right.input.onText(text);
  vi.runAllTimers();
  expect(right.said).toEqual([]);
});

test("a tracker that buffers its output is told so, in place of a camera that sees no ball", () => {
  const { feed, input, said } = scriptedFeed();
  for (let i = 0; i < 3; i++) {
    input.onText("$1,2\n".repeat(12));
    vi.advanceTimersByTime(400);
  }
  expect(said).toEqual([
    expect.stringMatching(/^warning: .* from the pipe come in bursts, about 12 at a time/),
  ]);
  const error = withTrouble(noBallError({ ball: "lost" }, presetSettings("three-arm")), feed.trouble());
  expect([error.code, `warning: ${error.text}`]).toEqual(["no-sensor", said[0]]);
  for (let i = 0; i < 3; i++) {
    input.onText("$1,2\n");
    vi.advanceTimersByTime(33);
  }
  expect(feed.trouble()).toBeUndefined();
});

test("a tracker that says nothing is a silent camera, and one that has ended is bad input", () => {
  const { feed, input } = scriptedFeed();
  expect(feed.silenceError().exitCode).toBe(4);
  input.onEnd();
  expect(feed.silenceError().exitCode).toBe(2);
});

test.each([
  ["no named pipe", () => join(tempFolder(), "ball")],
  ["a regular file", () => tempFile("ball", "$1,2\n")],
  ["a folder", tempFolder],
])("a path that is %s is refused, with the cure", (words, path) => {
  const message = expect.stringMatching(new RegExp(`${words}.*have the tracker write to it`));
  expect(() => namedSource(path())).toThrow(expect.objectContaining({ exitCode: 2, message }));
});

test("a served pipe, as on Windows, takes one writer after another", async () => {
  const path =
    process.platform === "win32" ? `\\\\.\\pipe\\ballplate-${process.pid}` : join(tempFolder(), "ball");
  const { feed, sent, said } = feedFrom(servedPipeSource(path));
  for (const [i, line] of ["$1,2\n", "$3,4\n"].entries()) {
    await once(connect(path).end(line).resume(), "close");
    await vi.waitUntil(() => sent.length > i && said.at(-1)?.includes("has closed"), { timeout: 60_000 });
  }
  expect([sent, feed.ended]).toEqual([framesOf("$1,2\n$3,4\n"), false]);
});
