import { InputError } from '../../src/errors.js';
import type { InstrumentIdentity } from '../instrument.js';
import type { Scpi } from '../transports/scpi.js';
import { quoted } from '../transports/wire.js';

export const CLOCK_HZ = 125e6;
/** Of a generator's table and of a record alike. */
export const BUFFER_SAMPLES = 16384;

const REQUIRED_OS = 2.07;
const OLDEST_USABLE_OS = 2.04;
const SKEWED_OS = 2.05;
/** Before 2.07 the generator's phase step is a whole number, in these units. */
const COARSE_STEP_HZ = CLOCK_HZ / 2 ** 30;

export interface Board {
  identity: InstrumentIdentity;
  warnings: string[];
  /** Whether it has the byte order setting, which outlives a reset. */
  hasByteOrder: boolean;
  /** The frequency that the generator makes when asked for `wantedHz`. */
  realFrequencyHz(wantedHz: number): number;
}

/** Refuses any board or release that the driver's arithmetic does not hold for. */
export async function identifyBoard(scpi: Scpi, acceptOs: string | undefined): Promise<Board> {
  const { model: maker } = await scpi.identify();
  if (!maker.startsWith('REDPITAYA')) {
    throw new InputError(
      `${scpi.subject} calls itself ${quoted(maker)}. Check rig.instrument.options.host and port.`,
    );
  }
  const firmware = await scpi.text('SYST:VERS?');
  const release = /\b\d\.\d\d\b/.exec(firmware)?.[0] ?? acceptOs;
  if (release === undefined) {
    throw new InputError(
      `${scpi.subject} gives its version as ${quoted(firmware)}, which names no release. Install OS ${REQUIRED_OS} or later, or state its release as the option acceptOs.`,
    );
  }
  const os = Number(release);
  if (os < OLDEST_USABLE_OS || (os < REQUIRED_OS && release !== acceptOs)) {
    const fault = os === SKEWED_OS ? ', which is reported to shift IN2 against IN1' : '';
    throw new InputError(
      `${scpi.subject} runs OS ${release}${fault}. Install OS ${REQUIRED_OS} or later.`,
    );
  }
  const model = await scpi.text('SYST:BRD:Name?');
  if (!/125-14/.test(model) || /4[- ]?in/i.test(model.replace('125-14', ''))) {
    throw new InputError(
      `${scpi.subject} is a ${quoted(model)}. Use a STEMlab 125-14 with two outputs: other boards have another clock, or no outputs.`,
    );
  }
  const skewWarning = `Red Pitaya OS ${release} is reported to shift IN2 against IN1, which spoils the loss. Check the skew with "fluxbench devices --test", or install OS ${REQUIRED_OS} or later.`;
  return {
    identity: { model: `Red Pitaya ${model}`, firmware },
    warnings: os === SKEWED_OS ? [skewWarning] : [],
    hasByteOrder: os >= REQUIRED_OS,
    realFrequencyHz: (wantedHz) =>
      os < REQUIRED_OS
        ? COARSE_STEP_HZ * Math.round(wantedHz / COARSE_STEP_HZ)
        : Math.fround(wantedHz),
  };
}

/** The least decimation at which a record lasts `durationS`: 1, 2, 4, 8, or any from 16 up. */
export function decimationFor(durationS: number): number {
  const least = Math.ceil((durationS * CLOCK_HZ) / BUFFER_SAMPLES);
  return least < 16 ? 2 ** Math.ceil(Math.log2(least)) : least;
}
