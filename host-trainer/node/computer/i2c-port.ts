// `pca9685`, through Linux's i2c-dev. Node.js has no ioctl, so that one call goes through koffi, which needs no compiler.
import { closeSync, openSync, readdirSync, readSync, writeSync } from "node:fs";
import { constants } from "node:os";
import { type I2cDevice, Pca9685End } from "../../computer/pca9685-end.js";
import { option } from "../../controls.js";
import { BallplateError, RigError } from "../../errors.js";
import { systemWords } from "../../text/file-error.js";
import { pollUntil } from "../poll.js";
import type { EndListener, OpenedEnd } from "./opened-end.js";
import { addressWords, PCA9685_ADDRESSES, portName } from "./port-name.js";
import { block } from "./timer.js";

/** From linux/i2c-dev.h: sets the address of the transfers that follow. */
const I2C_SLAVE = 0x0703;
/** Every PCA9685 also answers here, until it is first set up. */
const ALL_CALL = 0x70;
const RELEASE_PATIENCE_MS = 1000;

/** Returns the system's error number, or 0. */
type SelectAddress = (descriptor: number, address: number) => number;

async function loadIoctl(): Promise<SelectAddress> {
  const { default: koffi } = await import("koffi").catch(() => {
    throw new RigError(
      "The pca9685 port needs the optional package koffi, which is not installed. Install ballplate again, without --omit=optional.",
    );
  });
  const ioctl = koffi.load(null).func("int ioctl(int fd, unsigned long request, ...)");
  return (descriptor, address) =>
    ioctl(descriptor, I2C_SLAVE, "unsigned long", address) === 0 ? 0 : koffi.errno();
}

function openBus(device: string): number {
  if (process.platform !== "linux")
    throw new RigError(
      `The pca9685 port needs Linux's I2C, as on a Raspberry Pi. From a PC, use an Arduino.`,
    );
  try {
    return openSync(device, "r+");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EACCES")
      throw new RigError(
        `You may not open ${device}. Run \`sudo usermod -aG i2c $USER\`, then log out and in again.`,
      );
    if (code !== "ENOENT") throw new RigError(`Cannot open the I2C bus ${device}: ${systemWords(error)}.`);
    const buses = readdirSync("/dev").flatMap((name) => /^i2c-(\d+)$/.exec(name)?.[1] ?? []);
    throw new RigError(
      `There is no I2C bus ${device}. On a Pi, turn it on with \`sudo raspi-config nonint do_i2c 0\`. ` +
        (buses.length > 0
          ? `This computer has the buses ${buses.join(", ")}: name one as in ${option("port", `pca9685:${buses[0]}`)}.`
          : "This computer has no I2C bus now."),
    );
  }
}

/** The addresses that a PCA9685 can have, and at which something answers. It only reads. */
function scan(descriptor: number, select: SelectAddress): number[] {
  const { first, last } = PCA9685_ADDRESSES;
  return Array.from({ length: last + 1 - first }, (_, i) => first + i).filter((address) => {
    try {
      return (
        address !== ALL_CALL &&
        select(descriptor, address) === 0 &&
        readSync(descriptor, new Uint8Array(1)) === 1
      );
    } catch {
      return false;
    }
  });
}

function deviceOn(descriptor: number, name: string): I2cDevice {
  function transfer(move: () => number): void {
    try {
      move();
    } catch (error) {
      throw new Error(systemWords(error), { cause: error });
    }
  }
  const write = (bytes: Uint8Array): void => transfer(() => writeSync(descriptor, bytes));
  return {
    name,
    write,
    readRegister(register) {
      const value = new Uint8Array(1);
      write(Uint8Array.of(register));
      transfer(() => readSync(descriptor, value));
      return value[0];
    },
    pause: block,
  };
}

export async function openPca9685(
  device: string,
  address: number,
  { onNote }: EndListener,
): Promise<OpenedEnd> {
  const descriptor = openBus(device);
  const select = await loadIoctl();
  const name = `address ${addressWords(address)} of ${device}`;
  const refusal = select(descriptor, address);
  if (refusal !== 0) {
    throw new RigError(
      refusal === constants.errno.EBUSY
        ? `A driver of the system has ${name}. Remove its overlay, such as i2c-pwm-pca9685a, from config.txt, and restart.`
        : `${device} is not an I2C bus. Give the bus's number, as in ${option("port", "pca9685:1")}.`,
    );
  }
  let end: Pca9685End;
  try {
    end = new Pca9685End(deviceOn(descriptor, name));
  } catch (error) {
    const others = scan(descriptor, select)
      .filter((other) => other !== address)
      .map(addressWords);
    throw new RigError(
      `${error instanceof BallplateError ? error.text : `Nothing answers at ${name}.`} ` +
        (others.length > 0
          ? `These addresses answer: ${others.join(", ")}. Name one as in ${option("port", portName({ kind: "pca9685", device, address: Number(others[0]) }))}.`
          : "No other address of a PCA9685 answers. Check its SDA, SCL, VCC and ground: V+ powers only the servos."),
    );
  }
  return {
    end,
    async close() {
      function released(): boolean {
        if (end.releasing) end.release();
        return !end.releasing;
      }
      if (!(await pollUntil(released, RELEASE_PATIENCE_MS)))
        onNote("warning: The PCA9685 could not be told to let go. Cut the servos' supply.");
      closeSync(descriptor);
    },
  };
}
