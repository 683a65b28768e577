import { z } from 'zod';

/** M, a hundred times the greatest loss, a hundred times the thickness, and a letter for the kind of steel. */
const DESIGNATION = /^M\s?(\d{2,4})-(\d{2,3})\s?([AKNSPR])5?$/i;

const limitSchema = z.strictObject({
  name: z.string().max(200).optional(),
  lossWPerKg: z.number().positive(),
  jPeakT: z.number().positive().max(3),
  frequencyHz: z.number().positive(),
});

export const gradeSchema = z.union([
  z
    .string()
    .regex(
      DESIGNATION,
      'is no designation such as M250-35A. Give lossWPerKg, jPeakT and frequencyHz in its place',
    ),
  limitSchema,
]);

type GradeLimit = z.infer<typeof limitSchema> & { thicknessMm?: number };

export interface GradeVerdict {
  limit: GradeLimit;
  /** Brought to the limit's polarisation. */
  lossWPerKg: number;
  passes: boolean;
  /** The limit lies inside the 95 % interval, so another measurement could come out on the other side. */
  isMarginal: boolean;
}

/** How far from a limit's conditions a point may lie and still be judged by it. */
const NEAR = { peak: 0.02, frequency: 0.002, thickness: 0.1 };

/** A designation gives the loss at 50 Hz: at 1.7 T for the letters S, P and R, and else at 1.5 T. */
export function limitOf(grade: z.infer<typeof gradeSchema>): GradeLimit {
  if (typeof grade !== 'string') return grade;
  const [, hundredths, thickness, kind] = DESIGNATION.exec(grade) ?? [];
  return {
    name: grade,
    lossWPerKg: Number(hundredths) / 100,
    jPeakT: /[SPR]/i.test(kind) ? 1.7 : 1.5,
    frequencyHz: 50,
    thicknessMm: Number(thickness) / 100,
  };
}

/** A designation speaks only of sheet of its own thickness. */
export function fitsThickness(limit: GradeLimit, thicknessMm: number | undefined): boolean {
  return !(Math.abs((thicknessMm ?? NaN) / (limit.thicknessMm ?? NaN) - 1) > NEAR.thickness);
}

/** Undefined for a point that the limit does not speak of. The loss goes as the peak to `peakExponent`. */
export function gradeVerdictOf(
  limit: GradeLimit,
  point: {
    frequencyHz: number;
    jPeakT: number;
    lossWPerKg: number;
    lossUncertaintyWPerKg?: number;
  },
  peakExponent = 2,
): GradeVerdict | undefined {
  const ratio = limit.jPeakT / point.jPeakT;
  if (
    Math.abs(ratio - 1) > NEAR.peak ||
    Math.abs(point.frequencyHz / limit.frequencyHz - 1) > NEAR.frequency
  )
    return undefined;
  const lossWPerKg = point.lossWPerKg * ratio ** peakExponent;
  return {
    limit,
    lossWPerKg,
    passes: lossWPerKg <= limit.lossWPerKg,
    isMarginal: Math.abs(lossWPerKg - limit.lossWPerKg) < (point.lossUncertaintyWPerKg ?? 0),
  };
}
