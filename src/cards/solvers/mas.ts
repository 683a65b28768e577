import { InputError } from '../../errors.js';
import { regress } from '../../models/least-squares.js';
import { levelsOf } from '../../models/loss/fit/levels.js';
import type { FittedLoss } from '../../models/loss/fitted.js';
import { bandsOf, steinmetzBands } from '../../models/loss/laws/steinmetz-bands.js';
import { type Parameters, type Sample, seriesOf, totalOf } from '../../models/loss/model.js';
import { samplesOf, usedPoints } from '../../models/loss/points.js';
import { lawOf } from '../../models/loss/predict.js';
import { mean } from '../../signal/samples.js';
import { listOf } from '../../text.js';
import { lossOf } from '../card.js';
import { firstMeasured, initialRelativePermeability, lastMeasured } from '../curve/curve.js';
import type { Exporter, ExportJob } from '../export/job.js';
import { figure, inertText } from '../export/safe-text.js';

const KINDS = ['electricalSteel', 'ferrite', 'amorphous', 'nanocrystalline', 'powder'];
/** The schema's least for a list of measured points. */
const LEAST_POINTS = 4;

export const mas: Exporter = {
  summary: 'OpenMagnetics MAS, a core material in JSON',
  write: (job) => {
    const curve = job.curve();
    const density = lossOf(job.card).lossUnit === 'W/kg' ? (['densityKgPerM3'] as const) : [];
    const known = job.need(...density, 'conductivitySPerM', 'temperatureC', 'materialKind');
    const { temperatureC: temperature, materialKind } = known;
    if (!KINDS.includes(materialKind)) {
      throw new InputError(`--material-kind must be ${listOf(KINDS, 'or')}.`);
    }
    const { rows, isMeasured } = job.table('W/m3');
    const bands = job.refit(steinmetzBands, 'W/m3', rows);
    const points = pointsOf(rows, isMeasured ? 'measurement' : 'model');
    const losses = [
      ...(bands ? [{ method: 'steinmetz', ranges: rangesOf(job, bands, rows) }] : []),
      ...(points.length >= LEAST_POINTS ? [points] : []),
    ];
    if (losses.length === 0) {
      throw new InputError(`MAS needs ${LEAST_POINTS} different loss points. Fit more data.`);
    }
    const top = lastMeasured(curve);
    job.notes.push(
      "The saturation is the curve's last measured point, and the initial permeability that of its first.",
    );
    const material = {
      name: job.known.name ?? job.card.name,
      type: 'custom',
      material: materialKind,
      manufacturerInfo: {
        name: 'unknown',
        description: job.provenance().map(inertText).join('\n'),
      },
      density: job.known.densityKgPerM3,
      permeability: {
        initial: {
          value: figure(initialRelativePermeability(curve)),
          temperature,
          magneticFluxDensityPeak: firstMeasured(curve).bT,
        },
      },
      saturation: [{ magneticFluxDensity: top.bT, magneticField: top.hAPerM, temperature }],
      resistivity: [{ value: figure(1 / known.conductivitySPerM) }],
      // MKF looks under this key alone.
      volumetricLosses: { default: losses },
    };
    return `${JSON.stringify(material, null, 2)}\n`;
  },
};

/** MKF throws where a limit is missing or two ranges leave a gap. */
function rangesOf(job: ExportJob, bands: Parameters, rows: readonly Sample[]): object[] {
  const span = job.lastRefit?.range.frequencyHz;
  const limits = [span?.min ?? NaN, ...seriesOf(bands, 'edgeHz'), span?.max ?? NaN];
  return bandsOf(bands).map(({ k, alpha, beta }, i) => ({
    minimumFrequency: limits[i],
    maximumFrequency: limits[i + 1],
    k: figure(k),
    alpha: figure(alpha),
    beta: figure(beta),
    ...temperatureFactorOf(
      lossOf(job.card),
      rows.filter(({ frequencyHz }) => frequencyHz >= limits[i] && frequencyHz <= limits[i + 1]),
    ),
  }));
}

/** MKF's factor ct0 − ct1·T + ct2·T², fitted to the card's mean change over one band's rows. */
function temperatureFactorOf(loss: FittedLoss, rows: readonly Sample[]): object {
  const temperatures = levelsOf(samplesOf(usedPoints(loss)), 'temperatureC').map((l) => l.value);
  if (temperatures.length < 2) return {};
  const { sine } = lawOf(loss);
  const ratioAt = (t: number): number =>
    mean(
      rows.map(
        ({ frequencyHz: f, bPeakT: b, temperatureC }) =>
          totalOf(sine(f, b, t)) / totalOf(sine(f, b, temperatureC)),
      ),
    );
  // Written about the rows' own temperature, so that the factor is exactly 1 there.
  const own = rows[0].temperatureC;
  const { values } = regress(
    temperatures.map((t) => [t - own, temperatures.length > 2 ? (t - own) ** 2 : 0]),
    temperatures.map((t) => ratioAt(t) - 1),
  );
  const [slope, bend] = values;
  return {
    ct0: figure(1 - slope * own + bend * own ** 2),
    ct1: figure(2 * bend * own - slope),
    ct2: figure(bend),
  };
}

/** The schema refuses a point that is listed twice. */
function pointsOf(rows: readonly Sample[], origin: string): object[] {
  const points = rows.map(({ frequencyHz, bPeakT, temperatureC, loss }) => {
    const peak = figure(bPeakT);
    const processed = { label: 'sinusoidal', peak, peakToPeak: 2 * peak, offset: 0 };
    return {
      temperature: temperatureC,
      origin,
      value: figure(loss),
      magneticFluxDensity: { frequency: frequencyHz, magneticFluxDensity: { processed } },
    };
  });
  return [...new Map(points.map((point) => [JSON.stringify(point), point])).values()];
}
