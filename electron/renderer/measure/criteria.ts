import type { LiveFrame } from '../../../server/messages.js';

type Criterion = keyof LiveFrame['tolerance'];

const NAMES: Record<Criterion, string> = {
  peakPercent: 'Peak error',
  formFactorPercent: 'Form factor',
  thdPercent: 'THD',
  waveformPercent: 'Waveform',
  biasPercent: 'Bias',
};

/** Those that this point is judged by, each with its tolerance. */
export function criteriaOf(
  frame: LiveFrame | undefined,
): { key: Criterion; name: string; limit: number }[] {
  return (Object.keys(NAMES) as Criterion[]).flatMap((key) => {
    const limit = frame?.tolerance[key];
    return limit === undefined ? [] : { key, name: NAMES[key], limit };
  });
}
