import { exponent, fitFormula } from '../../models/loss/fit/formula.js';
import { levelsOf, requireData } from '../../models/loss/fit/levels.js';
import type { FittedLoss } from '../../models/loss/fitted.js';
import { type Sample, totalOf } from '../../models/loss/model.js';
import { conversion } from '../../models/loss/points.js';
import { lawOf } from '../../models/loss/predict.js';
import { clamp, extent, median } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import type { Exporter, LossForm } from '../export/job.js';
import { figure, inertText, textOf } from '../export/safe-text.js';

const MAX_DESCRIPTION = 40;
const MAX_TABLE_SIDE = 20;
const USUAL = { fo: 50, Bo: 1.5 };

const FORM: LossForm = {
  equation: () => 'P = (ch·(f/fo)^ch_freq + cw·(f/fo)^cw_freq)·(B/Bo)^b_coeff',
  law: ({ ch, ch_freq, cw, cw_freq, b_coeff, fo, Bo }) => ({
    sine: (f, b) => [
      { part: 'hysteresis', loss: ch * (f / fo) ** ch_freq * (b / Bo) ** b_coeff, alpha: ch_freq },
      { part: 'eddy', loss: cw * (f / fo) ** cw_freq * (b / Bo) ** b_coeff, alpha: cw_freq },
    ],
  }),
  fit: (samples) => {
    requireData(samples, { frequencies: 2, fluxDensities: 2 });
    const frequencies = levelsOf(samples, 'frequencyHz').map(({ value }) => value);
    const fo = clamp(USUAL.fo, frequencies[0], frequencies[frequencies.length - 1]);
    const Bo = Math.min(USUAL.Bo, figure(extent(samples.map(({ bPeakT }) => bPeakT)).max));
    const half =
      median(samples.map((s) => s.loss / ((s.frequencyHz / fo) ** 1.4 * (s.bPeakT / Bo) ** 2))) / 2;
    // Each frequency past the second can determine one more exponent.
    return fitFormula(FORM.law, samples, {
      fo,
      Bo,
      ch: { start: half, min: 0 },
      ch_freq: frequencies.length > 3 ? { start: 1, min: 0.5, max: 1.5 } : 1,
      cw: { start: half, min: 0 },
      cw_freq: frequencies.length > 2 ? { start: 1.8, min: 1, max: 4 } : 2,
      b_coeff: exponent(2),
    });
  },
};

export const femag: Exporter = {
  summary: 'FEMAG, the JSON that femagtools turns into an .MCV file',
  takesStackingFactor: true,
  write: (job) => {
    const { points } = job.curve();
    const { densityKgPerM3 } = job.need('densityKgPerM3');
    const { loss, sources } = job.card;
    const rows = job.rows('W/kg');
    // The exponents are always written, since they default to 0.
    const lossless = { ...USUAL, ch: 0, ch_freq: 1, cw: 0, cw_freq: 2, b_coeff: 2 };
    const coefficients = job.refit(FORM, 'W/kg', rows);
    const span = job.lastRefit?.range.frequencyHz;
    const range = span ? `${rounded(span.min)}-${rounded(span.max)} Hz ` : '';
    const entries = {
      name: JSON.stringify(job.name()),
      desc: JSON.stringify(
        inertText(range + (sources.at(0)?.file ?? '')).slice(0, MAX_DESCRIPTION),
      ),
      ctype: '1',
      fillfac: real(job.known.stackingFactor ?? 1),
      rho: real(densityKgPerM3 / 1000),
      ...Object.fromEntries(
        Object.entries(coefficients ?? lossless).map(([key, value]) => [key, real(value)]),
      ),
      curve: `[{ "hi": ${reals(points.map((p) => p.hAPerM))}, "bi": ${reals(points.map((p) => p.bT))} }]`,
      ...(loss && coefficients && { losses: tableOf(loss, rows, densityKgPerM3) }),
    };
    const lines = Object.entries(entries).map(([key, value]) => `  "${key}": ${value}`);
    return textOf(['{', lines.join(',\n'), '}']);
  },
};

/** The model on a grid, since FEMAG's rows share their flux densities. A row ends with its data. */
function tableOf(loss: FittedLoss, rows: readonly Sample[], density: number): string {
  const atMost = <Item>(items: Item[]): Item[] => {
    const count = Math.min(items.length, MAX_TABLE_SIDE);
    const stride = (items.length - 1) / (count - 1);
    return Array.from({ length: count }, (_, i) => items[Math.round(i * stride)]);
  };
  const fluxT = atMost(levelsOf(rows, 'bPeakT').map(({ value }) => Number(value.toPrecision(3))));
  const frequencies = atMost(levelsOf(rows, 'frequencyHz'));
  const { sine } = lawOf(loss);
  const factor = conversion(loss.lossUnit, 'W/kg', density) ?? NaN;
  const lines = frequencies.map(({ value, points }) => {
    const topT = extent(points.map(({ bPeakT }) => bPeakT)).max;
    const reached = fluxT.filter((b) => b <= 1.02 * topT);
    return reals(reached.map((b) => factor * totalOf(sine(value, b, points[0].temperatureC))));
  });
  const f = reals(frequencies.map(({ value }) => value));
  return `{\n    "f": ${f},\n    "B": ${reals(fluxT)},\n    "pfe": [\n      ${lines.join(',\n      ')}\n    ]\n  }`;
}

/** femagtools packs a number with no decimal point as an integer, into a field of reals. */
function real(value: number): string {
  const text = String(figure(value));
  return text.includes('.') ? text : text.replace(/(e|$)/, '.0$1');
}

function reals(values: readonly number[]): string {
  return `[${values.map(real).join(', ')}]`;
}
