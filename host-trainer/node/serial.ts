import { SerialPort } from "serialport";
import { action, option } from "../controls.js";
import { messageOf, RigError } from "../errors.js";
import type { Transport } from "../link/transport.js";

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

/** The one attached rig's port. Other devices are never opened: bytes could upset them. */
export function chooseRig(ports: readonly ListedPort[]): string {
  const rigs = ports.filter(
    ({ vendorId = "", productId = "", manufacturer = "" }) =>
      vendorId.toLowerCase() === VENDOR_ID &&
      PRODUCT_IDS.includes(productId.toLowerCase()) &&
      !STOCK_MANUFACTURER.test(manufacturer),
  );
  if (rigs.length === 1) return rigs[0].path;
  if (rigs.length > 1) {
    throw new RigError(
      `Several rigs are attached: ${rigs.map(({ path }) => path).join(", ")}. Choose one with ${option("port")}.`,
      { code: "no-rig" },
    );
  }
  throw new RigError(
    `No rig is attached. Plug it in with a cable that carries data and ${action("firmware")}, ` +
      `name its port with ${option("port")}, or try the simulated one with ${option("port", "sim")}.`,
    { code: "no-rig" },
  );
}

export async function findRig(): Promise<string> {
  // Listing needs udevadm on Linux. Without it, no rig can be found by itself.
  return chooseRig(await SerialPort.list().catch(() => []));
}

export function openFailureWords(path: string, reason: string): string {
  if (/lock|busy|access denied/i.test(reason)) {
    return `${path} is in use. Close the serial monitor or the other ballplate command that has it open.`;
  }
  if (/permission/i.test(reason)) {
    return `You may not open ${path}. On Linux, run \`sudo usermod -aG dialout $USER\`, then log out and in again.`;
  }
  if (/no such|not found/i.test(reason)) {
    return `There is no port ${path}. Plug the rig in, or leave out ${option("port")} to have it found.`;
  }
  const cause = /ioctl/.test(reason)
    ? "it is another kind of file"
    : reason.replace(/^Error: |, cannot open .*/gs, "");
  return `${path} cannot be opened as a serial port (${cause}). Give the rig's port with ${option("port")}.`;
}

export async function openSerial(path: string): Promise<Transport> {
  // USB ignores the baud rate. On Windows, `hupcl` is what raises DTR, and older firmware is mute without that.
  const port = new SerialPort({ path, baudRate: 115200, hupcl: true, autoOpen: false });
  await new Promise<void>((resolve, reject) =>
    port.open((error) =>
      error ? reject(new RigError(openFailureWords(path, messageOf(error)), { code: "no-rig" })) : resolve(),
    ),
  );

  const received: Buffer[] = [];
  let gone = false;
  let wake: (() => void) | undefined;
  port.on("data", (bytes: Buffer) => {
    received.push(bytes);
    wake?.();
  });
  for (const event of ["error", "close"]) {
    port.on(event, () => {
      gone = true;
      wake?.();
    });
  }

  return {
    name: path,
    now: () => performance.now(),
    write(bytes) {
      if (!gone) port.write(bytes);
    },
    async read(timeoutMs) {
      if (received.length === 0 && !gone) {
        let timer: NodeJS.Timeout | undefined;
        await new Promise<void>((resolve) => (timer = setTimeout((wake = resolve), timeoutMs)));
        clearTimeout(timer);
      }
      if (received.length === 0 && gone)
        throw new RigError(`The connection to ${path} was lost. Check the cable.`, { code: "no-answer" });
      return Buffer.concat(received.splice(0));
    },
    close: () => new Promise((resolve) => (port.isOpen ? port.close(() => resolve()) : resolve())),
  };
}
