import { InputError } from '../../errors.js';
import type { MaterialProperties } from '../../material-data.js';
import { relativeErrors } from '../../models/loss/fit/formula.js';
import { levelsOf, nearestLevel, SAME_RATIO, TooFewData } from '../../models/loss/fit/levels.js';
import type { FitError, FittedLoss } from '../../models/loss/fitted.js';
import { coverageOf } from '../../models/loss/coverage.js';
import type { LossModel, LossUnit, Parameters, Sample } from '../../models/loss/model.js';
import {
  conversion,
  describeError,
  describeRange,
  fitErrorOf,
  rangeOf,
  samplesOf,
  usedPoints,
} from '../../models/loss/points.js';
import { REFERENCE_TEMPERATURE_C } from '../../models/loss/temperature.js';
import { listOf, rounded } from '../../text.js';
import { type Card, lossOf } from '../card.js';
import { type Curve, lastMeasured } from '../curve/curve.js';
import { withProperties } from '../properties.js';
import { identifier, plainName } from './safe-text.js';
import { rowsNear, type SineTable, sineTableOf } from './sine-table.js';

/** A property given here replaces the card's. */
export interface ExportOptions extends MaterialProperties {
  name?: string;
  /** The working frequency, near which the solver's formula is fitted. */
  frequencyHz?: number;
  /** The solver's formula is fitted to the points from this flux density up. */
  minBPeakT?: number;
  temperatureC?: number;
  stackingFactor?: number;
  areaM2?: number;
  pathLengthM?: number;
  materialNumber?: number;
  materialKind?: string;
}

export interface Exporter {
  summary: string;
  /** Whether the format has a field for it. The data are always those of the solid sheet. */
  takesStackingFactor?: boolean;
  write: (job: ExportJob) => string;
}

/** A solver's own loss formula. */
export type LossForm = Pick<LossModel, 'equation' | 'law' | 'fit'>;

export interface Refit {
  equation: string;
  lossUnit: LossUnit;
  parameters: Parameters;
  range: FittedLoss['range'];
  /** Against the card's data within `range`. */
  error: FitError;
}

const QUANTITIES = {
  densityKgPerM3: ['the density', '--density-kg-per-m3'],
  thicknessM: ['the sheet thickness', '--thickness-mm'],
  conductivitySPerM: ['the conductivity', '--conductivity-s-per-m'],
  temperatureC: ['the temperature of the measurement', '--temperature-c'],
  areaM2: ["the core's cross-section", '--area-mm2'],
  pathLengthM: ["the core's path length", '--path-length-mm'],
  materialKind: ['the kind of material', '--material-kind'],
} as const;

type Quantity = keyof typeof QUANTITIES;

const POOR_REFIT_PERCENT = 10;

/** What an exporter may ask of a card, and the record of what it has to tell the user. */
export class ExportJob {
  /** The options, completed from the card. */
  readonly known: ExportOptions;
  readonly notes: string[] = [];
  readonly warnings: string[] = [];
  lastRefit?: Refit;
  private hasCurve = false;

  constructor(
    readonly card: Card,
    options: ExportOptions,
  ) {
    const temperatureC = options.temperatureC ?? usualTemperatureC(card.loss);
    this.known = { ...options, ...withProperties(card.material, options), temperatureC };
  }

  /** The material's name, with what the format cannot hold replaced. */
  name(kind: 'plain' | 'identifier' = 'plain', reserved: readonly string[] = []): string {
    const given = this.known.name ?? this.card.name;
    const safe = kind === 'plain' ? plainName(given) : identifier(given);
    const name = reserved.includes(safe.toLowerCase()) ? `${safe}_material` : safe;
    if (name !== given) this.notes.push(`The material is named ${name} in this format.`);
    return name;
  }

  /** Asks in one message for all of these that are unknown. */
  need<Key extends Quantity>(...keys: Key[]): Required<Pick<ExportOptions, Key>> {
    const missing = keys.filter((key) => this.known[key] === undefined);
    if (missing.length === 0) return this.known as Required<Pick<ExportOptions, Key>>;
    const [what, flags] = [0, 1].map((column) =>
      listOf(
        missing.map((key) => QUANTITIES[key][column]),
        'and',
      ),
    );
    throw new InputError(`This format needs ${what}, which the card lacks. Pass ${flags}.`);
  }

  /** A quantity that the format can do without. Says what is lost where it is unknown. */
  want<Key extends Quantity>(key: Key, consequence = 'it is left out'): ExportOptions[Key] {
    const [what, flag] = QUANTITIES[key];
    if (this.known[key] === undefined) {
      this.warnings.push(`The card lacks ${what}, so ${consequence}. ${flag} adds it.`);
    }
    return this.known[key];
  }

  curve(): Curve {
    const { curve } = this.card;
    if (!curve) {
      throw new InputError(
        'This format needs a magnetisation curve, which the card lacks. Fit again with a curve file beside the loss data.',
      );
    }
    if (!this.hasCurve) this.notes.push(describeCurve(curve));
    this.hasCurve = true;
    return curve;
  }

