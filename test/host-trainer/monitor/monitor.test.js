// The live page's server: its guards, and what its actions refuse.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { Agent, createServer, request } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket } from "ws";
import { liveEvent } from "../../../host-trainer/monitor/events.js";
import { jsonFor } from "../../../host-trainer/controls.js";
import { Interrupted } from "../../../host-trainer/errors.js";
import { RigSession } from "../../../host-trainer/link/rig-session.js";
import { LiveRig } from "../../../host-trainer/monitor/live-rig.js";
import { PAGE_CONTROLS } from "../../../host-trainer/monitor/controls.js";
import { reasonsFor } from "../../../host-trainer/monitor/reasons.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { openPage } from "../../support/browser.js";
import { startBallplate, tempFolder } from "../../support/cli.js";
import { heldCable, serve, until } from "../../support/live.js";
import { learnedGains, rigWith, variant } from "../../support/rigs.js";

const gains = await learnedGains(PRESETS.servo);

test("another site in the same browser can neither command the rig nor read the page", async (context) => {
  const { page } = await openPage(context);
  const rig = rigWith(PRESETS.servo, gains);
  const { url, token } = await serve(rig);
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
  const socketOutcome = await page.evaluate(
    (address) =>
      new Promise((resolve) =>
        Object.assign(new window.WebSocket(address), {
          onopen: () => resolve("open"),
          onerror: () => resolve("blocked"),
        }),
      ),
    `${url.replace("http", "ws")}events?token=${token}`,
  );
  expect(socketOutcome).toBe("blocked");
  expect(await page.frames()[1].locator("#stop").count()).toBe(0);
  const [answer] = await Promise.all([
    page.waitForResponse(`${url}run/circle`),
    page.evaluate(() => document.forms[0].submit()),
  ]);
  expect([answer.status(), rig.supervisor.mode]).toEqual([403, "idle"]);
});

test("it listens on loopback, and refuses a foreign Host header and a missing token", async () => {
  const { url } = await serve(rigWith(PRESETS.servo, gains));
  const status = async (path, options) =>
    (await once(request(url + path, options).end(), "response"))[0].resume().statusCode;
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect(await status("")).toBe(200);
  expect(await status("", { headers: { Host: "rebound.example" } })).toBe(403);
  expect(await status("run/circle", { method: "POST" })).toBe(403);
  expect(await status("run/circle")).toBe(404);
  for (const path of ["aim", "jog", "sighting", "rig-file", "setup"])
    expect(await status(path, { method: "POST" })).toBe(403);
  expect(await status("report/1")).toBe(404);
});

test("the WebSocket has the same guards, and a listener that talks is cut off", async () => {
  const { url, token, post } = await serve(rigWith(PRESETS.servo, gains));
  const open = (path, headers) => new WebSocket(url + path, { headers });
  for (const [path, headers] of [
    ["events"],
    ["events?token=guess"],
    [`stop?token=${token}`],
    [`events?token=${token}`, { Origin: "http://other.example" }],
    [`events?token=${token}`, { Origin: "null" }],
    [`events?token=${token}`, { Host: "rebound.example", Origin: "http://rebound.example" }],
  ])
    await expect(once(open(path, headers), "open"), path).rejects.toThrow("403");
  const socket = open(`events?token=${token}`, { Origin: new URL(url).origin });
  const [message] = await once(socket, "message");
  expect(JSON.parse(message)).toMatchObject({ mode: "idle", rig: { draft: false } });
  socket.send("x".repeat(1000));
  await once(socket, "close");
  expect(await post("/stop")).toEqual([200, ""]);
});

