// A Raspberry Pi Pico in rp2040js, with what that lacks: flash that can be written, and a watchdog reset.
import { readFileSync } from "node:fs";
import { GPIOPinState, Simulator, USBCDC } from "rp2040js";
import { Flash } from "./pico-flash.js";

const FLASH_START = 0x10000000;
const RAM_START = 0x20000000;
const WATCHDOG = 0x40058;
const PWM_FUNCTION = 4;
const UNPLUGGED_STEP_NS = 1e6;
/** Hooks are first looked up by these bits of their address, which is quick enough for each instruction. */
const HOOK_MASK = 0xfffff;

/** The address and size of each symbol, from the table that the SDK writes beside the image. */
function readSymbols(image) {
  const table = readFileSync(image.replace(/\.uf2$/, ".sym"), "utf8");
  const rows = table.matchAll(/^([0-9a-f]{8}) .{7} \S+\t([0-9a-f]{8}) (?:\.hidden )?(\S+)$/gm);
  return new Map(
    [...rows].map(([, address, size, name]) => [
      name,
      { address: parseInt(address, 16), size: parseInt(size, 16) },
    ]),
  );
}

export class Pico {
  /** The time in ms of each watchdog reset. */
  resets = [];
  /** Nanoseconds spent running instructions, rather than asleep. */
  busyNs = 0;
  /** Called with the bytes that the firmware sends over USB. */
  onHostBytes = () => {};
  /** Called with each byte that the firmware sends over a UART. */
  onUartByte = () => {};
  /** If set, called with the address and the cycles of each instruction. */
  onInstruction;

  #hooks = new Map();
  #hooked = new Uint8Array(HOOK_MASK + 1);
  #inputs = new Map();
  #bootedAtNs = 0;
  #clock;
  #resetDue = false;
  #flashBusyUntil;

  /** Starts `image`, on a new board or on one with the given `flash`. */
  constructor(image, flash = new Flash()) {
    this.flash = flash;
    this.imageBytes = flash.install(image);
    this.symbols = readSymbols(image);
    this.hook("flash_range_erase", ([offset, count]) => this.#writeFlash(() => flash.erase(offset, count)));
    this.hook("flash_range_program", ([offset, data, count]) =>
      this.#writeFlash(() => flash.program(offset, this.ram(data, count))),
    );
    this.powerCycle();
  }

  /** Milliseconds since the first start. */
  get time() {
    return (this.#bootedAtNs + this.#clock.nanos) / 1e6;
  }

  /** Makes a fresh chip, with the same flash and the same levels at its pins. */
  powerCycle() {
    this.#bootedAtNs += this.#clock?.nanos ?? 0;
    this.#resetDue = false;
    this.#flashBusyUntil = undefined;
    ({ clock: this.#clock, rp2040: this.chip } = new Simulator());
    const { chip } = this;
    chip.logger = { debug() {}, info() {}, warn() {}, error() {} };
    chip.loadBootrom(new Uint32Array(Uint8Array.from(readFileSync(process.env.BALLPLATE_BOOTROM)).buffer));
    chip.flash.set(this.flash.bytes);
    chip.core.PC = FLASH_START;
    chip.peripherals[WATCHDOG].onWatchdogTrigger = () => (this.#resetDue = true);
    for (const uart of chip.uart) uart.onByte = (byte) => this.onUartByte(byte);
    for (const [pin, level] of this.#inputs) chip.gpio[pin].setInputValue(level);
    this.usb = new USBCDC(chip.usbCtrl);
    this.usb.onSerialData = (bytes) => this.onHostBytes(bytes);
  }

  /** Calls `action` with the registers whenever the C function `name` is entered. */
  hook(name, action) {
    const { address } = this.symbols.get(name);
    this.#hooks.set(address, [...(this.#hooks.get(address) ?? []), action]);
    this.#hooked[address & HOOK_MASK] = 1;
  }

  ram(address, count) {
    return this.chip.sram.subarray(address - RAM_START, address - RAM_START + count);
  }

  sendToUsb(bytes) {
    for (const byte of bytes) this.usb.sendSerialByte(byte);
  }

  setInput(pin, level) {
    if (this.#inputs.get(pin) === Boolean(level)) return;
    this.#inputs.set(pin, Boolean(level));
    this.chip.gpio[pin].setInputValue(Boolean(level));
  }

  /** What a pin puts out: the duty and frequency of its PWM, or its level. */
  output(pin) {
    const gpio = this.chip.gpio[pin];
    if (gpio.functionSelect !== PWM_FUNCTION) return { duty: gpio.value === GPIOPinState.High ? 1 : 0 };
    const { cc, top, div } = this.chip.pwm.channels[(pin >> 1) & 7];
    const level = pin & 1 ? cc >>> 16 : cc & 0xffff;
    return { duty: level / (top + 1), hz: this.chip.clkSys / (div / 16) / (top + 1) };
  }

  run(milliseconds) {
    const end = this.time + milliseconds;
    this.#execute(end * 1e6 - this.#bootedAtNs);
    while (this.#resetDue) {
      this.#watchdogReset();
      this.#execute(end * 1e6 - this.#bootedAtNs);
    }
  }

  #execute(endNs) {
    const clock = this.#clock;
    const { chip } = this;
    const { core } = chip;
    while (clock.nanos < endNs && !this.#resetDue) {
      if (core.interruptsUpdated && core.checkForInterrupts()) core.waiting = false;
      if (core.waiting) {
        clock.tick(Math.max(1, Math.min(clock.nanosToNextAlarm || UNPLUGGED_STEP_NS, endNs - clock.nanos)));
        continue;
      }
      const address = core.PC & ~1;
      if (this.#hooked[address & HOOK_MASK] && this.#runHooks(address)) continue;
      if (this.#flashBusyUntil && address >= FLASH_START && address < RAM_START) {
        throw new Error(`Ran code at 0x${address.toString(16)} while the flash was being written.`);
      }
      const cycles = core.executeInstruction();
      const nanos = (cycles * 1e9) / chip.clkSys;
      this.onInstruction?.(address, cycles);
      this.busyNs += nanos;
      clock.tick(nanos);
    }
  }

  /** Whether a hook took the place of the instruction. */
  #runHooks(address) {
    const hooks = this.#hooks.get(address) ?? [];
    return hooks.map((action) => action(this.chip.core.registers)).includes(true);
  }

  /** Holds the caller for as long as the flash is busy. Interrupts can run meanwhile, from RAM. */
  #writeFlash(operation) {
    this.#flashBusyUntil ??= this.time + operation();
    this.#clock.tick(10_000);
    if (this.time < this.#flashBusyUntil) return true;
    this.#flashBusyUntil = undefined;
    this.chip.flash.set(this.flash.bytes);
    this.chip.core.PC = this.chip.core.LR & ~1;
    return true;
  }

  #watchdogReset() {
    const { reason, scratchData } = this.chip.peripherals[WATCHDOG];
    this.resets.push(this.time);
    this.powerCycle();
    Object.assign(this.chip.peripherals[WATCHDOG], { reason, scratchData });
  }
}
