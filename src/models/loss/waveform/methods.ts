import { InputError } from '../../../errors.js';
import { type Condition, type LossLaw, type Term, totalOf } from '../model.js';
import { asComposite, inTimeDomain, termsAt } from './evaluate.js';
import {
  equivalentFrequencyRatio,
  meanCosinePower,
  type Shape,
  shapeOf,
  unsplit,
} from './shape.js';

/** A way to go from a model of sines to another waveform. Orosz and others (2023), 4.1. */
export type WaveformMethod = (law: LossLaw, condition: Required<Condition>) => Term[];

const SYMMETRIC_TRIANGLE = shapeOf([0, 0.5], [-1, 1]);

export const WAVEFORM_METHODS: Readonly<Record<string, WaveformMethod>> = {
  'time-domain': (law, at) => inTimeDomain(law.sine, at, at.shape.loops),
  igse: (law, at) => inTimeDomain(asOneTerm(law), at, at.shape.loops),
  nse: (law, at) => inTimeDomain(asOneTerm(law), at, [unsplit(at.shape)]),
  'dual-nse': (law, at) => inTimeDomain(law.sine, at, [unsplit(at.shape)]),
  mse: (law, { frequencyHz, bPeakT, temperatureC, shape }) => {
    const ratio = equivalentFrequencyRatio(shape);
    return scaledBy(law.sine(frequencyHz * ratio, bPeakT, temperatureC), 1 / ratio);
  },
  gse: generalisedSteinmetz,
  'waveform-coefficient': (law, { frequencyHz, bPeakT, temperatureC, shape }) =>
    scaledBy(law.sine(frequencyHz, bPeakT, temperatureC), (meanPower(shape, 0, 1) * Math.PI) / 2),
  composite: (law, at) =>
    asComposite(
      (frequencyHz, bPeakT, temperatureC) =>
        termsAt(law, { frequencyHz, bPeakT, temperatureC, shape: SYMMETRIC_TRIANGLE }),
      at,
      at.shape.loops,
    ),
};

function scaledBy(terms: Term[], factor: number): Term[] {
  return terms.map((term) => ({ ...term, loss: term.loss * factor }));
}

/** Any model as the Steinmetz law that touches it at the point asked for. */
function asOneTerm(law: LossLaw): LossLaw['sine'] {
  return (...at) => {
    const terms = law.sine(...at);
    const loss = totalOf(terms);
    const alpha = terms.reduce((sum, term) => sum + (term.alpha * term.loss) / loss, 0);
    return [{ part: 'total', loss, alpha }];
  };
}

function generalisedSteinmetz(law: LossLaw, at: Required<Condition>): Term[] {
  const { frequencyHz, bPeakT, temperatureC, shape } = at;
  const [sine] = asOneTerm(law)(frequencyHz, bPeakT, temperatureC);
  const step = 1e-6;
  const above = totalOf(law.sine(frequencyHz, bPeakT * Math.exp(step), temperatureC));
  const power = Math.log(above / sine.loss) / step - sine.alpha;
  if (power <= -1) {
    throw new InputError('The GSE has no value where α exceeds β by 1 or more. Use --method igse.');
  }
  const ofSine = (2 * Math.PI) ** sine.alpha * meanCosinePower(sine.alpha, power);
  return scaledBy([sine], meanPower(shape, sine.alpha, power) / ofSine);
}

/** ⟨|slope|^ratePower·|level|^levelPower⟩, exact on each straight line. */
function meanPower({ phases, levels }: Shape, ratePower: number, levelPower: number): number {
  const integral = (level: number): number =>
    (Math.sign(level) * Math.abs(level) ** (levelPower + 1)) / (levelPower + 1);
  let sum = 0;
  for (let i = 1; i < levels.length; i++) {
    const [share, rise] = [phases[i] - phases[i - 1], levels[i] - levels[i - 1]];
    if (rise === 0 && ratePower > 0) continue;
    const ofLevel =
      Math.abs(rise) < 1e-9
        ? Math.abs((levels[i] + levels[i - 1]) / 2) ** levelPower
        : (integral(levels[i]) - integral(levels[i - 1])) / rise;
    sum += share * Math.abs(rise / share) ** ratePower * ofLevel;
  }
  return sum;
}
