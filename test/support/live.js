// The live page of a simulated rig that the test can reach into.
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { RigSession } from "../../host-trainer/link/rig-session.js";
import { monitor } from "../../host-trainer/monitor/monitor.js";
import { pageBundle } from "../../host-trainer/report/bundle.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { TYPE_AT } from "../../shared/link-frame.js";
import { REQUESTS } from "../../shared/protocol.js";
import { openPage } from "./browser.js";
import { tempFolder } from "./cli.js";

export const until = (check) => vi.waitUntil(check, { timeout: 60_000 });

/**
 * `speed` is how many times faster than real time the rig runs, or a function that gives that.
 * `wrap` may stand between it and the host. `at` is the
 * address of an earlier monitor, whose place this one takes, and `folder` holds the rig file. `stop` is what
 * `ballplate stop` calls.
 */
export async function serve(rig, { rigName = "sim", speed = 4, wrap = (line) => line, at, folder } = {}) {
  const interrupt = new AbortController();
  const session = await RigSession.open(
    wrap(simulatedTransport(rig, typeof speed === "function" ? speed : () => speed)),
  );
  const stop = (clear) => session.stop({ clear });
  const rigFile = join(folder ?? tempFolder(), "rig.yaml");
  let ended;
  const url = await new Promise((resolve, reject) => {
    const listen = at ? Number(new URL(at).port) : 0;
    const options = { rigName, listen, rigFile, signal: interrupt.signal, onListening: resolve };
    ended = monitor(session, options).catch((error) => (reject(error), error));
  });
  const close = () => (interrupt.abort(), ended);
  onTestFinished(close);
  return { url, close, stop, rigFile, ...(await actionsAt(url)) };
}

/** Moves into an empty folder, for what a job writes, until the test ends. */
export function workInTempFolder() {
  const [home, folder] = [process.cwd(), tempFolder()];
  // From source, a thread looks for its compiler settings in the current folder.
  vi.stubEnv("TS_NODE_PROJECT", join(home, "tsconfig.json"));
  // The bundler keeps the folder that it was started in, also for later tests.
  pageBundle("live");
  process.chdir(folder);
  onTestFinished(() => process.chdir(home));
  return folder;
}

/** `post` does what the page would, and gives the status and the text of the reply. */
async function actionsAt(url) {
  // A connection that was kept would be dead after a restart.
  const headers = { Connection: "close" };
  const [, token] = /data-token="(\w+)"/.exec(await (await fetch(url, { headers })).text());
  async function post(path, body, moreHeaders) {
    const options = {
      method: "POST",
      headers: { ...headers, "X-Ballplate-Token": token, ...moreHeaders },
      body: JSON.stringify(body),
    };
    const response = await fetch(new URL(path, url), options);
    return [response.status, await response.text()];
  }
  /** The next event that is `wanted`. Only the first, and those after a change, have the rig's view. */
  async function nextEvent(wanted = () => true) {
    const { body } = await fetch(`${url}events?token=${token}`);
    let rest = "";
    for await (const part of body.pipeThrough(new TextDecoderStream())) {
      const events = (rest + part).split("\n\n");
      rest = events.pop();
      const event = events.map((text) => JSON.parse(text.slice("data: ".length))).find(wanted);
      if (event) return event;
    }
  }
  return { token, post, nextEvent };
}

/**
 * A cable for `serve`'s `wrap`. `requests` names all that the host has sent. From `hold` until `release`, the rig's
 * time stands still and it answers nothing. `hold` resolves once the host is waiting for it.
 */
export function heldCable() {
  let held;
  let onWaiting;
  const cable = {
    requests: [],
    hold: () =>
      new Promise((resolve) => {
        onWaiting = resolve;
        held = new Promise((release) => (cable.release = release));
      }),
    release: () => undefined,
    wrap: (line) => ({
      ...line,
      write(bytes) {
        cable.requests.push(REQUESTS[bytes[TYPE_AT]]);
        cable.onRequest?.(cable.requests.at(-1));
        line.write(bytes);
      },
      async read(timeoutMs) {
        onWaiting?.();
        await held;
        return line.read(timeoutMs);
      },
    }),
  };
  return cable;
}

/** Opens the page. `before` runs first, with the blank page. */
export async function visit(context, url, { before, ...pageOptions } = {}) {
  const { page, errors } = await openPage(context, {
    viewport: { width: 1280, height: 900 },
    ...pageOptions,
  });
  page.setDefaultTimeout(90_000);
  await before?.(page);
  await page.goto(url);
  return {
    page,
    errors,
    shows: (selector, text) => page.locator(selector, { hasText: text }).first().waitFor(),
    openTab: (name) => page.getByRole("tab", { name }).click(),
    /** Where on the screen a place on the plate lies, in half widths. */
    async spot(x, y) {
      await page.waitForSelector("#plate.steerable");
      const box = await page
        .locator("#outline")
        .evaluate((outline) => outline.getBoundingClientRect().toJSON());
      return [box.x + (box.width * (1 + x)) / 2, box.y + (box.height * (1 - y)) / 2];
    },
  };
}

/** Whether the real ball is within so many m of a place. */
export function ballIsAt(rig, place, within = 0.004) {
  return Math.hypot(...rig.hardware.physics.axes.map(({ position }, i) => position - place[i])) < within;
}
