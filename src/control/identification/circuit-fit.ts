import { type Complex, sizeOf, times, turned } from '../../signal/complex.js';
import { NormalEquations } from './normal-equations.js';

/** One harmonic of one observation. */
export interface CircuitRow {
  omega: number;
  drive: Complex;
  field: Complex;
  rate: Complex;
  fieldNoise: number;
  rateNoise: number;
  driveNoise: number;
}

interface Weighted {
  row: CircuitRow;
  weight: number;
  /** The delay that is being searched applies to it. */
  isDelayed?: boolean;
}

interface Fit {
  delayS: number;
  response: CircuitResponse;
}

// Powers of s = jω: −1 for AC coupling or a transformer, then resistance, leakage and two poles.
const FIELD_TERMS = 5;
const RATE_TERMS = 4;
const TERMS = FIELD_TERMS + RATE_TERMS;
/** All but the constant and the first power of each polynomial. */
const FINER_TERMS = [0, 3, 4, 5, 8];
const COLUMNS = Int32Array.from({ length: TERMS }, (_, column) => column);
const MODEL_ERROR = 0.01;
const RIDGE = 1e-9;
const DELAY_CANDIDATES = 12;

/**
 * Everything between the drive and the specimen is linear, so in each harmonic
 * drive = P(s)·H + Q(s)·Ḃ, once the delay is taken out. That one form covers voltage and current amplifiers.
 */
export class CircuitResponse {
  constructor(private readonly coefficients: Float64Array) {}

  /** Volts of drive for a steady 1 A/m, where DC passes at all. */
  get voltsPerField(): number {
    return this.coefficients[1];
  }

  get voltsPerRate(): number {
    return this.coefficients[FIELD_TERMS + 1];
  }

  perField(omega: number): Complex {
    return this.polynomial(0, FIELD_TERMS, omega);
  }

  perRate(omega: number): Complex {
    return this.polynomial(FIELD_TERMS, TERMS, omega);
  }

  driveFor(omega: number, field: Complex, rate: Complex): Complex {
    const forField = times(this.polynomial(0, FIELD_TERMS, omega), field);
    const forRate = times(this.polynomial(FIELD_TERMS, TERMS, omega), rate);
    return { re: forField.re + forRate.re, im: forField.im + forRate.im };
  }

  /** What is left of a row's drive once the circuit is accounted for, and the size of its terms. */
  explain(row: CircuitRow): { residual: number; size: number; noise: number } {
    const perField = sizeOf(this.polynomial(0, FIELD_TERMS, row.omega));
    const perRate = sizeOf(this.polynomial(FIELD_TERMS, TERMS, row.omega));
    const { re, im } = this.driveFor(row.omega, row.field, row.rate);
    return {
      residual: sizeOf({ re: row.drive.re - re, im: row.drive.im - im }),
      size: Math.max(sizeOf(row.drive), perField * sizeOf(row.field), perRate * sizeOf(row.rate)),
      noise: perField * row.fieldNoise + perRate * row.rateNoise + row.driveNoise,
    };
  }

  private polynomial(from: number, to: number, omega: number): Complex {
    let re = 0;
    let im = 0;
    for (let term = to - 1; term >= from; term--) {
      const nextRe = this.coefficients[term] - omega * im;
      im = omega * re;
      re = nextRe;
    }
    return { re: im / omega, im: -re / omega };
  }
}

/** `before` tells how much each row is worth. */
export function refitCircuit(
  rows: readonly CircuitRow[],
  before: CircuitResponse,
  topOmega: number,
): CircuitResponse {
  const weights = rows.map((row) => {
    const { residual, size, noise } = before.explain(row);
    // Harmonics above the band in use may guide the fit, but must not bend it.
    const error =
      noise + MODEL_ERROR * size * (1 + (row.omega / topOmega) ** 2 * 10) + residual / 4;
    return size < 3 * noise ? 0 : error ** -2;
  });
  return bestOfDelays(
    rows.map((row, i) => ({ row, weight: weights[i] })),
    [0],
  ).response;
}

