import fc from 'fast-check';
import type { Loop } from '../../../../../src/analysis/loop.js';
import { periodicField } from '../../../../../src/models/hysteresis/cycle.js';
import type { StaticLaw } from '../../../../../src/models/hysteresis/laws/index.js';
import { largestAlpha } from '../../../../../src/models/hysteresis/laws/jiles-atherton.js';
import { type PlayLaw, widthChangeAPerM } from '../../../../../src/models/hysteresis/laws/play.js';
import type { PreisachLaw } from '../../../../../src/models/hysteresis/laws/preisach.js';
import type { HysteresisModel } from '../../../../../src/models/hysteresis/model.js';
import type { HysteresisSection } from '../../../../../src/models/hysteresis/section.js';
import { Random } from '../../../../../src/signal/random.js';
import { tabulate } from '../../../../../src/signal/samples.js';

export function sine(peakT: number, samples = 256, biasT = 0): Float64Array {
  return tabulate(samples, (i) => biasT + peakT * Math.cos((2 * Math.PI * i) / samples));
}

export function loopOf(model: HysteresisModel, bT: Float64Array): Loop {
  return { bT, hAPerM: periodicField(model, bT) };
}

export function visit(model: HysteresisModel, bT: number): number {
  const hAPerM = model.fieldAt(bT);
  model.moveTo(bT);
  return hAPerM;
}

/** A section whose data cover every waveform. */
export function sectionOf(parts: Pick<HysteresisSection, 'law' | 'dynamics'>): HysteresisSection {
  const none = { rmsPercent: 0, maxPercent: 0 };
  return {
    ...parts,
    model: parts.law.model,
    equations: [],
    saturationT: 2,
    range: {
      frequencyHz: { min: 0, max: 1e9 },
      bPeakT: { min: 0, max: 9 },
      maxBT: 9,
      maxRateTPerS: 1e12,
      isRateSeparated: true,
    },
    error: none,
    distance: none,
    loops: [],
    limits: [],
  };
}

/** H = 100·B + 200·(B − p), with one hysteron of width 0.1 T. */
export const ONE_HYSTERON: PlayLaw = {
  model: 'play',
  widthsT: [0.1, 0.2],
  bT: [0, 5],
  midlineAPerM: [0, 500],
  weightsAPerMT: [
    [200, 0],
    [200, 0],
  ],
};

export const RAYLEIGH = { permeabilityHPerM: 2e-3, nu: 4e-5 };

/** An even Preisach density, which gives Rayleigh's law B = μH + νH² up to 100 A/m. */
export function rayleighLaw(levels = 40): PreisachLaw {
  const stepAPerM = 100 / levels;
  return {
    model: 'preisach',
    levelsAPerM: Array.from({ length: levels + 1 }, (_, i) => i * stepAPerM),
    everettT: Array.from({ length: levels }, (_, i) =>
      Array.from({ length: 2 * (i + 1) }, (_, j) => {
        const halfAPerM = ((2 * (i + 1) - j) * stepAPerM) / 2;
        return RAYLEIGH.permeabilityHPerM * halfAPerM + RAYLEIGH.nu * halfAPerM ** 2;
      }),
    ),
  };
}

const share = fc.integer({ min: 0, max: 1000 }).map((n) => n / 1000);
const between = (low: number, high: number) => share.map((s) => low * (high / low) ** s);

/** Draws values that are even in their logarithm. */
const draws = fc.nat().map((seed) => {
  const random = new Random(seed);
  return (low: number, high: number) => low * (high / low) ** random.uniform();
});

function risingFromZero(count: number, step: (i: number) => number): number[] {
  let sum = 0;
  return Array.from({ length: count + 1 }, (_, i) => (i === 0 ? 0 : (sum += step(i))));
}

/** Each model's parameters, out to the edges of what its schema permits. */
export const PERMITTED_LAWS: Record<string, fc.Arbitrary<StaticLaw>> = {
  'jiles-atherton': fc
    .tuple(between(1e3, 1e7), between(1e-3, 1e7), between(1e-3, 1e7), share, share)
    .map(([msAPerM, aAPerM, kAPerM, c, alphaShare]) => {
      const rest = { msAPerM, aAPerM, kAPerM, c: 0.999 * c };
      const alpha = 0.999 * alphaShare * Math.min(1, largestAlpha(rest));
      return { model: 'jiles-atherton', ...rest, alpha };
    }),
  play: fc.tuple(draws, fc.integer({ min: 2, max: 12 })).map(([draw, count]) => {
    const widthsT = risingFromZero(count, () => draw(1e-3, 0.3)).slice(1);
    const bT = risingFromZero(count, () => draw(1e-2, 0.5));
    const weightsAPerMT = bT.map(() => widthsT.map(() => draw(1e-2, 1e3)));
    const midlineAPerM = risingFromZero(
      count,
      (i) => widthChangeAPerM(widthsT, weightsAPerMT[i - 1], weightsAPerMT[i]) + draw(1e-4, 1e3),
    );
    return { model: 'play', widthsT, bT, midlineAPerM, weightsAPerMT };
  }),
  preisach: fc.tuple(draws, fc.integer({ min: 1, max: 8 })).map(([draw, count]) => {
    const cells = new Map<string, number>();
    // A cell of the plane and its mirror image hold the same.
    const cellAt = (a: number, b: number): number => {
      const key = a >= -b ? `${a} ${b}` : `${-b} ${-a}`;
      if (!cells.has(key)) cells.set(key, draw(1e-4, 0.1));
      return cells.get(key)!;
    };
    const everettAt = (alpha: number, beta: number): number => {
      let sum = 0;
      for (let a = beta + 1; a <= alpha; a++) for (let b = beta; b < a; b++) sum += cellAt(a, b);
      return sum;
    };
    return {
      model: 'preisach',
      levelsAPerM: risingFromZero(count, () => draw(0.1, 300)),
      everettT: Array.from({ length: count }, (_, i) =>
        Array.from({ length: 2 * (i + 1) }, (_, j) => everettAt(i + 1, j - i - 1)),
      ),
    };
  }),
  'slope-table': fc.tuple(draws, fc.integer({ min: 1, max: 8 })).map(([draw, count]) => {
    const mirrored = (half: number[], sign: number) => [
      ...half
        .map((value) => sign * value)
        .toReversed()
        .slice(0, -1),
      ...half,
    ];
    const halfWidths = Array.from({ length: count + 1 }, (_, i) => (i < count ? draw(0.1, 50) : 0));
    const midline = risingFromZero(
      count,
      (i) => Math.abs(halfWidths[i] - halfWidths[i - 1]) + draw(1e-2, 1e3),
    );
    const widths = mirrored(halfWidths, 1);
    return {
      model: 'slope-table',
      bT: mirrored(
        risingFromZero(count, () => draw(1e-2, 0.5)),
        -1,
      ),
      risingAPerM: mirrored(midline, -1).map((h, i) => h + widths[i]),
      slopesHPerM: Array.from({ length: 2 * count }, () =>
        [0, 1, 2, 3].map(() => draw(1e-5, 0.1)).sort((a, b) => a - b),
      ),
    };
  }),
};

/** Turning points of B, in T. */
export const histories = fc.array(
  share.map((s) => 5 * (s - 0.5) * Math.abs(2 * s - 1)),
  { minLength: 1, maxLength: 8 },
);
