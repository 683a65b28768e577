import type { BenchDescription } from '../instrument.js';

/** The limits that stand in for those a rig does not state are a 16-bit board's, and flatter an oscilloscope. */
export function gainWarningsFor(device: string, bench: BenchDescription | undefined): string[] {
  if (bench === undefined || bench.rig.accuracy?.inputGainPercent !== undefined) return [];
  return [
    `The gain of ${device} can be off by per cents, and without a calibration against a reference voltage the uncertainty assumes far less. State its limit as rig.accuracy.inputGainPercent.`,
  ];
}
