import { runsOnComputer, type SensorKind, sensorKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import type { Io } from "../board.js";
import type { CameraOptions } from "./camera.js";
import { HostCamera } from "./host-camera.js";
import { HuskyLens } from "./huskylens.js";
import { HuskyLens2 } from "./huskylens2.js";
import { Pixy } from "./pixy.js";
import { Pixy2 } from "./pixy2.js";
import type { Sensor } from "./sensor.js";
import { TextCamera } from "./text-camera.js";
import { TouchPanel } from "./touch-panel.js";

type Opener = (io: Io, settings: Settings) => Sensor;

const onUart =
  (Driver: new (options: CameraOptions) => Sensor): Opener =>
  (io, settings) =>
    new Driver({
      io,
      transmit: settings["camera.transmitPin"],
      receive: settings["camera.receivePin"],
      baud: settings["camera.baud"],
    });

const openPanel: Opener = (io, settings) =>
  new TouchPanel({
    io,
    plusX: settings["touch.xPlusPin"],
    minusX: settings["touch.xMinusPin"],
    plusY: settings["touch.yPlusPin"],
    minusY: settings["touch.yMinusPin"],
    settleUs: settings["touch.settleUs"],
    pressure: settings["touch.pressure"] / 100,
  });

const SENSORS: Readonly<Record<SensorKind, Opener>> = Object.freeze({
  text: onUart(TextCamera),
  pixy: onUart(Pixy),
  pixy2: onUart(Pixy2),
  huskylens: onUart(HuskyLens),
  huskylens2: onUart(HuskyLens2),
  host: (_, settings) => new HostCamera(settings["calibration.sensorScale"]),
  touch: openPanel,
});

export function openSensor(io: Io, settings: Settings): Sensor {
  return SENSORS[runsOnComputer(settings) ? "host" : sensorKind(settings)](io, settings);
}
