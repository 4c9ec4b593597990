import { readdirSync } from "node:fs";
import { SerialPort } from "serialport";
import { action, option } from "../controls.js";
import { messageOf, RigError } from "../errors.js";
import type { Transport } from "../link/transport.js";
import { Inbox } from "./inbox.js";

/** The USB identity of any program for a Pico, and for a Pico 2. */
const VENDOR_ID = "2e8a";
const PRODUCT_IDS = ["000a", "0009"];
/** Other programs keep this name. Ours has its own, but Windows shows its driver's maker in place of either. */
const STOCK_MANUFACTURER = /^Raspberry/;

export interface ListedPort {
  path: string;
  vendorId?: string;
  productId?: string;
  manufacturer?: string;
}

const isRig = ({ vendorId = "", productId = "", manufacturer = "" }: ListedPort): boolean =>
  vendorId.toLowerCase() === VENDOR_ID &&
  PRODUCT_IDS.includes(productId.toLowerCase()) &&
  !STOCK_MANUFACTURER.test(manufacturer);

export async function listPorts(): Promise<ListedPort[]> {
  try {
    // Linux also lists dozens of built-in ports that lead nowhere.
    return (await SerialPort.list()).filter(({ path }) => !/^\/dev\/ttyS\d/.test(path));
  } catch {
    // Listing needs udevadm on Linux. Without it, only the names show.
    const names = process.platform === "linux" ? readdirSync("/dev") : [];
    return names.filter((name) => /^tty(ACM|USB)\d/.test(name)).map((name) => ({ path: `/dev/${name}` }));
  }
}

/** The ports of the Picos that have our firmware. */
export const rigsIn = (ports: readonly ListedPort[]): string[] => ports.filter(isRig).map(({ path }) => path);

export function attachedWords(ports: readonly ListedPort[]): string {
  const names = ports.map((port) => {
    const maker = isRig(port) ? "a Pico" : port.manufacturer;
    return maker ? `${port.path} (${maker})` : port.path;
  });
  return names.length > 0
    ? `These serial ports are attached: ${names.join(", ")}.`
    : "No serial port is attached.";
}

/** The one attached rig's port. Other devices are never opened: bytes could upset them. */
export function chooseRig(ports: readonly ListedPort[]): string {
  const rigs = rigsIn(ports);
  if (rigs.length === 1) return rigs[0];
  if (rigs.length > 1) {
    throw new RigError(`Several rigs are attached: ${rigs.join(", ")}. Choose one with ${option("port")}.`, {
      code: "no-rig",
    });
  }
  throw new RigError(
    `No rig is attached that can be found by itself. ${attachedWords(ports)} Name your rig with ${option("port")}: ` +
      "firmata:DEVICE, pca9685, program:COMMAND or lines:DEVICE. For a Pico, plug it in with a cable that carries data " +
      `and ${action("firmware")}. Or try the simulated rig, with ${option("port", "sim")}.`,
    { code: "no-rig" },
  );
}

export async function findRig(): Promise<string> {
  return chooseRig(await listPorts());
}

export function openFailureWords(path: string, reason: string, ports: readonly ListedPort[] = []): string {
  if (/lock|busy|access denied/i.test(reason)) {
    return `${path} is in use. Close the serial monitor or the other ballplate command that has it open.`;
  }
  if (/permission/i.test(reason)) {
    return `You may not open ${path}. On Linux, run \`sudo usermod -aG dialout $USER\`, then log out and in again.`;
  }
  if (/no such|not found/i.test(reason)) {
    return `There is no port ${path}. ${attachedWords(ports)} Plug the rig in, or give its port with ${option("port")}.`;
  }
  const cause = /ioctl/.test(reason)
    ? "it is another kind of file"
    : reason.replace(/^Error: |, cannot open .*/gs, "");
  return `${path} cannot be opened as a serial port (${cause}). ${attachedWords(ports)} Give the rig's port with ${option("port")}.`;
}

/** An open port. `onGone` may be called more than once. */
export async function openSerialPort(
  path: string,
  baudRate: number,
  onData: (bytes: Buffer) => void,
  onGone: () => void,
): Promise<SerialPort> {
  // On Windows, `hupcl` is what raises DTR. Older firmware, and an Arduino with native USB, are mute without that.
  const port = new SerialPort({ path, baudRate, hupcl: true, autoOpen: false });
  const error = await new Promise((resolve) => port.open(resolve));
  if (error)
    throw new RigError(openFailureWords(path, messageOf(error), await listPorts()), { code: "no-rig" });
  return port.on("data", onData).on("error", onGone).on("close", onGone);
}

export function closeSerialPort(port: SerialPort): Promise<void> {
  return new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve()));
}

export async function openSerial(path: string): Promise<Transport> {
  const inbox = new Inbox();
  // USB ignores the baud rate.
  const port = await openSerialPort(
    path,
    115200,
    (bytes) => inbox.put(bytes),
    () => inbox.fail(`The connection to ${path} was lost. Check the cable.`),
  );
  return {
    name: path,
    now: () => performance.now(),
    write(bytes) {
      if (!inbox.failure) port.write(bytes);
    },
    read: (timeoutMs) => inbox.read(timeoutMs),
    close: () => closeSerialPort(port),
  };
}
