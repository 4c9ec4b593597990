// The live page of a simulated rig that the test can reach into.
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { RigLink } from "../../host-trainer/link/rig-link.js";
import { monitor } from "../../host-trainer/monitor/monitor.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { openPage } from "./browser.js";
import { tempFolder } from "./cli.js";

export const until = (check) => vi.waitUntil(check, { timeout: 60_000 });

/** `speed` is how many times faster than real time the rig runs. `wrap` may stand between it and the host. */
export async function serve(rig, { rigName = "sim", speed = 4, wrap = (line) => line } = {}) {
  const interrupt = new AbortController();
  const link = await RigLink.open(wrap(simulatedTransport(rig, () => speed)), interrupt.signal);
  const rigFile = join(tempFolder(), "rig.yaml");
  let ended;
  const url = await new Promise((onListening) => {
    ended = monitor(link, { rigName, listen: 0, rigFile, onListening }).catch((error) => error);
  });
  const close = () => (interrupt.abort(), ended);
  onTestFinished(close);
  return { url, close, rigFile, ...(await actionsAt(url)) };
}

/** `post` does what the page would, and gives the status and the text of the reply. */
async function actionsAt(url) {
  const [, token] = /data-token="(\w+)"/.exec(await (await fetch(url)).text());
  async function post(path, body) {
    const options = { method: "POST", headers: { "X-Ballplate-Token": token }, body: JSON.stringify(body) };
    const response = await fetch(new URL(path, url), options);
    return [response.status, await response.text()];
  }
  return { token, post };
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
