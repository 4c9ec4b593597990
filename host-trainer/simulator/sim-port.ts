import { Slots } from "../../firmware/storage/slots.js";
import type { Corner } from "../../shared/corner-map.js";
import { sensorKind } from "../../shared/parts.js";
import { CHOICES } from "../../shared/paths.js";
import { TARGET } from "../../shared/protocol.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { SHOW_BYTES } from "../../shared/show.js";
import { fromHex, sameBytes, toHex } from "../bytes.js";
import type { Transport } from "../link/transport.js";
import type { Sight } from "./camera.js";
import { FakePreferences } from "./fake-preferences.js";
import type { RigModel } from "./model.js";
import { miswired, modelFor, PRESETS } from "./presets.js";
import { parseSimState, SIM_FORMAT, type SimState, type SimStore } from "./sim-state.js";
import { SimulatedRig } from "./simulated-rig.js";
import { simulatedTransport, type SteppedRig } from "./transport.js";

/** How long a rig that was left tracking has been at it when its port is next opened. */
const MEANWHILE_MS = 20_000;
const POWER_UP_MS = 200;
/** Long enough for a lease to run out. */
const CLOSING_MS = 2000;

export interface SimPortOptions {
  /** Keeps the rig while the port is closed. With none, the rig lives in memory only. */
  store?: SimStore;
  /** For a port with no store: this rig, flawlessly set up, in place of the miswired 1 m plate. */
  model?: RigModel;
  /** Run in real time. */
  paced?: boolean;
  /** Starts with `SimPort.rebuild`. */
  rebuild?: Settings;
  /** A new rig has no settings, and is saved only once it has stored some. */
  blank?: boolean;
}

export interface SimPort extends Transport {
  cornerOfBall(): Corner;
  hourOfBall(): number;
  /**
   * Rebuilds the hardware to these settings, as a builder would before setup, and restarts the firmware. The new
   * hardware is on trial until the rig stores new settings: until then, the old hardware is what is saved.
   */
  rebuild(settings: Settings): void;
  /** Puts the old hardware back and restarts the firmware, if new hardware is still on trial. */
  undoRebuild(): void;
  /** Builds the same rig afresh, with what it has stored and this seed for its noise. */
  restart(seed: number): void;
  /** Has a paced rig run faster than real time, by this factor. */
  hurry(factor: number): void;
  /** Gives the camera a `Sight` whenever the rig, as it is built now or later, takes its camera from the host. */
  seeThrough(sightFor: (model: RigModel) => Sight): void;
  /** Writes the rig to its store, as closing does. */
  save(): void;
}

const builtTo = (settings: Settings): RigModel => miswired(modelFor(settings));

function storedSettings(preferences: FakePreferences): Uint8Array | undefined {
  return new Slots(preferences, "settings").current;
}

function resume({ firmware: { machine } }: SimulatedRig, state: SimState): void {
  const { supervisor } = machine;
  const { tracking, path = tracking, course } = state;
  Object.assign(machine.learning, state.learning);
  if (!supervisor) return;
  const list = fromHex(state.list ?? "");
  machine.stored.show.setList(list, Math.floor(list.length / SHOW_BYTES.step));
  if (path) supervisor.path = CHOICES.indexOf(path);
  if (!tracking) return;
  supervisor.start("track", course?.aiming ? TARGET : supervisor.path);
  if (!course) return;
  supervisor.scale(course.size, course.speed);
  supervisor.plate.course.aim(...course.target);
}

