import { z } from 'zod';
import { cellAndShareOf, interpolate } from '../../signal/interpolation.js';
import { clamp } from '../../signal/samples.js';
import { risingFromZeroSchema, risingSchema } from './tables.js';

export const THIN_SHEET_EQUATION = 'H = Hstatic + eddy·Ḃ + excess(|B|)·sign(Ḃ)·|Ḃ|^exponent';
export const LOSS_SURFACE_EQUATION = 'H = Hstatic + S(B, Ḃ), and S(−B, −Ḃ) = −S(B, Ḃ)';

const thinSheetSchema = z
  .strictObject({
    model: z.literal('thin-sheet'),
    eddy: z.number().nonnegative().describe('σd²/12, in A/m per T/s.'),
    exponent: z.number().gt(0).max(1),
    bT: risingFromZeroSchema,
    excess: z.array(z.number().nonnegative()).describe('At each bT, in A/m at 1 T/s.'),
  })
  .refine(({ bT, excess }) => bT.length === excess.length, 'needs one excess for each bT');

const lossSurfaceSchema = z
  .strictObject({
    model: z.literal('loss-surface'),
    bT: risingSchema,
    ratesTPerS: risingSchema.refine(([first]) => first > 0, 'must be above 0'),
    fieldsAPerM: z
      .array(z.array(z.number().nonnegative()))
      .describe('S while B rises: a row for each bT. S/√Ḃ is straight in √Ḃ between the rates.'),
  })
  .refine(
    ({ bT, ratesTPerS, fieldsAPerM }) =>
      fieldsAPerM.length === bT.length &&
      fieldsAPerM.every((row) => row.length === ratesTPerS.length),
    'needs a row of fieldsAPerM for each bT, with a value for each rate',
  );

/** The field that a changing flux needs beyond the static one. */
export const dynamicLawSchema = z.discriminatedUnion('model', [thinSheetSchema, lossSurfaceSchema]);

export type DynamicLaw = z.infer<typeof dynamicLawSchema>;
export type ThinSheet = z.infer<typeof thinSheetSchema>;
export type LossSurface = z.infer<typeof lossSurfaceSchema>;
type DynamicField = (bT: number, rateTPerS: number) => number;

/** The field as eddy·Ḃ + excess·sign(Ḃ)·√|Ḃ|, which a time step solves for Ḃ in closed form. */
export interface DynamicTerms {
  eddy: number;
  excess: number;
}

/** Bertotti's two terms, the same at every B. */
export function plainThinSheet({ eddy, excess }: DynamicTerms): ThinSheet {
  return { model: 'thin-sheet', eddy, exponent: 0.5, bT: [0, 1], excess: [excess, excess] };
}

/** Terms that give the law's own field at a B and Ḃ, and follow it nearby. */
export function dynamicTermsOf(
  law: DynamicLaw | undefined,
): (bT: number, rateTPerS: number) => DynamicTerms {
  if (law?.model === 'thin-sheet' && law.exponent === 0.5 && new Set(law.excess).size === 1) {
    const terms = { eddy: law.eddy, excess: law.excess[0] };
    return () => terms;
  }
  const fieldAt = dynamicFieldOf(law);
  return (bT, rate) => {
    const root = Math.sqrt(Math.abs(rate)) || 1e-6;
    const alongT = rate < 0 ? -bT : bT;
    const ratio = fieldAt(alongT, root * root) / root;
    const growth = 10 * (fieldAt(alongT, 1.21 * root * root) / (1.1 * root) - ratio);
    const eddyPart = clamp(growth, 0, ratio);
    return { eddy: eddyPart / root, excess: ratio - eddyPart };
  };
}

export function dynamicFieldOf(law: DynamicLaw | undefined): DynamicField {
  if (!law) return () => 0;
  const whileRising = law.model === 'thin-sheet' ? thinSheetField(law) : surfaceField(law);
  return (bT, rate) => (rate < 0 ? -whileRising(-bT, -rate) : whileRising(bT, rate));
}

/** Zirka and others, IEEE Trans. Magn. 44, 2113 (2008). */
function thinSheetField({ eddy, exponent, bT: knotsT, excess }: ThinSheet): DynamicField {
  return (bT, rate) => eddy * rate + interpolate(knotsT, excess, Math.abs(bT)) * rate ** exponent;
}

/** Chevalier and others, Physica B 275, 197 (2000). */
function surfaceField({ bT: knotsT, ratesTPerS, fieldsAPerM }: LossSurface): DynamicField {
  const roots = ratesTPerS.map(Math.sqrt);
  const ratios = fieldsAPerM.map((row) => row.map((field, j) => field / roots[j]));
  const last = roots.length - 1;
  return (bT, rate) => {
    const root = Math.sqrt(rate);
    const ratioIn = (row: number[]): number => {
      // Past the table the eddy-current part goes on growing.
      const growth = (row[last] - row[last - 1]) / (roots[last] - roots[last - 1]);
      return interpolate(roots, row, root) + Math.max(0, growth) * Math.max(0, root - roots[last]);
    };
    const [cell, share] = cellAndShareOf(knotsT, bT);
    return root * ((1 - share) * ratioIn(ratios[cell]) + share * ratioIn(ratios[cell + 1]));
  };
}
