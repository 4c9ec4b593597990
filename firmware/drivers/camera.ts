import type { ByteStream, Closeable, Io } from "../board.js";

/** What a camera has said since it was last sampled. */
export type Sighting = "nothing" | "ball" | "no-ball";

export interface CameraOptions {
  io: Io;
  transmit: number;
  receive: number;
  baud: number;
}

/** A UART camera. `sample` is called every tick, and must neither block nor allocate. */
export abstract class Camera implements Closeable {
  /** The ball's last pixel. */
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
