import { InputError, MeasurementError } from '../../errors.js';
import { rounded } from '../../text.js';
import { checkFrequency, CIRCULAR_ASSUMPTION, type EllipseLaw } from './ellipse-law.js';

/** How much of a predicted loss each law gave, and how much of that outside its data. */
export type LossOrigins = Record<'alternating' | 'circular', { all: number; outside: number }>;

/** Every locus has faint harmonics outside the data. They count from this share of the loss. */
const NOTABLE_OUTSIDE_SHARE = 0.05;
/** A law that gives less than this share of the loss hardly matters. */
const NOTABLE_SHARE = 0.01;

/** How far a sum over ellipses can be trusted. Refuses one that the card cannot give. */
export function verdictOn(
  law: EllipseLaw,
  frequencyHz: number,
  origins: LossOrigins,
): { extrapolated: boolean; extrapolatedPercent: number; warnings: string[] } {
  const total = origins.alternating.all + origins.circular.all;
  if (!(total > 0 && total < Infinity)) {
    throw new MeasurementError(
      `The card gives no positive, finite loss for this flux at ${rounded(frequencyHz)} Hz. Stay nearer its ${law.alternating.data}.`,
    );
  }
  const shapes = (['alternating', 'circular'] as const).filter(
    (shape) => origins[shape].all > NOTABLE_SHARE * total,
  );
  for (const shape of shapes) checkFrequency(law[shape], frequencyHz);
  if (law.assumed === 'alternating' && shapes.includes('alternating')) {
    throw new InputError(
      'The card holds no alternating model, so it gives the loss of circles alone. Fit it again with alternating points.',
    );
  }
  const outsideShare = (origins.alternating.outside + origins.circular.outside) / total;
  const isOutside = outsideShare > NOTABLE_OUTSIDE_SHARE;
  const isAssumed = law.assumed === 'circular' && origins.circular.all > 1e-4 * total;
  const data = new Set(
    shapes.filter((shape) => origins[shape].outside > 0).map((shape) => law[shape].data),
  );
  const amount = outsideShare > 0.995 ? 'All' : `${rounded(100 * outsideShare, 2)} %`;
  return {
    extrapolated:
      isOutside || law.isTemperatureOutside || (isAssumed && shapes.includes('circular')),
    extrapolatedPercent: 100 * outsideShare,
    warnings: [
      ...(isAssumed ? [CIRCULAR_ASSUMPTION] : []),
      ...law.warnings,
      ...(isOutside
        ? [`${amount} of the loss comes from outside the ${[...data].join(', or the ')}.`]
        : []),
    ],
  };
}