test("a program may keep its connection across stops, and may offer HTTP/2", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const { url, token } = await serve(rig);
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  onTestFinished(() => agent.destroy());
  for (const offer of [{}, { Connection: "Upgrade, HTTP2-Settings", Upgrade: "h2c", "HTTP2-Settings": "" }]) {
    for (const path of ["stop", "run/circle", "stop", "run/circle"]) {
      const options = { method: "POST", agent, headers: { "X-Ballplate-Token": token, ...offer } };
      const [response] = await once(request(url + path, options).end('{"size":80}'), "response");
      expect(response.resume().statusCode).toBe(200);
      // A servo's first pulse waits for its frame.
      if (path === "stop") expect(rig.hardware.powered).toBe(false);
      else await until(() => rig.hardware.powered);
    }
    expect(rig.supervisor.plate.course.size).toBeCloseTo(0.8);
  }
});

test("with default flags, a rig's page comes back at its address, with a new token", async () => {
  const folder = tempFolder();
  async function runMonitor() {
    const { child, printed, done } = startBallplate(folder, "monitor", "--port", "sim");
    const [url] = await until(() => /http\S+/.exec(printed.stdout));
    const html = await (await fetch(url, { headers: { Connection: "close" } })).text();
    child.kill("SIGKILL");
    await done;
    return { url, token: /data-token="(\w+)"/.exec(html)[1] };
  }
  const [first, second] = [await runMonitor(), await runMonitor()];
  expect([second.url, second.token === first.token]).toEqual([first.url, false]);

  const squatter = createServer().listen(new URL(first.url).port, "127.0.0.1");
  onTestFinished(() => void squatter.close());
  await once(squatter, "listening");
  expect((await runMonitor()).url).not.toBe(first.url);
});

test("a program can run a path with no body, and read the events", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const { url, token, post } = await serve(rig, { speed: 20 });
  expect(await post("/run/circle")).toEqual([200, ""]);
  await until(() => rig.supervisor.onPath);
  const reader = (await fetch(`${url}events?token=${token}`)).body.pipeThrough(new TextDecoderStream());
  let text = "";
  for await (const part of reader) if ((text += part).includes("\n\n")) break;
  const event = JSON.parse(text.split("\n")[0].slice("data: ".length));
  expect(event).toMatchObject({ mode: "track", path: "circle", faulted: false, rows: expect.any(Array) });
  expect(await post("/stop")).toEqual([200, ""]);
  expect(rig.hardware.powered).toBe(false);
});

test("a bad request is refused with its cause, and moves and writes nothing", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const { post, rigFile } = await serve(rig);
  for (const [path, body, words] of [
    ["/run/circle", { size: 200 }, "up to a size of 160%"],
    ["/run/step", { size: 160, speed: 200 }, "can follow this path at up to"],
    ["/run/waypoints", {}, "no waypoints"],
    ["/aim", { x: "left", y: 0, press: true }, "request's x"],
    ["/jog", { motor: 2, amount: 1, press: true }, "no motor 3"],
    ["/draw", { points: [{ x: 0, y: 0 }] }, "request's points"],
    ["/draw", { points: [0, 0.002].map((x) => ({ x, y: 0 })) }, "too small"],
    ["/rig-file", { text: "plate: { widht: 1 }" }, "widht is not a setting"],
    ["/rig-file", { text: "#".repeat(600_000) }, "too much"],
    ["/sighting", { page: "a", pixel: [1, 2] }, "a sensor of its own"],
    ["/diagnose", {}, "Run a path"],
    ["/toString", {}, "no such action"],
  ])
    expect(await post(path, body), path).toEqual([409, expect.stringContaining(words)]);
  expect([rig.hardware.powered, existsSync(rigFile)]).toEqual([false, false]);
});

test("only a press starts the motors, so a drag or a held slider cannot undo a stop", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const { post } = await serve(rig);
  for (const [path, body] of [
    ["/aim", { x: 0.05, y: 0 }],
    ["/aim", { x: 0.05, y: 0, leavePath: true }],
    ["/jog", { motor: 0, amount: 1 }],
  ]) {
    await post(path, { ...body, press: true });
    await until(() => rig.hardware.powered);
    await post("/stop");
    await post(path, body);
    const then = rig.time;
    await until(() => (expect(rig.hardware.powered).toBe(false), rig.time > then + 500));
  }
});

