// The server's side of Stop: nothing that was asked for before a stop starts the motors after it.
import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { heldCable, serve, until } from "../../support/live.js";
import { learnedGains, rigWith, trackingRig } from "../../support/rigs.js";

const gains = await learnedGains(PRESETS.servo);
const REFUSED = [409, expect.stringContaining("stopped after that was asked for")];
const DRAWING = { points: [-0.03, 0.03].map((x) => ({ x, y: 0 })) };
const STARTS = [
  ["/run/circle", { size: 80 }],
  ["/aim", { x: 0.05, y: 0, press: true }],
  ["/draw", DRAWING],
  ["/run/list", { steps: [{ path: "circle" }] }],
  ["/run/show", {}],
  ["/drawing/keep", { id: "", name: "ring", run: true }],
  ["/drawing/remove", { name: "ring" }],
  ["/show/save", { steps: [], over: [] }],
  ["/jog", { motor: 0, amount: 1, press: true }],
  ["/setup", {}],
  ["/retrain", {}],
];
const naming = (stopCount) => ({ "X-Ballplate-Stop-Count": stopCount });

async function served(rig = trackingRig(PRESETS.servo, gains)) {
  const cable = heldCable();
  const monitor = await serve(rig, { wrap: cable.wrap });
  onTestFinished(() => cable.release());
  const { url, token } = monitor;

  /** Sends a request, as a released program would, up to `sent` characters. What this gives sends the rest. */
  async function beginPost(path, body, sent) {
    const json = JSON.stringify(body);
    const text =
      `POST ${path} HTTP/1.1\r\nHost: 127.0.0.1\r\nX-Ballplate-Token: ${token}\r\nConnection: close\r\n` +
      `Content-Length: ${json.length}\r\n\r\n${json}`;
    const socket = connect(new URL(url).port, "127.0.0.1").setEncoding("utf8");
    onTestFinished(() => void socket.destroy());
    await once(socket, "connect");
    socket.write(text.slice(0, sent));
    // By the time it answers a later connection, the server has read this one.
    await monitor.post("/hurry", { on: true });
    return async () => {
      socket.write(text.slice(sent));
      const reply = (await socket.toArray()).join("");
      return [Number(reply.split(" ")[1]), reply];
    };
  }
  return { ...monitor, rig, cable, beginPost };
}

const STOPS = [
  ["another tab", ({ post }) => post("/stop")],
  ["`ballplate stop`", ({ stop }) => stop(false)],
  [
    "the rig's button",
    async ({ rig, nextEvent }) => {
      rig.hardware.buttonDown = true;
      await nextEvent(({ mode }) => mode === "idle");
      rig.hardware.buttonDown = false;
    },
  ],
  [
    "a fault that is then cleared",
    async ({ rig, nextEvent, post }) => {
      rig.supervisor.trip("no-response");
      await nextEvent(({ mode }) => mode === "fault");
      await post("/clear");
      await nextEvent(({ mode }) => mode === "idle");
    },
  ],
];

test.each(STOPS)("a stop by %s voids every request that was made before it", async (_, stopRig) => {
  const monitor = await served();
  const { post, cable, nextEvent, beginPost } = monitor;
  const { stopCount } = await nextEvent();
  // Some are cut within their headers, and some within their bodies.
  const halfSent = await Promise.all(
    STARTS.flatMap(([path, body]) => [10, -1].map((sent) => beginPost(path, body, sent))),
  );
  await stopRig(monitor);
  for (const finish of halfSent) expect(await finish()).toEqual(REFUSED);
  for (const [path, body] of STARTS) expect(await post(path, body, naming(stopCount)), path).toEqual(REFUSED);
  expect(cable.requests).not.toContain("start");

  expect(await post("/run/circle", {}, naming((await nextEvent()).stopCount))).toEqual([200, ""]);
  // A servo gets its first pulse with the next frame.
  await until(() => monitor.rig.hardware.powered);
});

test("a request that comes while a stop is under way is refused, and a later one is not", async () => {
  const { rig, post, stop, cable } = await served();
  await cable.hold();
  const stopped = stop(false);
  for (const [path, body] of STARTS) expect(await post(path, body), path).toEqual(REFUSED);
  cable.release();
  expect(await stopped).toMatchObject({ mode: "idle" });
  expect(cable.requests).not.toContain("start");
  expect(await post("/run/circle")).toEqual([200, ""]);
  await until(() => rig.hardware.powered);
});

test("a run that has begun its turn, and one that waits for it, never reach the rig after a stop", async () => {
  const { stop, cable, beginPost } = await served(rigWith(PRESETS.servo, gains));
  await cable.hold();
  const [clear, ...overtaken] = [
    await beginPost("/clear", {}, Infinity),
    await beginPost("/run/circle", {}, Infinity),
    await beginPost("/run/step", {}, Infinity),
  ];
  const stopped = new Promise((resolve) => {
    // The request that follows the clearing is the first run's.
    cable.onRequest = () => cable.requests.at(-2) === "clear" && resolve(stop(false));
  });
  cable.release();
  await stopped;
  expect((await clear())[0]).toBe(200);
  for (const finish of overtaken) expect(await finish()).toEqual(REFUSED);
  expect(cable.requests).not.toContain("start");
});

test.each(STARTS.slice(0, 4))(
  "%s does not undo a stop that the rig has yet to tell of",
  async (path, body) => {
    const { rig, cable, beginPost, nextEvent } = await served();
    await cable.hold();
    const finish = await beginPost(path, body, Infinity);
    rig.supervisor.stop();
    cable.release();
    await finish();
    await nextEvent(({ mode, rig: view }) => mode === "idle" && view && !view.job?.running);
    expect(cable.requests).not.toContain("start");
  },
);

test("the rig's button ends a drawing that is being worked out", async () => {
  const { rig, post, cable, nextEvent } = await served();
  await cable.hold();
  await post("/draw", DRAWING);
  cable.requests.length = 0;
  // The job has asked for the status by then, and its thread is still starting.
  const then = rig.time;
  cable.onRequest = () => rig.time > then + 60 && rig.supervisor.stop();
  cable.release();
  const { rig: view } = await nextEvent((event) => event.rig?.job.running === false);
  expect([view.job.outcome.title, cable.requests.includes("start")]).toEqual([
    "Stopped before the end.",
    false,
  ]);
});

test("the rig's button ends the nudges of a slider that is still held", async () => {
  const { rig, post, cable, nextEvent } = await served(rigWith(PRESETS.lab));
  cable.onRequest = (request) => request === "start" && (rig.hardware.buttonDown = true);
  await post("/jog", { motor: 0, amount: 0.5, press: true });
  const holding = setInterval(() => void post("/jog", { motor: 0, amount: 0.5 }).catch(() => undefined), 50);
  onTestFinished(() => clearInterval(holding));
  await nextEvent((event) => event.rig?.job.running === false);
  expect([cable.requests.filter((request) => request === "start").length, rig.hardware.powered]).toEqual([
    1,
    false,
  ]);
});

test("a stop waits for no body, and is not spoiled by a bad count", async () => {
  const { rig, post, beginPost } = await served();
  await beginPost("/stop", {}, -1);
  await until(() => !rig.hardware.powered);
  expect(await post("/stop", {}, naming("soon"))).toEqual([200, ""]);
  expect(await post("/run/circle", {}, naming("soon"))).toEqual(REFUSED);
});