/** The `old` hardware, if it is to be saved in place of the rig's, has neither run nor tripped. */
function stateText(rig: SimulatedRig, seed: number, old?: RigModel): string {
  const { supervisor, latch, learning, stored } = rig.firmware.machine;
  const { bytes, count } = stored.show.list;
  const { progress, outcome } = learning;
  const { fault, lastFault, lastMode, error } = latch;
  const course = supervisor?.mode === "track" ? supervisor.plate.course : undefined;
  const path = supervisor && CHOICES[supervisor.path];
  const saved = {
    format: SIM_FORMAT,
    hardware: toHex(encodeSettings((old ?? rig.hardware.model).settings)),
    preferences: rig.preferences,
    seed,
    tracking: supervisor?.powered && !old ? path : undefined,
    path,
    list: count > 0 ? toHex(bytes.subarray(0, count * SHOW_BYTES.step)) : undefined,
    course: course && {
      size: course.size,
      speed: course.speed,
      aiming: course.aiming,
      target: course.target,
    },
    fault: old ? "none" : fault,
    history: lastFault === "none" && !error ? undefined : { lastFault, lastMode, error },
    learning: outcome === "none" ? undefined : { progress, outcome },
  };
  return `${JSON.stringify(saved, undefined, 2)}\n`;
}

/** The rig behind `--port sim`: miswired on purpose. A new one is the 1 m plate, set up unless it is `blank`, with no gains. */
export function openSimPort({ store, model, paced, rebuild, blank }: SimPortOptions = {}): SimPort {
  const text = store?.read();
  const state = store && text !== undefined ? parseSimState(text, store.name) : undefined;
  const seed = (state?.seed ?? 0) + 1;
  let sightFor: ((model: RigModel) => Sight) | undefined;
  function giveSight({ hardware }: SimulatedRig): void {
    if (sensorKind(hardware.model.settings) === "host") hardware.camera.sight = sightFor?.(hardware.model);
  }
  function build(hardware: RigModel, preferences?: FakePreferences, time = 0, noise = seed): SimulatedRig {
    const built = Object.assign(new SimulatedRig(hardware, { seed: noise, preferences }), { time });
    built.firmware.machine.supervisor?.stop();
    giveSight(built);
    return built;
  }
  let rig = build(
    model ?? builtTo(state?.hardware ?? PRESETS.lab.settings),
    state || rebuild || blank ? new FakePreferences(state?.preferences) : undefined,
  );

  /** The hardware before a rebuild, and the stored settings that go with it. */
  let before: { hardware: RigModel; settings: Uint8Array } | undefined;
  const oldHardware = (): RigModel | undefined =>
    before && sameBytes(storedSettings(rig.preferences), before.settings) ? before.hardware : undefined;
  function rebuildTo(settings: Settings): void {
    const stored = storedSettings(rig.preferences);
    before = stored && { hardware: oldHardware() ?? rig.hardware.model, settings: stored };
    rig = build(builtTo(settings), rig.preferences, rig.time);
  }

  if (rebuild) rebuildTo(rebuild);
  Object.assign(rig.firmware.machine.latch, { fault: state?.fault ?? "none" }, state?.history);
  if (state && !rebuild) resume(rig, state);
  rig.advance(state?.tracking ? MEANWHILE_MS : POWER_UP_MS);

  let speedUp = 1;
  const current: SteppedRig = {
    get time() {
      return rig.time;
    },
    get hardware() {
      return rig.hardware;
    },
    advance: (milliseconds) => rig.advance(milliseconds),
    send: (bytes) => rig.send(bytes),
    receive: () => rig.receive(),
  };
  function save(): void {
    if (state || !blank || storedSettings(rig.preferences)) store?.write(stateText(rig, seed, oldHardware()));
  }
  return {
    ...simulatedTransport(current, paced && (() => speedUp)),
    cornerOfBall: () => rig.hardware.cornerOfBall(),
    hourOfBall: () => rig.hardware.hourOfBall(),
    rebuild: rebuildTo,
    undoRebuild() {
      const old = oldHardware();
      if (old) rig = build(old, rig.preferences, rig.time);
      before = undefined;
    },
    restart(noise) {
      rig = build(rig.hardware.model, rig.preferences, rig.time, noise);
      rig.advance(POWER_UP_MS);
    },
    hurry: (factor) => void (speedUp = factor),
    seeThrough(maker) {
      sightFor = maker;
      giveSight(rig);
    },
    save,
    close() {
      rig.advance(CLOSING_MS);
      save();
      return Promise.resolve();
    },
  };
}
