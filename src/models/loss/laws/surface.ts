import { extent, mean } from '../../../signal/samples.js';
import { fitFormula } from '../fit/formula.js';
import { levelsOf, requireData } from '../fit/levels.js';
import type { LossLaw, LossModel } from '../model.js';
import { parabolaLaw } from '../temperature.js';
import { asComposite } from '../waveform/evaluate.js';
import type { FluxLoop } from '../waveform/shape.js';

/** Gauss–Legendre nodes and weights on −1 … 1, of which the other half mirrors these. */
const GAUSS = [
  [0.2386191860831969, 0.467913934572691],
  [0.6612093864662645, 0.3607615730481386],
  [0.932469514203152, 0.1713244923791704],
];

const SINE: FluxLoop = {
  swing: 1,
  segments: GAUSS.flatMap(([node, weight]) =>
    [-node, node].map((x) => ({
      share: weight / 2,
      rate: 2 * Math.PI * Math.cos(((x + 1) * Math.PI) / 4),
    })),
  ),
};

/** The composite-waveform model: a surface of symmetric triangles makes every waveform, sines too. */
export const surface: LossModel = {
  summary: 'composite waveform on a quadratic surface of ln P over ln f and ln B',
  alwaysRises: false,
  equation: (parameters) =>
    `P of a symmetric triangle = k·exp(alpha·u + beta·v + cuu·u² + cuv·u·v + cvv·v²)${parabolaLaw.text(parameters)}; u = ln(f/centreHz), v = ln(B/centreT). Any other waveform, a sine too, is composed of such triangles`,
  units: { k: 'P', centreHz: 'Hz', centreT: 'T', ...parabolaLaw.units },
  law: (parameters) => {
    const { k, alpha, beta, cuu, cuv, cvv, centreHz, centreT } = parameters;
    const factorAt = parabolaLaw.factor(parameters);
    const triangle: LossLaw['sine'] = (f, b, t) => {
      const [u, v] = [Math.log(f / centreHz), Math.log(b / centreT)];
      const slope = alpha + 2 * cuu * u + cuv * v;
      // Past the parabola's vertex the loss would grow as the flux slows, without bound.
      const past = cuu > 0 && slope < 0 ? slope ** 2 / (4 * cuu) : 0;
      const power = u * (alpha + cuu * u + cuv * v) + v * (beta + cvv * v) - past;
      return [{ part: 'total', loss: k * Math.exp(power) * factorAt(t), alpha: slope }];
    };
    return {
      sine: (frequencyHz, bPeakT, temperatureC) =>
        asComposite(triangle, { frequencyHz, bPeakT, temperatureC }, [SINE]),
      waveform: (at) => asComposite(triangle, at, at.shape.loops),
    };
  },
  fit: (samples) => {
    requireData(samples, { points: 7, frequencies: 2, fluxDensities: 2 });
    const centreOf = (axis: 'frequencyHz' | 'bPeakT'): number => {
      const { min, max } = extent(samples.map((sample) => sample[axis]));
      return Math.sqrt(min * max);
    };
    const bends = (axis: 'frequencyHz' | 'bPeakT'): boolean => levelsOf(samples, axis).length > 2;
    const [centreHz, centreT] = [centreOf('frequencyHz'), centreOf('bPeakT')];
    const logs = samples.map(({ loss, frequencyHz, bPeakT }) =>
      Math.log(loss / ((frequencyHz / centreHz) ** 1.4 * (bPeakT / centreT) ** 2)),
    );
    return fitFormula(
      surface.law,
      samples,
      {
        k: { start: Math.exp(mean(logs)), byLogarithm: true },
        alpha: { start: 1.4 },
        beta: { start: 2 },
        cuu: bends('frequencyHz') ? { start: 0 } : 0,
        cuv: { start: 0 },
        cvv: bends('bPeakT') ? { start: 0 } : 0,
        centreHz,
        centreT,
        ...parabolaLaw.plan(samples),
      },
      Math.log1p,
    );
  },
};
