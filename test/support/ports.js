// Rigs whose loop runs on this computer: in simulated time within the test, or in real time behind the built program.
import { onTestFinished } from "vitest";
import { BenchFolder, calibratedOn, hostModel } from "../../bench/ports/bench-folder.js";
import { FakeFirmata, FakeLines, FakePca9685 } from "../../bench/ports/fakes.js";
import { Plant } from "../../bench/ports/plant.js";
import { ComputerRig } from "../../host-trainer/computer/computer-rig.js";
import { FirmataEnd } from "../../host-trainer/computer/firmata-end.js";
import { LinesEnd } from "../../host-trainer/computer/lines-end.js";
import { Pca9685End } from "../../host-trainer/computer/pca9685-end.js";
import { presetFor } from "../../host-trainer/files/rig-boards.js";
import { RigSession } from "../../host-trainer/link/rig-session.js";
import { SightingLines } from "../../host-trainer/link/sightings.js";
import { storing } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import { armsOf } from "../../shared/parts.js";
import { missing } from "./compilers.js";
import { missingTerminals } from "./terminals.js";

export { calibratedOn, hostModel };

/** The product's end and the fake's, joined. While `rig.stalled`, nothing passes. */
function joinEnds(rig, kind, pins) {
  const down = (bytes) => rig.sent.push(Buffer.from(bytes, "latin1"));
  if (kind === "lines") {
    const end = new LinesEnd({ name: "the sketch", serial: true, isSensor: true, write: down });
    return [end, new FakeLines((places) => rig.plant.pulsesFor(places))];
  }
  if (kind === "firmata") {
    const end = new FirmataEnd("COM3", down);
    return [end, new FakeFirmata(pins, (bytes) => rig.stalled || end.receive(bytes))];
  }
  const chip = new FakePca9685(pins);
  const write = (bytes) => {
    if (rig.stalled) throw new Error("remote I/O error");
    chip.receive(bytes);
  };
  const readRegister = (register) => (write([register]), chip.read());
  return [new Pca9685End({ name: "0x40", write, readRegister, pause() {} }), chip];
}

/** Its time passes only in `advance`. With `gains`, or `settings`, it has been set up. */
export function portRig(
  kind,
  preset,
  {
    gains,
    settings = gains && calibratedOn(kind, preset),
    model = hostModel(preset),
    filter = (text) => text,
  } = {},
) {
  const file = settings ?? presetFor(preset, kind);
  const plant = new Plant(model);
  const lines = new SightingLines();
  const rig = {
    plant,
    hardware: plant.hardware,
    time: 0,
    stalled: false,
    /** For how many ms more the loop gets no turn. */
    busyMs: 0,
    /** On their way to the other end. */
    sent: [],
    stored: settings ? storing(settings, gains).toJSON() : {},
    save: (contents) => (rig.stored = contents),
    filter,
    get machine() {
      return rig.loop.firmware.machine;
    },
    get supervisor() {
      return rig.machine.supervisor;
    },
    advance(milliseconds) {
      for (const end = rig.time + milliseconds; rig.time < end; rig.time++) {
        if (!rig.stalled) for (const bytes of rig.sent.splice(0)) rig.fake.receive(bytes);
        const pulses = rig.fake.step();
        if (plant.pulses.some((pulse, i) => pulse !== (pulses[i] ?? 0))) plant.setPulses(pulses);
        const text = rig.filter(plant.advance(1));
        if (text && kind !== "lines") for (const frame of lines.framesOf(text)) rig.send(frame);
        else if (text && !rig.stalled) rig.end.receive(text);
        if (rig.busyMs > 0) rig.busyMs--;
        else if (rig.time >= rig.loop.dueMs) rig.loop.tick();
      }
    },
    send: (bytes) => rig.loop.board.takeFromHost(bytes),
    receive: () => rig.loop.board.bytesForHost() ?? new Uint8Array(),
    openSession: () =>
      RigSession.open({
        ...simulatedTransport(rig),
        findings: () => rig.loop.findings,
      }),
  };
  [rig.end, rig.fake] = joinEnds(
    rig,
    kind,
    armsOf(file).map((arm) => file[`motors.pwmPin${arm}`]),
  );
  if (kind === "firmata") rig.end.receive(Uint8Array.of(0xf9, 2, 5));
  rig.loop = new ComputerRig({
    board: kind,
    end: rig.end,
    stored: rig.stored,
    save: (contents) => rig.save(contents),
    clock: () => rig.time,
  });
  rig.advance(300);
  return rig;
}

/** Why the real-time fakes cannot run here, or undefined if they can. */
export const missingPorts =
  process.platform === "linux" ? (missingTerminals ?? missing.c) : "the fakes of the ports need Linux";

/** A folder with a rig file, and a fake rig on that kind of port, until the test ends. */
export async function benchFolder(kind, preset = "three-arm", whenFinished = onTestFinished) {
  const folder = await BenchFolder.open(kind, preset);
  whenFinished(() => folder.close());
  return folder;
}
