import type { Parameters, Term } from '../loss/model.js';
import { HYSTERESIS_TERMS } from './hysteresis-terms.js';

/** The exponent by which one frequency stands for others, as in the alternating model. */
const BRIDGING_ALPHA = 1.5;

/** The loss under a circular flux of radius `bPeakT`. */
type CircularLaw = (frequencyHz: number, bPeakT: number) => Term[];

/** The hysteresis loss of one turn. */
export function perTurnOf(model: string, parameters: Parameters): (bPeakT: number) => number {
  const { saturationT, lowestT } = parameters;
  const perTurn = HYSTERESIS_TERMS[model].perTurn(parameters);
  return (bPeakT) => {
    if (bPeakT >= saturationT) return 0;
    // Both published terms start in proportion to B, which would make much of every faint harmonic.
    if (bPeakT < lowestT) return perTurn(lowestT / saturationT) * (bPeakT / lowestT) ** 2;
    return perTurn(bPeakT / saturationT);
  };
}

/** Guo and others (2022), (17). */
export function circularLaw(model: string, parameters: Parameters): CircularLaw {
  const perTurn = perTurnOf(model, parameters);
  const { cer, car, onlyHz } = parameters;
  if ('onlyHz' in parameters) {
    return (f, b) => [
      {
        part: 'total',
        loss: onlyHz * perTurn(b) * (f / onlyHz) ** BRIDGING_ALPHA,
        alpha: BRIDGING_ALPHA,
      },
    ];
  }
  return (f, b) => [
    { part: 'hysteresis', loss: f * perTurn(b), alpha: 1 },
    { part: 'eddy', loss: cer * (f * b) ** 2, alpha: 2 },
    { part: 'excess', loss: car * f * b * Math.sqrt(f * b), alpha: 1.5 },
  ];
}

export function circularEquation(model: string, parameters: Parameters): string {
  const sum = 'onlyHz' in parameters ? 'f·W, at f = onlyHz' : 'f·W + cer·(f·B)² + car·(f·B)^1.5';
  return `P = ${sum}; ${HYSTERESIS_TERMS[model].equation}. W is zero above saturationT, and goes as B² below lowestT`;
}

/** The shares of the circular and of the alternating loss in an ellipse's: Guo and others, (25). */
export function ellipseWeights(axisRatio: number): { circular: number; alternating: number } {
  return { circular: axisRatio, alternating: (1 - axisRatio) ** 2 };
}