  /** The loss data as sines at the job's temperature. Asks for the density if the unit takes it. */
  table(unit: LossUnit): SineTable {
    const loss = lossOf(this.card);
    const { densityKgPerM3, temperatureC } = this.known;
    const factor = conversion(loss.lossUnit, unit, densityKgPerM3);
    if (factor === undefined) this.need('densityKgPerM3');
    const table = sineTableOf(loss, temperatureC ?? REFERENCE_TEMPERATURE_C, factor ?? NaN);
    if (!table.isMeasured) {
      this.notes.push(
        `The ${loss.model} model carried the loss points over to sines${temperatureC === undefined ? '' : ` at ${rounded(temperatureC)} °C`}.`,
      );
    }
    if (loss.range.temperatureC && temperatureC !== undefined) {
      const [{ frequencyHz, bPeakT }] = usedPoints(loss);
      this.warnings.push(...coverageOf(loss)({ frequencyHz, bPeakT, temperatureC }));
    }
    return table;
  }

  /** As `table`, for a format that can go without loss. */
  rows(unit: LossUnit): Sample[] {
    if (this.card.loss) return this.table(unit).rows;
    this.warnings.push('The card holds no loss model, so the material has no loss.');
    return [];
  }

  /** Fits a solver's formula. Where the data cannot determine it, says so and gives nothing. */
  refit(form: LossForm, unit: LossUnit, rows = this.rows(unit)): Parameters | undefined {
    if (rows.length === 0) return undefined;
    const { frequencyHz, minBPeakT = 0, temperatureC } = this.known;
    const high = rows.filter(({ bPeakT }) => bPeakT * SAME_RATIO >= minBPeakT);
    if (high.length === 0) {
      throw new InputError(`No loss point to fit reaches ${minBPeakT} T. Lower --min-b-peak-t.`);
    }
    const near = frequencyHz === undefined ? high : rowsNear(high, frequencyHz, 2);
    let parameters: Parameters;
    try {
      ({ parameters } = form.fit(near, {}));
    } catch (error) {
      if (!(error instanceof TooFewData)) throw error;
      this.warnings.push(`The loss coefficients are left out: their formula needs ${error.need}.`);
      return undefined;
    }
    const error = fitErrorOf(relativeErrors(form.law(parameters), near));
    const range = rangeOf(near.map((row) => ({ ...row, temperatureC })));
    this.lastRefit = {
      equation: form.equation(parameters),
      lossUnit: unit,
      parameters,
      range,
      error,
    };
    if (frequencyHz !== undefined) this.warnIfOutside(frequencyHz, range.frequencyHz);
    if (error.rmsPercent > POOR_REFIT_PERCENT) {
      const narrows = frequencyHz === undefined && levelsOf(near, 'frequencyHz').length > 2;
      this.warnings.push(
        `The solver's formula follows these data poorly. Narrow its fit to your working range with ${narrows ? '--frequency-hz and ' : ''}--min-b-peak-t.`,
      );
    }
    return parameters;
  }

  /** Lines for a comment: the source, and the valid range of what has been asked for so far. */
  provenance(): string[] {
    const { sources, loss, curve } = this.card;
    const refit = this.lastRefit;
    return [
      `Material ${this.known.name ?? this.card.name}, written by fluxbench`,
      ...sources.flatMap(({ file, sha256, description }) => [
        `Source: ${file} (${description})`,
        `  SHA-256 ${sha256}`,
      ]),
      ...(curve && this.hasCurve ? [describeCurve(curve)] : []),
      ...(loss ? [`Loss data: ${describeRange(loss.range)}`] : []),
      ...(refit
        ? [
            `Loss in ${refit.lossUnit}, f in Hz, B peak in T: ${refit.equation}`,
            `Valid for ${describeRange(refit.range)}: ${describeError(refit.error)}`,
          ]
        : []),
    ];
  }

  private warnIfOutside(frequencyHz: number, { min, max }: { min: number; max: number }): void {
    if (frequencyHz > 0.95 * min && frequencyHz < 1.05 * max) return;
    this.warnings.push(`The working frequency, ${frequencyHz} Hz, is outside the fitted data.`);
  }
}

function usualTemperatureC(loss: FittedLoss | undefined): number | undefined {
  if (!loss?.range.temperatureC) return undefined;
  const levels = levelsOf(samplesOf(usedPoints(loss)), 'temperatureC');
  return nearestLevel(levels, (value) => value - REFERENCE_TEMPERATURE_C).value;
}

function describeCurve(curve: Curve): string {
  const { bT, hAPerM } = lastMeasured(curve);
  const added = curve.points.filter(({ origin }) => origin === 'extrapolated').length;
  return `The curve is measured up to ${rounded(bT)} T and ${rounded(hAPerM)} A/m. Its last ${added} points are extrapolated.`;
}
