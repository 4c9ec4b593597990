import type { ByteStream, Closeable, Io } from "../board.js";
import type { Sensor, Sighting } from "./sensor.js";

export interface CameraOptions {
  io: Io;
  transmit: number;
  receive: number;
  baud: number;
}

/** A camera on a UART. */
export abstract class Camera implements Sensor {
  column = 0;
  row = 0;
  protected readonly serial: ByteStream & Closeable;

  constructor({ io, transmit, receive, baud }: CameraOptions) {
    this.serial = new io.Serial({ transmit, receive, baud });
  }

  abstract sample(): Sighting;

  close(): void {
    this.serial.close();
  }
}
