// The RP2040's converter, for which rp2040js has only a table of codes.
import type { RP2040 } from "rp2040js";

const FIRST_ANALOG_PIN = 26;
const START_ONCE = 1 << 2;
const CODES = 4096;
/** Erratum RP2040-E11, as measured on real chips: these codes are wider than the others by this number of codes. */
const WIDE_CODES = [511, 1535, 2559, 3583];
const EXTRA_WIDTH = 9;

function codeOf(voltage: number): number {
  let code = Math.round(voltage * (CODES - 1 + WIDE_CODES.length * EXTRA_WIDTH));
  for (const wide of WIDE_CODES) if (code > wide) code = Math.max(wide, code - EXTRA_WIDTH);
  return code;
}

/** Asks for a pin's voltage, from 0 to 1, as each conversion starts. */
export function connectAdc({ adc }: RP2040, voltageOn: (pin: number) => number): void {
  const convert = adc.onADCRead;
  adc.onADCRead = (channel) => {
    // On the chip this bit clears itself. Left set, it would start a conversion at every change of channel.
    adc.cs &= ~START_ONCE;
    adc.channelValues[channel] = codeOf(voltageOn(FIRST_ANALOG_PIN + channel));
    convert(channel);
  };
}
