import { rounded } from '../../../text.js';
import { levelsOf, requireData, TooFewData } from '../fit/levels.js';
import { type LossModel, type Parameters, type Sample, seriesOf } from '../model.js';
import { steinmetz } from './steinmetz.js';

const MAX_BANDS = 4;

export const steinmetzBands: LossModel = {
  summary: 'one power law for each frequency band',
  alwaysRises: false,
  equation: (parameters) =>
    `${steinmetz.equation(bandsOf(parameters)[0])}; the parameters that end in n hold from edgeHz(n − 1) up to edgeHz(n)`,
  units: { ...steinmetz.units, edgeHz: 'Hz' },
  law: (parameters) => {
    const edgesHz = seriesOf(parameters, 'edgeHz');
    const laws = bandsOf(parameters).map(steinmetz.law);
    return { sine: (f, b, t) => laws[bandAt(edgesHz, f)].sine(f, b, t) };
  },
  fit: (samples, context) => {
    requireData(samples, { points: 4, frequencies: 2 });
    const edgesHz = context.bandEdgesHz?.toSorted((a, b) => a - b) ?? edgesFor(samples);
    const fits = [0, ...edgesHz].map((fromHz, band) => {
      const inBand = samples.filter(({ frequencyHz }) => bandAt(edgesHz, frequencyHz) === band);
      try {
        return steinmetz.fit(inBand, context);
      } catch (error) {
        if (!(error instanceof TooFewData)) throw error;
        throw new TooFewData(`${error.need} in the band from ${rounded(fromHz)} Hz`);
      }
    });
    return {
      parameters: {
        ...numbered(fits.map((fit) => fit.parameters)),
        ...numbered(edgesHz.map((edgeHz) => ({ edgeHz }))),
      },
      intervals: () => numbered(fits.map((fit) => fit.intervals())),
    };
  },
};

/** The Steinmetz parameters of each band, in rising order of frequency. */
export function bandsOf(parameters: Parameters): Parameters[] {
  return [0, ...seriesOf(parameters, 'edgeHz')].map((_, band) =>
    Object.fromEntries(
      Object.entries(parameters).flatMap(([name, value]) => {
        const [, stem, number] = /^(\D+)(\d+)$/.exec(name) ?? [];
        return Number(number) === band + 1 ? [[stem, value]] : [];
      }),
    ),
  );
}

function bandAt(edgesHz: readonly number[], frequencyHz: number): number {
  return edgesHz.findLastIndex((edgeHz) => frequencyHz >= edgeHz) + 1;
}

/** Bands of two frequencies or more, which meet halfway between two, on a log scale. */
function edgesFor(samples: readonly Sample[]): number[] {
  const levels = levelsOf(samples, 'frequencyHz');
  const count = Math.min(MAX_BANDS, Math.floor(levels.length / 2), Math.floor(samples.length / 8));
  return Array.from({ length: Math.max(0, count - 1) }, (_, i) => {
    const first = Math.floor(((i + 1) * levels.length) / count);
    return Number(Math.sqrt(levels[first - 1].value * levels[first].value).toPrecision(4));
  });
}

function numbered<Value>(bands: Readonly<Record<string, Value>>[]): Record<string, Value> {
  return Object.fromEntries(
    bands.flatMap((band, i) =>
      Object.entries(band).map(([name, value]) => [`${name}${i + 1}`, value]),
    ),
  );
}
