import type { Rig } from '../../drivers/rig.js';
import { LEAST_TURNING_RATIO } from '../../src/analysis/vector/period.js';
import type { Specimen } from '../../src/specimen/specimen.js';
import type { Protocol } from './schema.js';

interface Mismatch {
  path: ['rig' | 'protocol', ...string[]];
  /** What follows the key in a sentence. */
  message: string;
}

const OF_TWO_AXES = ['axisRatios', 'anglesDeg', 'locus'] as const;
const OF_ONE_AXIS = {
  jPeakT: 'Give bPeakT',
  hPeakAPerM: 'Give bPeakT',
  rateTPerS: 'Give frequenciesHz',
  biasAPerM: 'Remove it',
  conformity: 'No standard method covers it, so remove it',
} as const;

/** The first key of the rig or the protocol that does not suit the fixture. */
export function mismatchIn({
  rig,
  specimen: { fixture },
  protocol,
}: {
  rig: Rig;
  specimen: Specimen;
  protocol: Protocol;
}): Mismatch | undefined {
  const isRotational = fixture === 'rotational';
  if (isRotational === (rig.channels.drive !== undefined)) {
    return {
      path: ['rig', 'channels'],
      message: `are those of ${isRotational ? 'one axis' : 'a rotational tester'}, but the fixture is ${fixture}. "fluxbench init --fixture ${fixture}" shows the keys`,
    };
  }
  if (isRotational) return mismatchOnTwoAxes(protocol);
  const stray = OF_TWO_AXES.find((key) => protocol[key] !== undefined);
  return stray && { path: ['protocol', stray], message: 'needs the rotational fixture. Remove it' };
}

function mismatchOnTwoAxes(protocol: Protocol): Mismatch | undefined {
  const at = (key: keyof Protocol, message: string): Mismatch => ({
    path: ['protocol', key],
    message,
  });
  const { axisRatios, waveform: { shape } = { shape: 'sine' }, control, locus } = protocol;
  for (const key of Object.keys(OF_ONE_AXIS) as (keyof typeof OF_ONE_AXIS)[]) {
    if (protocol[key] !== undefined)
      return at(key, `does not apply to a rotational tester. ${OF_ONE_AXIS[key]}`);
  }
  if (control.method !== 'model-based')
    return at('control', 'must have the method model-based on a rotational tester');
  if (shape === 'file')
    return (
      axisRatios &&
      at('axisRatios', "cannot stand beside a waveform's file, which sets the locus. Remove one")
    );
  if (shape !== 'sine')
    return at(
      'waveform',
      'must be a sine or a file on a rotational tester. Give any other locus as a file with Bx and By',
    );
  if (locus) return at('locus', 'is filled in from a file. Name that file under waveform');
  if (axisRatios === undefined)
    return at(
      'axisRatios',
      'is missing. Give [0] for alternating flux, [1] for circles, or a waveform from a file',
    );
  return axisRatios.some((ratio) => ratio > 0 && ratio < 2 * LEAST_TURNING_RATIO)
    ? at('axisRatios', `must be 0 or at least ${2 * LEAST_TURNING_RATIO}`)
    : undefined;
}
