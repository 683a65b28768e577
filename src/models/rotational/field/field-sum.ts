import { InputError } from '../../../errors.js';
import type { MaterialProperties } from '../../../material-data.js';
import { rounded } from '../../../text.js';
import { conversion } from '../../loss/points.js';
import { BIAS_SHARE } from '../../loss/predict.js';
import { type EllipseLaw, ellipseLawOf, type LossSections } from '../ellipse-law.js';
import { Census } from './census.js';
import { ElementEllipses, harmonicCountOf, type Sampling } from './element-ellipses.js';
import { emptyLoss, HIGHEST_T, LossTable, NODE_SLOTS, type SplitLoss } from './loss-table.js';
import { gapOf } from './seam.js';
import { emptyTally, type FieldLoss, fieldLossOf, type Tally } from './totals.js';

/** Some elements of a field solution. The period of element i starts at offset + i·elementStride. */
export interface ElementBatch {
  values: Float64Array;
  offset: number;
  elementStride: number;
  sampling: Sampling;
  volumesM3: Float64Array;
  regions: readonly string[];
  /** As the solver numbers the element. */
  nameOf: (index: number) => string;
}

export interface FieldSetup {
  /** As messages name the field. */
  name: string;
  frequencyHz: number;
  steps: number;
  axes: number;
  teslaPerUnit: number;
  temperatureC?: number;
  /** The share of iron, where the solver treats the stack as one solid. */
  stackingFactor?: number;
  /** Only these regions count. */
  regions?: readonly string[];
}

/** Gets each element that counts, with its volume of iron. Its loss is per volume, and is overwritten by the next. */
export type ElementSink = (
  element: { name: string; region: string; volumeM3: number; bMaxT: number },
  loss: SplitLoss,
) => void;

export const FIELD_LIMITS = { fewestSteps: 6, mostSteps: 16_384, regions: 1000 } as const;
/** A linear solution passes any saturation at a corner. Only a wrong unit gets this far. */
const LARGEST_T = HIGHEST_T / 2;
/** The end of a period misses its start notably, and widely, from these shares of the largest |B|. */
const GAP_SHARE = { notable: 0.02, wide: 0.2 };
/** Bounds the memory of all censuses. Further regions are summed element by element. */
const CENSUS_VALUES = 2 ** 24;

/** Adds up the loss of a field solution, batch by batch. It keeps nothing for each element. */
export class FieldSum {
  readonly law: EllipseLaw;
  private readonly table: LossTable;
  private readonly element: ElementEllipses;
  private readonly elementLoss: SplitLoss;
  private freeCensusValues = CENSUS_VALUES;
  private readonly tallies = new Map<string, Tally | undefined>();

  constructor(
    private readonly card: LossSections & { material: MaterialProperties },
    private readonly setup: FieldSetup,
  ) {
    const { name, frequencyHz, steps, axes, teslaPerUnit, stackingFactor = 1 } = setup;
    checkSteps(name, steps);
    this.law = ellipseLawOf(card, setup.temperatureC);
    const toPerVolume = conversion(this.law.lossUnit, 'W/m3', card.material.densityKgPerM3);
    if (toPerVolume === undefined) {
      throw new InputError(
        'The card gives loss per kilogram and has no density, so it cannot give that of a volume. Pass --density-kg-per-m3.',
      );
    }
    const harmonics = harmonicCountOf(steps);
    this.table = new LossTable(this.law, frequencyHz, toPerVolume, harmonics);
    this.element = new ElementEllipses(steps, axes, teslaPerUnit / stackingFactor);
    this.elementLoss = emptyLoss(harmonics);
  }

