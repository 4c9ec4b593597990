// The live page as another program uses it: by its routes and its stream of events.
import { spawn } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { tempFolder } from "../support/cli.js";

const TRIANGLE = [
  { x: 0.04, y: 0 },
  { x: 0, y: 0.04 },
  { x: -0.04, y: 0 },
];

/**
 * Each as its path, its request, and words of the refusal if this rig has to refuse it. Without `rigFile`, a rig file's
 * text, only the routes of the first release.
 */
export function routesOf(paths, rigFile) {
  const first = [...paths.map((path) => [`/run/${path}`]), ["/stop"], ["/clear"]];
  if (rigFile === undefined) return first;
  return [
    ["/diagnose", {}, /path/],
    ["/sighting", { page: "one", pixel: [160, 100] }, /camera/],
    ["/run/circle", { size: 80, speed: 50 }],
    ["/aim", { x: 0.01, y: 0, press: true }],
    ...first,
    ["/hurry", { on: true }],
    ["/preset", { name: "touch" }],
    ["/rig-file", { text: rigFile }],
    ["/rig-file/drop"],
    ["/jog", { motor: 0, amount: 0.2, press: true }],
    ["/jog/release"],
    ["/answer", { id: 1, choice: 0 }],
    ...[
      ["/draw", { points: TRIANGLE }],
      ["/retrain", { feel: "soft" }],
      ["/setup", { marks: false }],
    ].flatMap((job) => [job, ["/stop"]]),
  ];
}

async function firstEvents(url) {
  const merged = {};
  let text = "";
  for await (const bytes of (await fetch(url)).body) {
    text += Buffer.from(bytes);
    for (const [, data] of text.matchAll(/^data: (.*)\n/gm)) {
      if (Object.assign(merged, JSON.parse(data)).rows.length > 0) return merged;
    }
  }
  throw new Error("The events ended with no row.");
}

/** Serves a copy of a simulated rig with `program`, and uses every route. Gives the JSON of the events and the replies. */
export async function visitPage(program, simFile, routes) {
  const cwd = tempFolder();
  const env = { ...process.env, BALLPLATE_SIM: join(cwd, "sim.json") };
  copyFileSync(simFile, env.BALLPLATE_SIM);
  const child = spawn(process.execPath, [program, "monitor", "--port", "sim", "--json"], { cwd, env });
  onTestFinished(() => void child.kill("SIGKILL"));
  let printed = "";
  child.stdout.on("data", (bytes) => (printed += bytes));
  const { url } = await vi.waitFor(() => JSON.parse(printed), 60_000);
  const [token] = /(?<=")[0-9a-f]{32}(?=")/.exec(await (await fetch(url)).text());

  const seen = { event: await firstEvents(new URL(`/events?token=${token}`, url)) };
  for (const [route, body, refusal] of routes) {
    const request = { method: "POST", headers: { "X-Ballplate-Token": token }, body: JSON.stringify(body) };
    // A job that has been stopped may need a moment to end.
    await vi.waitFor(async () => {
      const reply = await fetch(new URL(route, url), request);
      const text = await reply.text();
      expect([reply.status, text], `${program} ${route}`).toEqual(
        refusal ? [409, expect.stringMatching(refusal)] : [200, text],
      );
      if (!refusal && text) seen[route] = JSON.parse(text);
    }, 20_000);
  }
  return seen;
}
