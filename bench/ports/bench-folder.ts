// A user's folder with a fake rig on a port, and the built program run in it.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../../host-trainer/files/package.js";
import { presetFor } from "../../host-trainer/files/rig-boards.js";
import { formatRigFile } from "../../host-trainer/files/rig-format.js";
import type { PresetName } from "../../host-trainer/files/rig-presets.js";
import { type ComputerPort, parsePort, portName } from "../../host-trainer/node/computer/port-name.js";
import { formatStore } from "../../host-trainer/node/computer/store-format.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";
import { PRESETS } from "../../host-trainer/simulator/presets.js";
import { storing } from "../../host-trainer/simulator/simulated-rig.js";
import { trueSettings } from "../../host-trainer/simulator/true-settings.js";
import type { Gains } from "../../shared/gains.js";
import { armsOf } from "../../shared/parts.js";
import { type Settings, settingsFrom } from "../../shared/settings.js";
import { BenchPort, type PortKind } from "./bench-port.js";
import { Plant } from "./plant.js";

export interface Started {
  child: ChildProcess;
  printed: { stdout: string; stderr: string };
  done: Promise<{ code: number | null; stdout: string; stderr: string }>;
}

/** A preset whose camera is the host's. */
export function hostModel(preset: PresetName): RigModel {
  const model = PRESETS[preset];
  return { ...model, settings: { ...model.settings, "camera.kind": "host" } };
}

/** What a flawless setup of that preset would store, on that kind of port. */
export function calibratedOn(kind: PortKind, preset: PresetName): Settings {
  const [file, found] = [presetFor(preset, kind), trueSettings(hostModel(preset))];
  return settingsFrom((key, { role }) => (role === "measured" ? found : file)[key]);
}

export class BenchFolder {
  readonly kind: PortKind;
  readonly preset: PresetName;
  readonly path: string;
  readonly plant: Plant;
  readonly port: BenchPort;
  readonly #children = new Set<ChildProcess>();

  private constructor(kind: PortKind, preset: PresetName, path: string, plant: Plant, port: BenchPort) {
    this.kind = kind;
    this.preset = preset;
    this.path = path;
    this.plant = plant;
    this.port = port;
  }

  /** With a rig file, and nothing stored. */
  static async open(
    kind: PortKind,
    preset: PresetName,
    plant = new Plant(hostModel(preset)),
  ): Promise<BenchFolder> {
    const path = mkdtempSync(join(tmpdir(), "ballplate-"));
    const file = presetFor(preset, kind);
    writeFileSync(join(path, "rig.yaml"), formatRigFile(file));
    const pins = armsOf(file).map((arm) => file[`motors.pwmPin${arm}`]);
    return new BenchFolder(kind, preset, path, plant, await BenchPort.open(kind, plant, pins, path));
  }

  get stored(): string {
    return readFileSync(join(this.path, "ballplate-rig.json"), "utf8");
  }

  /** As if it had been set up, and had learned these. */
  store(gains?: Gains): void {
    const preferences = storing(calibratedOn(this.kind, this.preset), gains).toJSON();
    const port = portName(parsePort(this.port.args[1]) as ComputerPort);
    writeFileSync(join(this.path, "ballplate-rig.json"), formatStore({ port, preferences }));
  }

  /** Starts a command on the fake's port. */
  start(...args: string[]): Started {
    return this.startPlain(...args, ...this.port.args);
  }

  startPlain(...args: string[]): Started {
    const program = join(packageRoot(), "dist/host-trainer/cli/main.js");
    const child = spawn(process.execPath, [program, ...args], {
      cwd: this.path,
      env: { ...process.env, ...this.port.env },
    });
    const printed = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].setEncoding("utf8").on("data", (text: string) => (printed[name] += text));
    this.#children.add(child);
    const done = once(child, "close").then(([code]) => {
      this.#children.delete(child);
      return { code: code as number | null, ...printed };
    });
    return { child, printed, done };
  }

  /** Runs a command that must succeed, and gives its JSON result. */
  async succeed(...args: string[]): Promise<unknown> {
    const { code, stdout, stderr } = await this.start(...args, "--json").done;
    if (code !== 0) throw new Error(`${args.join(" ")} failed on ${this.kind}:\n${stderr.slice(-1000)}`);
    return JSON.parse(stdout);
  }

  async close(): Promise<void> {
    for (const child of this.#children) child.kill("SIGKILL");
    await this.port.close();
    rmSync(this.path, { recursive: true, force: true });
  }
}

/** The process that runs the loop of a command. */
export function loopOf({ child: { pid = 0 } }: Started): number {
  const loop = parseInt(readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8"));
  if (!(loop > 1)) throw new Error("That command has no loop.");
  return loop;
}
