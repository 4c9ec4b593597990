import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, vi } from "vitest";
import { installFirmware } from "../../../host-trainer/toolchain/install.js";
import { TARGETS } from "../../../host-trainer/toolchain/targets.js";
import { ballplate, startBallplate, tempFolder } from "../../support/cli.js";
import { testNeeding } from "../../support/posix.js";
import { drive, emptyHome } from "./fakes.js";

const test = testNeeding("scripts");

beforeEach(() => void emptyHome());
afterEach(() => vi.unstubAllEnvs());

/** Makes `mcconfig` a shell script. */
function fakeSdk(script) {
  const sdk = tempFolder();
  const tool = join(sdk, "build/bin", process.platform === "darwin" ? "mac" : "lin", "release/mcconfig");
  mkdirSync(dirname(tool), { recursive: true });
  writeFileSync(tool, `#!/bin/sh\n${script}\n`);
  chmodSync(tool, 0o755);
  vi.stubEnv("MODDABLE", sdk);
}

test("without the SDK it says how to get it", async () => {
  vi.stubEnv("MODDABLE", "");
  expect(await ballplate("firmware")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Getting%20Started"),
  });
});

test("it has mcconfig only build our manifest, and copies the image to the right board's drive", async () => {
  const { built, image } = TARGETS.pico;
  fakeSdk(`test -f manifest.json && mkdir -p ${dirname(built)} && echo "$@" > ${built}`);
  const [pico, pico2] = [drive("RPI-RP2"), drive("RP2350")];
  expect((await ballplate("firmware", "--out", tempFolder(), "--drive", pico)).code).toBe(0);
  expect(readFileSync(join(pico, image), "utf8")).toMatch(/^-m -p pico -t build /);
  expect((await ballplate("firmware", "--out", tempFolder(), "--drive", pico2)).code).toBe(2);
  expect(existsSync(join(pico2, image))).toBe(false);
});

test("the built program gives mcconfig the firmware's C and JavaScript, and nothing that needs tsc", async () => {
  const folder = tempFolder();
  fakeSdk(`find . -type f > "${folder}/files"`);
  await startBallplate(folder, "firmware", "--build-only").done;
  const given = readFileSync(join(folder, "files"), "utf8").trim().split("\n");
  const wanted = ["firmware", "shared"]
    .flatMap((top) => readdirSync(top, { recursive: true }).map((name) => `./${top}/${name}`))
    .filter((name) => /(?<!\.d)\.\w+$/.test(name))
    .map((name) => name.replace(/\.ts$/, ".js"));
  expect(given.sort()).toEqual(["./manifest.json", ...wanted].sort());
});

test("a failed build shows the toolchain's complaint", async () => {
  fakeSdk("echo 'no compiler' >&2; exit 1");
  const result = await ballplate("firmware", "--build-only", "--out", tempFolder());
  expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining("no compiler") });
});

/** Installs with no drive in sight, and with a shell script for picotool, or with none. */
function installWithPicotool(script) {
  const folder = tempFolder();
  if (script) writeFileSync(join(folder, "picotool"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv("PATH", folder);
  return installFirmware("rig.uf2", "pico", []);
}

test("with no drive it tries picotool, and shows why that failed", () => {
  expect(installWithPicotool(`test "$*" = "load --execute rig.uf2"`)).toBe("picotool");
  expect(() => installWithPicotool()).toThrow("no board is waiting for it. Hold the board's BOOTSEL");
  expect(() => installWithPicotool("printf 'No devices,\\n\\nbut: try sudo\\n'; exit 249")).toThrow(
    "picotool says:\n  No devices,\n  but: try sudo\nHold the board's BOOTSEL",
  );
  expect(() => installWithPicotool("printf '1%%\\r2%%\\r'; echo 'ERROR: lost' >&2; exit 247")).toThrow(
    "picotool says:\n  ERROR: lost\nHold",
  );
});

test("a temporary folder that cannot be used is named, with the cure", async () => {
  fakeSdk("exit 0");
  const out = tempFolder();
  vi.stubEnv("TMPDIR", join(out, "gone"));
  expect(await ballplate("firmware", "--build-only", "--out", out)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("gone: no such file or directory. Set TMPDIR"),
  });
});

test("a signal to the program alone ends all of the build, and leaves no temporary folder", async () => {
  const [folder, temporary] = [tempFolder(), tempFolder()];
  // The inner program holds the output open, so the build is not over until it has ended too.
  fakeSdk(`sh -c 'touch "${folder}/started"; exec sleep 60'; exit 1`);
  vi.stubEnv("TMPDIR", temporary);
  const { child, done } = startBallplate(folder, "firmware", "--build-only");
  await expect.poll(() => readdirSync(folder), { timeout: 60_000 }).toContain("started");
  child.kill("SIGINT");
  expect([(await done).code, readdirSync(temporary)]).toEqual([130, []]);
});
