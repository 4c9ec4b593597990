import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { channelName, channelsFor, socketFileChannel } from "../../../host-trainer/node/local-channel.js";
import { lockRig } from "../../../host-trainer/node/rig-lock.js";
import { portIdentity, fileIdentity } from "../../../host-trainer/node/rig-identity.js";
import { tempFolder } from "../../support/cli.js";
import { needs } from "../../support/posix.js";

const me = (command) => ({ command, pid: process.pid, stays: false });

describe.each([
  ["this system's channel", () => channelsFor],
  ["socket files", (folder) => (name) => [socketFileChannel(folder, name)]],
])("by %s", (kind, channelsIn) => {
  beforeEach(({ skip }) => {
    if (kind === "socket files") needs("sockets", skip);
  });

  function newRig() {
    const [identity, channels] = [randomUUID(), channelsIn(tempFolder())];
    const hold = async (command, onStop) => {
      const result = await lockRig(identity, me(command), onStop, channels);
      onTestFinished(() => result.release?.());
      return result;
    };
    return { hold, channel: channels(channelName(identity))[0] };
  }

  test("of many that start at once one wins, the rest know which, and the rig is free after it", async () => {
    const { hold } = newRig();
    const results = await Promise.all(["a", "b", "c", "d", "e"].map((command) => hold(command)));
    const winners = results.filter((result) => result.release);
    expect(winners).toEqual([{ release: expect.any(Function) }]);
    const command = "abcde"[results.indexOf(winners[0])];
    expect(results.flatMap(({ owner }) => owner ?? [])).toEqual(Array(4).fill(me(command)));
    winners[0].release();
    expect(await hold("f")).toHaveProperty("release");
  });

  test("a stop request gets the owner's status, its error, its silence or its leaving", async () => {
    const { hold } = newRig();
    const onStop = vi.fn();
    const held = await hold("monitor", onStop);
    const { askToStop } = await hold("stop");

    onStop.mockResolvedValueOnce({ mode: "fault", fault: "angle" });
    expect(await askToStop({ clear: true }, 60_000)).toEqual({ mode: "fault", fault: "angle" });
    expect(onStop).toHaveBeenLastCalledWith({ clear: true });
    onStop.mockRejectedValueOnce(new Error("The cable is out."));
    await expect(askToStop({ clear: false }, 60_000)).rejects.toThrow("The cable is out.");
    expect(await askToStop({ clear: false }, 20)).toBe("silent");
    await vi.waitFor(() => expect(onStop).toHaveBeenCalledTimes(3));
    onStop.mockImplementationOnce(() => held.release());
    expect(await askToStop({ clear: false }, 60_000)).toBe("gone");
  });

  test("an owner that ends tells its last status, but leaves a fault for the caller to clear", async () => {
    const { hold } = newRig();
    const onStop = vi.fn();
    const held = await hold("record", onStop);
    const { askToStop } = await hold("stop");
    const answers = [false, true].map((clear) => askToStop({ clear }, 60_000));
    await vi.waitFor(() => expect(onStop).toHaveBeenCalledTimes(2));
    held.release({ mode: "fault", fault: "angle" });
    expect(await Promise.all(answers)).toEqual([{ mode: "fault", fault: "angle" }, "gone"]);
  });

  test("a request that nobody waits for any more still stops the rig, but clears no fault", async () => {
    const { hold } = newRig();
    const onStop = vi.fn();
    await hold("monitor", onStop);
    await (await hold("stop")).askToStop({ clear: true }, 0);
    await vi.waitFor(() => expect(onStop).toHaveBeenCalledWith({ clear: false }));
  });

  test("nonsense on the channel neither stops the rig nor upsets its owner", async () => {
    const { hold, channel } = newRig();
    const onStop = vi.fn();
    await hold("monitor", onStop);
    for (const text of ["stop\n", "null\n", '{"ask":"go"}\n', "x".repeat(10_000)]) {
      const socket = await channel.connect();
      socket.resume().write(text);
      await new Promise((resolve) => socket.on("close", resolve));
    }
    expect(onStop).not.toHaveBeenCalled();
    expect((await hold("run")).owner).toEqual(me("monitor"));
  });
});

test("the socket file of a killed owner blocks nobody, and is tidied away", async ({ skip }) => {
  needs("sockets", skip);
  const folder = tempFolder();
  const listen = "net.createServer().listen(process.argv[1], () => console.log())";
  const child = spawn(process.execPath, ["-e", listen, join(folder, "rig-0.sock")]);
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child.stdout, "data");
  const channel = socketFileChannel(folder, "rig");
  expect(await channel.listen(() => undefined)).toBeUndefined();
  child.kill("SIGKILL");
  await once(child, "close");
  (await channel.listen(() => undefined))();
  expect(readdirSync(folder)).toEqual([]);
});

test("with no channel to be had, the rig can still be used", async () => {
  const nowhere = (name) => [socketFileChannel(join(tempFolder(), "missing"), name)];
  expect((await lockRig("rig", me("stop"), vi.fn(), nowhere)).unannounced).toContain("listen");
});

test("a simulated rig is the same by every path to its file, before and after there is one", ({ skip }) => {
  needs("links", skip);
  const folder = tempFolder();
  const file = join(folder, "real", "sim.json");
  mkdirSync(join(folder, "real", "inner"), { recursive: true });
  symlinkSync(join(folder, "real", "inner"), join(folder, "door"));
  symlinkSync(file, join(folder, "alias.json"));
  const paths = [file, relative(".", file), `${folder}/door/../sim.json`, join(folder, "alias.json")];
  const identity = fileIdentity(file);
  expect(paths.map(fileIdentity)).toEqual(paths.map(() => identity));
  writeFileSync(file, "");
  expect(paths.map(fileIdentity)).toEqual(paths.map(() => identity));
  expect(fileIdentity(join(folder, "sim.json"))).not.toBe(identity);
  expect(fileIdentity(join(folder, "real", "other.json"))).not.toBe(identity);
});

test("a port on Windows is the same by each of its names", () => {
  expect(portIdentity("\\\\.\\COM12", "win32")).toBe(portIdentity("com12", "win32"));
  expect(portIdentity("COM1", "win32")).not.toBe(portIdentity("COM12", "win32"));
});
