import { clamp } from '../../../../signal/samples.js';
import { type LossLaw, type LossPart, type Parameters, seriesOf } from '../../model.js';
import { placeBetween, squareWithin } from '../../temperature.js';

/** Weak fields act linearly, so far below the data no term falls more slowly than B². */
const LOW_FIELD_BETA = 2;

/** Where the terms' parameters apply. */
export interface Frame {
  centreHz: number;
  centreT: number;
  knotsT: number[];
  temperaturesC?: { cold: number; hot: number };
}

/**
 * The logarithm of a term is linear in its parameters. These are their names after the name of
 * the part, in the order of `featuresOf`.
 */
export function suffixesOf({ knotsT, temperaturesC }: Frame): string[] {
  const betas = knotsT.map((_, i) => `Beta${i + 1}`);
  return ['', 'Alpha', ...betas, ...(temperaturesC ? ['Tilt', 'Bend', 'Twist'] : [])];
}

export function featuresOf(frame: Frame): (f: number, b: number, t: number) => number[] {
  const knots = frame.knotsT.map(Math.log);
  const centre = Math.log(frame.centreT);
  const atCentre = hatIntegrals(knots, centre);
  return (f, b, t) => {
    const logB = Math.log(b);
    const features = [1, Math.log(f / frame.centreHz)];
    hatIntegrals(knots, logB).forEach((area, j) => features.push(area - atCentre[j]));
    if (frame.temperaturesC) {
      const x = placeBetween(t, frame.temperaturesC.cold, frame.temperaturesC.hot);
      features.push(x, squareWithin(x), clamp(x, -1, 1) * (logB - centre));
    }
    return features;
  };
}

/** From the first knot to x, the integral of each knot's share in a broken line with flat ends. */
function hatIntegrals(knots: readonly number[], x: number): number[] {
  const last = knots.length - 1;
  const areas = knots.map(() => 0);
  areas[0] += Math.min(0, x - knots[0]);
  areas[last] += Math.max(0, x - knots[last]);
  for (let j = 0; j < last && x > knots[j]; j++) {
    const width = knots[j + 1] - knots[j];
    const run = Math.min(x - knots[j], width);
    areas[j] += run - (run * run) / (2 * width);
    areas[j + 1] += (run * run) / (2 * width);
  }
  return areas;
}

export function frameParameters({ centreHz, centreT, knotsT, temperaturesC }: Frame): Parameters {
  return {
    centreHz,
    centreT,
    ...Object.fromEntries(knotsT.map((knotT, i) => [`knotT${i + 1}`, knotT])),
    ...(temperaturesC && { coldC: temperaturesC.cold, hotC: temperaturesC.hot }),
  };
}

export function smoothLaw(parts: readonly LossPart[], parameters: Parameters): LossLaw {
  const { centreHz, centreT, coldC, hotC } = parameters;
  const frame: Frame = {
    centreHz,
    centreT,
    knotsT: [parameters.knotT1, ...seriesOf(parameters, 'knotT', 2)],
    temperaturesC: 'coldC' in parameters ? { cold: coldC, hot: hotC } : undefined,
  };
  const featuresAt = featuresOf(frame);
  const rows = parts.map((part) => suffixesOf(frame).map((suffix) => parameters[part + suffix]));
  return {
    sine: (f, b, t) => {
      const features = featuresAt(f, b, t);
      const below = Math.min(1, b / frame.knotsT[0]);
      const approach = Math.log(below) + 1 - below;
      return rows.map((row, i) => {
        const [size, alpha, firstBeta] = row;
        let power = Math.max(0, LOW_FIELD_BETA - firstBeta) * approach;
        for (let j = 1; j < row.length; j++) power += row[j] * features[j];
        return { part: parts[i], loss: size * Math.exp(power), alpha };
      });
    },
  };
}

export function smoothEquation(parts: readonly LossPart[], parameters: Parameters): string {
  const text = `P = ${parts.join(' + ')}, each of which is its parameter of that name times (f/centreHz)^Alpha·exp(∫β d ln B), from centreT to B; β runs straight in ln B through Beta1, Beta2, … at knotT1, knotT2, …, keeps its last value above them, and below them runs straight in B from Beta1 to the larger of Beta1 and ${LOW_FIELD_BETA} at B = 0`;
  if (!('coldC' in parameters)) return text;
  return `${text}; each also has the factor exp(Tilt·x + Bend·x²)·(B/centreT)^(Twist·x), where x runs with T from −1 at coldC to 1 at hotC; beyond them x² goes on along its tangent, and Twist·x stays as it is`;
}