export function withoutDelay(row: CircuitRow, delayS: number): CircuitRow {
  return { ...row, drive: turned(row.drive, -row.omega * delayS) };
}

/**
 * The delay of one probe's rows, fitted together with `settled` rows that have theirs taken out. The
 * band opens in stages, so that no whole turn of phase is missed.
 */
export function searchDelay(probe: readonly CircuitRow[], settled: readonly CircuitRow[]): Fit {
  const [lowest, highest] = [probe[0].omega, probe[probe.length - 1].omega];
  const upTo = (top: number): Weighted[] =>
    probe
      .filter(({ omega }) => omega <= top)
      .map((row) => ({ ...drivenRow(row), isDelayed: true }));
  const around = (delayS: number, spanS: number, count: number): number[] =>
    Array.from(
      { length: 2 * count + 1 },
      (_, i) => delayS + (Math.ceil(i / 2) * (-1) ** i * spanS) / count,
    );
  // At first the whole period is searched, with so few terms that only the right delay fits.
  let fit = bestOfDelays(
    upTo(16 * lowest),
    around(0, Math.PI / lowest, 8 * DELAY_CANDIDATES),
    FINER_TERMS,
  );
  const others = settled.map(drivenRow);
  for (let top = 32 * lowest; top < 32 * Math.max(highest, 2 * lowest); top *= 2) {
    fit = bestOfDelays(
      [...upTo(top), ...others],
      around(fit.delayS, (2 * Math.PI) / top, DELAY_CANDIDATES),
    );
  }
  return fit;
}

/** The weight of a harmonic that was driven, which needs no earlier fit. */
function drivenRow(row: CircuitRow): Weighted {
  const noiseShare = Math.min(row.fieldNoise / sizeOf(row.field), row.rateNoise / sizeOf(row.rate));
  return { row, weight: (row.driveNoise + sizeOf(row.drive) * (MODEL_ERROR + noiseShare)) ** -2 };
}

/** The delay moves only the right side, so one factorisation serves all. Earlier candidates win ties. */
function bestOfDelays(
  rows: readonly Weighted[],
  delaysS: readonly number[],
  leftOut: readonly number[] = [],
): Fit {
  const equations = new NormalEquations(TERMS);
  const used = rows
    .filter(({ weight }) => weight > 0)
    .map((entry) => ({ ...entry, ...regressorsOf(entry.row) }));
  for (const { re, im, weight } of used) {
    equations.add(COLUMNS, re, TERMS, 0, weight);
    equations.add(COLUMNS, im, TERMS, 0, weight);
  }
  for (const term of leftOut) equations.pin(term);
  const solve = equations.factor(RIDGE);
  let best = { cost: Infinity, delayS: 0, response: new CircuitResponse(new Float64Array(TERMS)) };
  for (const delayS of delaysS) {
    const rightSide = new Float64Array(TERMS);
    let cost = 0;
    for (const { row, re, im, weight, isDelayed } of used) {
      const goal = isDelayed ? turned(row.drive, -row.omega * delayS) : row.drive;
      cost += weight * sizeOf(goal) ** 2;
      for (let term = 0; term < TERMS; term++)
        rightSide[term] += weight * (re[term] * goal.re + im[term] * goal.im);
    }
    const coefficients = solve(rightSide);
    for (let term = 0; term < TERMS; term++) cost -= coefficients[term] * rightSide[term];
    if (cost < best.cost - 1) best = { cost, delayS, response: new CircuitResponse(coefficients) };
  }
  return best;
}

function regressorsOf({ omega, field, rate }: CircuitRow): { re: number[]; im: number[] } {
  const re = [field.im / omega];
  const im = [-field.re / omega];
  for (let term = 1; term < TERMS; term++) {
    re.push(term === FIELD_TERMS ? rate.im / omega : -omega * im[term - 1]);
    im.push(term === FIELD_TERMS ? -rate.re / omega : omega * re[term - 1]);
  }
  return { re, im };
}