  add(batch: ElementBatch, sink?: ElementSink): void {
    const { values, offset, elementStride, sampling, volumesM3, regions } = batch;
    const { element } = this;
    const { teslaPerUnit, stackingFactor = 1 } = this.setup;
    for (let index = 0; index < volumesM3.length; index++) {
      const tally = this.tallyOf(regions[index]);
      if (tally === undefined) continue;
      const start = offset + index * elementStride;
      const volumeM3 = volumesM3[index] * stackingFactor;
      element.load(values, start, sampling);
      if (!(element.bMaxT <= LARGEST_T && volumeM3 >= 0 && volumeM3 < Infinity)) {
        throw this.refusalOf(batch.nameOf(index), volumesM3[index]);
      }
      element.decompose();
      const { bMaxT } = element;
      tally.elements++;
      tally.volumeM3 += volumeM3;
      tally.bMaxT = Math.max(tally.bMaxT, bMaxT);

      const gapShare = (gapOf(values, start, sampling) * teslaPerUnit) / stackingFactor / bMaxT;
      const isOpen = gapShare > GAP_SHARE.notable;
      const isBiased = element.biasT > BIAS_SHARE * bMaxT;
      if (tally.census && !(sink || isOpen || isBiased)) {
        tally.census.add(element, volumeM3);
        continue;
      }
      const lossW = this.addOwnLoss(tally.lossW, volumeM3);
      if (isOpen) tally.openW += lossW;
      if (gapShare > GAP_SHARE.wide) tally.widelyOpenW += lossW;
      if (isBiased) tally.biasedW += lossW;
      const region = regions[index];
      sink?.({ name: batch.nameOf(index), region, volumeM3, bMaxT }, this.elementLoss);
    }
  }

  result(): FieldLoss {
    for (const tally of this.tallies.values()) {
      tally?.census?.addLossTo(tally.lossW, this.table);
      if (tally) tally.census = undefined;
    }
    return fieldLossOf(this.tallies, this.law, this.setup, this.card.material.densityKgPerM3);
  }

  /** Looks up the loss of the element at hand, and returns it in watts. */
  private addOwnLoss(sumW: SplitLoss, volumeM3: number): number {
    const { slots, byHarmonic } = this.elementLoss;
    this.table.lookUp(this.element, this.elementLoss);
    let lossW = 0;
    for (let index = 0; index < byHarmonic.length; index++) {
      sumW.byHarmonic[index] += byHarmonic[index] * volumeM3;
      lossW += byHarmonic[index] * volumeM3;
    }
    for (let slot = 0; slot < NODE_SLOTS; slot++) sumW.slots[slot] += slots[slot] * volumeM3;
    return lossW;
  }

  private tallyOf(region: string): Tally | undefined {
    const known = this.tallies.get(region);
    if (known !== undefined || this.tallies.has(region)) return known;
    if (this.tallies.size >= FIELD_LIMITS.regions) {
      throw new InputError(
        `${this.setup.name} is past the limit of ${FIELD_LIMITS.regions} regions. Check that the column of regions does not number the elements.`,
      );
    }
    const counts = this.setup.regions?.includes(region) ?? true;
    const harmonics = this.element.cells.length;
    const tally = counts ? emptyTally(harmonics) : undefined;
    if (tally && (this.freeCensusValues -= Census.sizeFor(harmonics)) >= 0)
      tally.census = new Census(harmonics);
    this.tallies.set(region, tally);
    return tally;
  }

  private refusalOf(name: string, volumeM3: number): InputError {
    const { bMaxT } = this.element;
    let problem = `has a volume of ${rounded(volumeM3)} m³. Give every element a volume of zero or more`;
    if (!Number.isFinite(bMaxT)) problem = 'has a B that is no finite number. Export it again';
    else if (bMaxT > LARGEST_T) {
      problem = `reaches ${rounded(bMaxT)} T, which no material does. Check the unit of B, or pass --b-unit`;
    }
    return new InputError(`${this.setup.name}: element ${name} ${problem}.`);
  }
}

export function checkSteps(name: string, steps: number): void {
  const { fewestSteps, mostSteps } = FIELD_LIMITS;
  if (steps >= fewestSteps && steps <= mostSteps) return;
  throw new InputError(
    `${name} has ${steps} time steps for an element, and a field needs from ${fewestSteps} to ${mostSteps.toLocaleString('en-US')}. Export one period in even steps.`,
  );
}