test("an arrow key takes a running rig off its path, and starts none that has just stopped", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const cable = heldCable();
  const { post } = await serve(rig, { wrap: cable.wrap });
  const key = () => post("/aim", { x: 0.02, y: 0, leavePath: true });
  await post("/run/circle");
  await key();
  expect(rig.supervisor.plate.course).toMatchObject({ aiming: true, target: [expect.closeTo(0.02), 0] });
  for (const halt of [() => rig.supervisor.stop(), () => rig.supervisor.trip("no-response")]) {
    await post("/run/circle");
    // The monitor last heard that the rig was on its path.
    cable.requests.length = 0;
    await until(() => cable.requests.filter((request) => request === "status").length > 1);
    cable.requests.length = 0;
    halt();
    await key();
    expect([cable.requests.includes("start"), rig.hardware.powered]).toEqual([false, false]);
  }
});

test("a request that a terminal's stop ends does not name that command", async () => {
  const session = await RigSession.open(simulatedTransport(rigWith(PRESETS.servo, gains)));
  const options = { rigName: "sim", rigFile: join(tempFolder(), "rig.yaml") };
  const rig = new LiveRig(session, await session.status(), options);
  const reason = new Interrupted("Interrupted by `ballplate stop`.", { details: { by: "stop" } });
  const refused = expect(rig.run((link) => link.track("circle"))).rejects.toThrow(/^The rig was stopped/);
  await Promise.all([refused, session.stop({ reason })]);
});

test("a motor whose slider is no longer heard of loses its power", async () => {
  const rig = rigWith(PRESETS.lab);
  const { post } = await serve(rig);
  await post("/jog", { motor: 1, amount: 0.3, press: true });
  await until(() => rig.hardware.powered);
  await until(async () => (await post("/rig-file/drop"))[0] === 200);
  expect(rig.hardware.powered).toBe(false);
});

test("Stop ends a calibration, and the rig keeps what it had", async () => {
  const rig = rigWith(PRESETS.servo, gains);
  const before = JSON.stringify(rig.preferences);
  const { post } = await serve(rig);
  await post("/setup");
  await until(() => rig.hardware.powered);
  expect(await post("/run/circle")).toEqual([409, expect.stringContaining("being calibrated")]);
  await post("/stop");
  expect([rig.hardware.powered, JSON.stringify(rig.preferences)]).toEqual([false, before]);
  expect(await post("/run/circle")).toEqual([200, ""]);
});

test("saving the rig file keeps the calibration and the feel", async () => {
  const rig = rigWith(variant("servo", { settings: { "tuning.feel": "soft" } }), gains);
  const { post } = await serve(rig);
  const text = JSON.parse((await post("/preset", { name: "servo" }))[1]).replace("shake: 1", "shake: 0.5");
  expect((await post("/rig-file", { text }))[0]).toBe(200);
  rig.restart();
  expect(rig.supervisor.plate.settings).toMatchObject({
    "tilt.shake": 0.5,
    "tuning.feel": "soft",
    "calibration.stage": "done",
  });
});

test("with the first firmware, paths run, and what is newer asks for an update", () => {
  const status = { mode: "idle", fault: "none", blocked: "ok", ball: "seen" };
  const reasons = reasonsFor({
    status,
    settings: trueSettings(PRESETS.servo),
    current: false,
    camera: "page",
  });
  const old = expect.stringContaining("Update the rig's firmware, as the manual");
  expect(JSON.parse(jsonFor(PAGE_CONTROLS, reasons))).toMatchObject({ steer: old, jog: old });
  expect(reasons).toMatchObject({
    track: undefined,
    setup: undefined,
    retrain: undefined,
  });
});

test("the page is told of lost steps, with the cure", () => {
  expect(liveEvent([], { mode: "fault", fault: "lost-steps", ball: "seen" })).toMatchObject({
    faulted: true,
    problem: expect.stringContaining("steppers.speed"),
  });
});
