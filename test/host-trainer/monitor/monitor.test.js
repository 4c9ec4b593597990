import { once } from "node:events";
import { createServer, request } from "node:http";
import { expect, onTestFinished, test, vi } from "vitest";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { monitor } from "../../../host-trainer/monitor/monitor.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { openPage } from "../../support/browser.js";
import { learnedGains, rigWith } from "../../support/rigs.js";

const gains = await learnedGains(PRESETS.servo);
const until = (check) => vi.waitUntil(check, { timeout: 60_000 });

async function serve(rigName = "sim") {
  const rig = rigWith(PRESETS.servo, gains);
  const interrupt = new AbortController();
  const link = await RigLink.open(simulatedTransport(rig, true), interrupt.signal);
  let ended;
  const url = await new Promise((onListening) => {
    ended = monitor(link, { rigName, listen: 0, onListening }).catch((error) => error);
  });
  const close = () => (interrupt.abort(), ended);
  onTestFinished(close);
  return { rig, url, close };
}

test("the page runs a path, draws it, stops, shows and clears a fault, and notices a lost link", async (context) => {
  const { page, errors } = await openPage(context);
  const { rig, url, close } = await serve("<img src=x>");
  const shows = (selector, text) => page.locator(selector, { hasText: text }).waitFor();
  await page.goto(url);
  await shows("h1", "<img src=x>");
  await shows("#mode", "idle");
  await page.selectOption("#path", "circle");
  await page.click("#run");
  await until(() => rig.supervisor.onPath);
  await shows("#error", "mm");
  expect(await page.getAttribute("#route", "d")).toMatch(/^M.*L/);
  const ballX = Number(await page.getAttribute("#ball", "cx"));
  expect(ballX).toBeGreaterThan(0.04);
  expect(await page.locator("canvas").count()).toBe(2);
  expect(await page.locator("#positions .u-label:visible").allInnerTexts()).toEqual([
    "x",
    "path x",
    "y",
    "path y",
  ]);
  await page.click("#stop");
  await until(() => !rig.hardware.powered);

  rig.supervisor.trip("no-response");
  await shows("#problem", "did not answer its motor");
  await page.click("#clear");
  await shows("#mode", "idle");
  expect(errors).toEqual([]);
  await close();
  await shows("#problem", "connection to the rig is gone");
});

test("another site in the same browser can neither command the rig nor read the page", async (context) => {
  const { page } = await openPage(context);
  const { rig, url } = await serve();
  const site = createServer((_, response) => {
    response.setHeader("Content-Type", "text/html");
    response.end(`<iframe src="${url}"></iframe><form method="post" action="${url}run/circle"></form>`);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void site.close());
  await once(site, "listening");
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  const outcomes = await page.evaluate((url) => {
    const attempts = [
      fetch(url).then((response) => response.text()),
      fetch(`${url}run/circle`, { method: "POST", mode: "no-cors" }),
      fetch(`${url}run/circle`, { method: "POST", headers: { "X-Ballplate-Token": "guess" } }),
    ];
    return Promise.all(
      attempts.map((attempt) =>
        attempt.then(
          () => "read",
          () => "blocked",
        ),
      ),
    );
  }, url);
  expect(outcomes).toEqual(["blocked", "blocked", "blocked"]);
  expect(await page.frames()[1].locator("#run").count()).toBe(0);
  const [answer] = await Promise.all([
    page.waitForResponse(`${url}run/circle`),
    page.evaluate(() => document.forms[0].submit()),
  ]);
  expect([answer.status(), rig.supervisor.mode]).toEqual([403, "idle"]);
});

test("it listens on loopback, and refuses a foreign Host header and a missing token", async () => {
  const { url } = await serve();
  const status = async (path, options) =>
    (await once(request(url + path, options).end(), "response"))[0].resume().statusCode;
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await status("")).toBe(200);
  expect(await status("", { headers: { Host: "rebound.example" } })).toBe(403);
  expect(await status("run/circle", { method: "POST" })).toBe(403);
  expect(await status("run/circle")).toBe(404);
});
