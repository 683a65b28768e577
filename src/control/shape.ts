import { z } from 'zod';
import { amplitude, scaled, tabulate, withoutMean } from '../signal/samples.js';

const share = z.number().min(0.02).max(0.98);

const PLAIN_SHAPES = [
  z.strictObject({ shape: z.literal('sine') }),
  z.strictObject({
    shape: z.literal('triangle'),
    duty: share.default(0.5).describe('The share of the period in which it rises.'),
  }),
  z
    .strictObject({
      shape: z.literal('trapezoid'),
      duty: share.describe('The share of the period in which it rises.'),
      fallDuty: share.optional().describe('The share in which it falls; as duty unless given.'),
    })
    .refine(({ duty, fallDuty = duty }) => duty + fallDuty <= 1, {
      path: ['duty'],
      error: 'and fallDuty together must not pass 1',
    }),
  z.strictObject({
    shape: z.literal('harmonics'),
    harmonics: z
      .array(
        z.strictObject({
          order: z.int().min(2).max(200),
          percent: z.number().min(0).max(300).describe('Of the fundamental.'),
          phaseDeg: z.number().default(0).describe('The harmonic is sin(order·θ + phase).'),
        }),
      )
      .min(1)
      .max(50),
  }),
  z.strictObject({
    shape: z.literal('pwm'),
    carrierRatio: z.int().min(3).max(100).describe('Carrier frequency over the fundamental.'),
    modulationIndex: z.number().min(0.1).max(1),
    levels: z.literal([2, 3]).default(3),
  }),
  z.strictObject({
    shape: z.literal('reversal'),
    reversalShares: z
      .array(z.number().gt(-1).lt(1))
      .min(1)
      .max(200)
      .describe('Where the falling branch turns back, as shares of the peak: one point each.'),
  }),
] as const;

/** `protocol.waveform` as a user writes it. */
export const waveformSchema = z.discriminatedUnion('shape', [
  ...PLAIN_SHAPES,
  z.strictObject({
    shape: z.literal('file'),
    path: z.string().min(1),
    corners: z
      .array(z.tuple([z.number(), z.number()]))
      .optional()
      .describe('Filled in from the file: pairs of share of the period and value.'),
  }),
]);

/** The course of the controlled quantity through one period, whatever its size. */
export type Shape = z.infer<typeof waveformSchema>;

type Corner = readonly [share: number, value: number];
type Pwm = Extract<Shape, { shape: 'pwm' }>;

/** One period with zero mean and an amplitude of one. */
export function sampleShape(shape: Shape, length: number): Float64Array {
  const period = withoutMean(rawPeriod(shape, length));
  return scaled(period, 1 / amplitude(period));
}

/** Enough that the shape's detail lies well inside the band that the controller learns. */
export function samplesPerPeriodFor(shape: Shape): number {
  let needed = 1024;
  if (shape.shape === 'pwm') needed = 192 * shape.carrierRatio;
  if (shape.shape === 'harmonics')
    needed = 40 * Math.max(...shape.harmonics.map(({ order }) => order));
  if (shape.shape === 'reversal') needed = 2048;
  return Math.min(16384, 2 ** Math.ceil(Math.log2(Math.max(1024, needed))));
}

function rawPeriod(shape: Shape, length: number): Float64Array {
  const angle = (sample: number): number => (2 * Math.PI * sample) / length;
  switch (shape.shape) {
    case 'sine':
      return tabulate(length, (sample) => Math.sin(angle(sample)));
    case 'harmonics':
      return tabulate(length, (sample) =>
        shape.harmonics.reduce(
          (sum, { order, percent, phaseDeg }) =>
            sum + (percent / 100) * Math.sin(order * angle(sample) + (phaseDeg * Math.PI) / 180),
          Math.sin(angle(sample)),
        ),
      );
    case 'triangle':
      return throughCorners(trapezoidCorners(shape.duty, 1 - shape.duty), length);
    case 'trapezoid':
      return throughCorners(trapezoidCorners(shape.duty, shape.fallDuty ?? shape.duty), length);
    case 'reversal':
      return throughCorners(reversalCorners(shape.reversalShares[0]), length);
    case 'file':
      return throughCorners(shape.corners ?? [], length);
    case 'pwm':
      return integratedPwm(shape, length);
  }
}

function trapezoidCorners(rise: number, fall: number): Corner[] {
  const flat = (1 - rise - fall) / 2;
  return [
    [0, -1],
    [rise, 1],
    [rise + flat, 1],
    [rise + flat + fall, -1],
  ];
}

/**
 * Tip, down to the reversal, back to the tip, then the mirror image, all at one rate. Holding both
 * tips in the period pins the DC flux, which a winding cannot see.
 */
function reversalCorners(reversal: number): Corner[] {
  const leg = (1 - reversal) / (4 * (1 - reversal) + 4);
  const half: Corner[] = [
    [0, 1],
    [leg, reversal],
    [2 * leg, 1],
  ];
  return [...half, ...half.map(([share, value]): Corner => [share + 0.5, -value])];
}

/** Straight lines through corners that start at share 0, and back to the first. */
function throughCorners(corners: readonly Corner[], length: number): Float64Array {
  const closed: Corner[] = [...corners, [1, corners[0][1]]];
  let next = 1;
  return tabulate(length, (sample) => {
    const share = sample / length;
    while (closed[next][0] <= share) next++;
    const [[fromShare, from], [toShare, to]] = [closed[next - 1], closed[next]];
    return from + ((to - from) * (share - fromShare)) / (toShare - fromShare);
  });
}

/** The flux under a sine-triangle modulated voltage, of one bridge leg or the difference of two. */
function integratedPwm(
  { carrierRatio, modulationIndex, levels }: Pwm,
  length: number,
): Float64Array {
  const oversampling = 32;
  const voltage = tabulate(length * oversampling, (step) => {
    const share = (step + 0.5) / (length * oversampling);
    const reference = modulationIndex * Math.cos(2 * Math.PI * share);
    const carrier = 4 * Math.abs(((carrierRatio * share) % 1) - 0.5) - 1;
    return Math.sign(reference - carrier) - (levels === 3 ? Math.sign(-reference - carrier) : 0);
  });
  let sum = 0;
  const flux = withoutMean(voltage).map((value) => (sum += value) - value);
  return tabulate(length, (sample) => flux[sample * oversampling]);
}
