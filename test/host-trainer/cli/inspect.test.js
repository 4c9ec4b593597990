import { expect, test } from "vitest";
import { ballplate, tempFile } from "../../support/cli.js";
import { beamRows, plateRows, toCsv } from "../../support/logs.js";

const DEGREES = 180 / Math.PI;

async function inspect(text, ...flags) {
  const { stdout } = await ballplate("inspect", tempFile("log.csv", text), "--json", ...flags);
  const result = JSON.parse(stdout);
  return { ...result, flags: result.log?.train.split("--out gains.json")[1].trim() };
}

test("shows columns, rate, gaps, noise and the response of a log in our format", async () => {
  const path = tempFile(
    "my log.csv",
    toCsv("t,s_x,u_x", beamRows({ lag: 3, noise: 0.0005 }).toSpliced(400, 20)),
  );
  const { code, stdout } = await ballplate("inspect", path);
  expect(code).toBe(0);
  expect(stdout).toMatch(/2 +s_x +-0\.\d+ to 0\.\d+ +s_x/);
  expect(stdout).toMatch(/Rate +25 samples a second/);
  expect(stdout).toMatch(/Gaps +1\n/);
  expect(stdout).toMatch(/Noise +0\.[45]\d* mm in x/);
  expect(stdout).toMatch(/u_x moves s_x by (6\.9|7|7\.1) m\/s² per rad of tilt, 1[12]\d ms later/);
  expect(stdout).toMatch(/ballplate train ['"].*my log\.csv['"] --out gains\.json\n$/);
});

test("works out a foreign log's clock, units and crossed axes, and its train line works", async () => {
  const y = beamRows({ seed: 2, gain: -7 });
  const rows = beamRows().map(([t, s, u], k) => [
    k,
    1000 * t,
    100 * s,
    100 * y[k][1],
    DEGREES * y[k][2],
    DEGREES * u,
  ]);
  const text = toCsv(",stamp,x,y,servo A,B", rows);
  const { flags, log } = await inspect(text);
  expect(flags).toBe(
    "--column t=stamp:ms --column s_x=x:cm --column u_x=B:deg --column s_y=y:cm --column u_y=5:deg",
  );
  expect(log.responses.filter(({ moves }) => moves).map(({ gain }) => Math.round(gain))).toEqual([7, -7]);
  const path = tempFile("log.csv", text);
  expect((await ballplate("train", path, "--out", `${path}.json`, ...flags.split(" "))).code).toBe(0);
});

test("uncrosses the commands of a current-driven rig", async () => {
  const y = plateRows({ seed: 2 });
  const rows = plateRows().map((x, k) => [...x.slice(0, 5), y[k][5], ...y[k].slice(1, 5), x[5]]);
  const { flags, guesses } = await inspect(
    toCsv("t,s_x,v_x,alpha_x,omega_x,u_x,s_y,v_y,alpha_y,omega_y,u_y", rows),
  );
  expect(flags).toBe("--column u_x=u_y --column u_y=u_x");
  expect(guesses.join()).toContain("crossed");
});

test("tells command from position with no header, and says that the step is a guess", async () => {
  const text = toCsv(
    "",
    beamRows({ dt: 0.1, lag: 1 }).map(([, s, u]) => [u, s]),
  );
  const guessed = await inspect(text);
  expect(guessed.flags).toBe("--dt 0.1 --column s_x=2 --column u_x=1");
  expect(guessed.guesses.join()).toContain("--dt");
  expect((await inspect(text, "--dt", 0.1)).guesses.join()).not.toContain("--dt");
});

test("gives counts a stand-in scale, and keeps a scale that the user gave", async () => {
  const text = toCsv(
    "",
    beamRows().map(([t, s, u]) => [t, 2048 + 8000 * s, 1500 + 2000 * u]),
  );
  const { flags, guesses } = await inspect(text, "--column", "s_x=2:0.000125:2048");
  expect(flags).toMatch(
    /^--column t=1 --column s_x=2:0\.000125:2048 --column u_x=3:0\.000(49|5|51):1[45]\d\d$/,
  );
  expect(guesses.join()).toContain("column 3 holds counts");
});

test("names the cause when there is nothing to train on", async () => {
  const rows = beamRows();
  expect(
    (
      await inspect(
        toCsv(
          "",
          rows.map(([t, s]) => [t, s]),
        ),
      )
    ).problem,
  ).toContain("no command column");
  const atRim = rows.map(([t, , u], k) => [t, Math.min(0.1, k / 2000), u]);
  expect((await inspect(toCsv("", atRim))).problem).toMatch(/column 2 in 7\d% of the rows.*rim/);
});

test("a heading cannot drive the terminal", async () => {
  const { stdout } = await ballplate("inspect", tempFile("log.csv", toCsv("t,s,\x1b[2Jtilt", beamRows())));
  expect(stdout).toContain("\\u001b[2Jtilt");
  expect(stdout).not.toContain("\x1b");
});
