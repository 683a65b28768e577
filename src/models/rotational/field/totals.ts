import { InputError } from '../../../errors.js';
import { added } from '../../../signal/samples.js';
import { listOf, rounded } from '../../../text.js';
import type { LossParts } from '../../loss/predict.js';
import type { EllipseLaw } from '../ellipse-law.js';
import { verdictOn } from '../verdict.js';
import type { Census } from './census.js';
import type { FieldSetup } from './field-sum.js';
import { emptyLoss, SLOT, type SplitLoss } from './loss-table.js';

/** The running sums of one region. */
export interface Tally {
  elements: number;
  volumeM3: number;
  bMaxT: number;
  lossW: SplitLoss;
  /** Elements whose loss is not yet in `lossW`. */
  census: Census | undefined;
  /** The loss in elements whose period does not close, and in those with a DC bias. */
  openW: number;
  widelyOpenW: number;
  biasedW: number;
}

/** The loss of a region, or of all together. Volume and mass are those of the iron. */
export interface BodyLoss {
  elements: number;
  volumeM3: number;
  massKg?: number;
  /** The largest |B| in any element. */
  bMaxT: number;
  lossW: number;
  lossWPerKg?: number;
  lossWPerM3: number;
  /** Absent where the card does not separate the loss. */
  partsW?: LossParts;
  /** What each of the two laws gave. They add up to `lossW`. */
  alternatingW: number;
  circularW: number;
  /** From the first harmonic. */
  harmonicsW: number[];
}

export interface FieldLoss {
  total: BodyLoss & {
    frequencyHz: number;
    temperatureC?: number;
    extrapolated: boolean;
    extrapolatedPercent: number;
    warnings: string[];
  };
  regions: (BodyLoss & { region: string })[];
}

const NOTABLE_SHARE = 0.05;
const NOTABLE_OPEN_SHARE = 0.005;
/** A rotor's own flux has no fundamental either, but it has a DC bias. */
const FAINT_FUNDAMENTAL_SHARE = 0.02;
const REGIONS_NAMED = 12;

export function emptyTally(harmonics: number): Tally {
  return {
    ...{ elements: 0, volumeM3: 0, bMaxT: 0, openW: 0, widelyOpenW: 0, biasedW: 0 },
    lossW: emptyLoss(harmonics),
    census: undefined,
  };
}

/** A region that does not count has no tally. */
export function fieldLossOf(
  tallies: ReadonlyMap<string, Tally | undefined>,
  law: EllipseLaw,
  { name, frequencyHz, regions: wanted = [] }: FieldSetup,
  densityKgPerM3: number | undefined,
): FieldLoss {
  const absent = wanted.find((region) => !tallies.has(region));
  if (absent !== undefined) {
    const known = [...tallies.keys()].slice(0, REGIONS_NAMED).map((region) => `"${region}"`);
    throw new InputError(
      `${name} has no region "${absent}". Give --region ${listOf(known, 'or')}.`,
    );
  }
  const regions = [...tallies].flatMap(([region, tally]) => (tally ? [{ region, tally }] : []));
  if (regions.every(({ region }) => /^-?\d+$/.test(region)))
    regions.sort((a, b) => Number(a.region) - Number(b.region));
  const all = regions.reduce(
    (sum, { tally }) => joined(sum, tally),
    emptyTally(regions.at(0)?.tally.lossW.byHarmonic.length ?? 0),
  );
  const total = bodyLossOf(all, law, densityKgPerM3);
  if (total.lossW === 0) {
    throw new InputError(
      `${name} has no element with a volume and a flux that changes. Check its values.`,
    );
  }
  const verdict = verdictOn(law, frequencyHz, {
    alternating: { all: total.alternatingW, outside: all.lossW.slots[SLOT.alternatingOutside] },
    circular: { all: total.circularW, outside: all.lossW.slots[SLOT.circularOutside] },
  });
  return {
    total: {
      frequencyHz,
      temperatureC: law.temperatureC,
      ...total,
      ...verdict,
      warnings: [
        ...spellingWarnings([...tallies.keys()]),
        ...warningsOn(name, all, total.lossW),
        ...verdict.warnings,
      ],
    },
    regions: regions.map(({ region, tally }) => ({
      region,
      ...bodyLossOf(tally, law, densityKgPerM3),
    })),
  };
}

function joined(a: Tally, b: Tally): Tally {
  return {
    elements: a.elements + b.elements,
    volumeM3: a.volumeM3 + b.volumeM3,
    bMaxT: Math.max(a.bMaxT, b.bMaxT),
    lossW: {
      slots: added(a.lossW.slots, b.lossW.slots),
      byHarmonic: added(a.lossW.byHarmonic, b.lossW.byHarmonic),
    },
    census: undefined,
    openW: a.openW + b.openW,
    widelyOpenW: a.widelyOpenW + b.widelyOpenW,
    biasedW: a.biasedW + b.biasedW,
  };
}

function bodyLossOf(tally: Tally, { parts }: EllipseLaw, densityKgPerM3?: number): BodyLoss {
  const { elements, volumeM3, bMaxT } = tally;
  const slotsW = tally.lossW.slots;
  const [alternatingW, circularW] = [SLOT.alternating, SLOT.circular].map((first) =>
    parts.reduce((sum, _, part) => sum + slotsW[first + part], 0),
  );
  const lossW = alternatingW + circularW;
  const lossWPerM3 = volumeM3 > 0 ? lossW / volumeM3 : 0;
  const partsW = Object.fromEntries(
    parts.map((part, i) => [part, slotsW[SLOT.alternating + i] + slotsW[SLOT.circular + i]]),
  );
  return {
    ...{ elements, volumeM3, massKg: densityKgPerM3 && densityKgPerM3 * volumeM3, bMaxT },
    ...{ lossW, lossWPerKg: densityKgPerM3 && lossWPerM3 / densityKgPerM3, lossWPerM3 },
    partsW: parts.length > 1 ? partsW : undefined,
    alternatingW,
    circularW,
    harmonicsW: Array.from(tally.lossW.byHarmonic),
  };
}

function spellingWarnings(regions: readonly string[]): string[] {
  const keys = regions.map((region) => region.normalize('NFKC').toLowerCase());
  const second = keys.findIndex((key, index) => keys.indexOf(key) < index);
  if (second < 0) return [];
  const first = regions[keys.indexOf(keys[second])];
  return [
    `"${first}" and "${regions[second]}" count as two regions. Spell them alike if they are one.`,
  ];
}

/** A jump between the ends of a period has every harmonic, and so invents eddy loss. */
function warningsOn(name: string, tally: Tally, lossW: number): string[] {
  const { openW, widelyOpenW, biasedW } = tally;
  const harmonicsW = tally.lossW.byHarmonic;
  const percent = (partW: number): string => `${rounded((100 * partW) / lossW, 2)} % of the loss`;
  if (widelyOpenW > lossW / 2) {
    throw new InputError(
      `${name}: B does not come back to where it starts, in elements that hold ${percent(widelyOpenW)}. Export one whole period, or pick the last one with --steps-per-period.`,
    );
  }
  const highestW = harmonicsW
    .subarray(Math.ceil(0.75 * harmonicsW.length))
    .reduce((sum, value) => sum + value, 0);
  const found: [isNotable: boolean, warning: string][] = [
    [
      openW > NOTABLE_OPEN_SHARE * lossW,
      `B does not come back to where it starts in elements that hold ${percent(openW)}, which is too high there. Export one whole, settled period.`,
    ],
    [
      harmonicsW[0] < FAINT_FUNDAMENTAL_SHARE * lossW && biasedW < lossW / 2,
      `The fundamental holds only ${percent(harmonicsW[0])}. If the steps span several periods of the stated frequency, the loss is far too high: pick the last with --steps-per-period.`,
    ],
    [
      highestW > NOTABLE_SHARE * lossW,
      `The highest quarter of the harmonics holds ${percent(highestW)}. The time steps are too coarse, or the solution is noisy.`,
    ],
    [
      biasedW > NOTABLE_SHARE * lossW,
      `Elements that hold ${percent(biasedW)} have a DC bias, which adds loss that the model leaves out.`,
    ],
  ];
  return found.flatMap(([isNotable, warning]) => (isNotable ? [warning] : []));
}
