import { tabulate } from '../../../signal/samples.js';
import type { TimeStep } from '../solver/backward-difference.js';
import type { DynamicField, LayerState, Scales } from './dynamic-field.js';

/** In ln s. The sum then misses (jω)ⁿ by about 2·e^(−π²/spacing). */
const MODE_SPACING = 1.1;

/**
 * ρ′·Dⁿb: Ducharne and others, Fractal Fract. 8, 176 (2024), (8). The kernel is a spread of
 * relaxations, (jω)ⁿ = (sin πn/π)·∫ sⁿ·jω/(jω + s) d ln s. Each needs only its last two values,
 * and their number grows as the logarithm of the steps, so no history is summed.
 */
export class FractionalField implements DynamicField {
  slope = 0;
  private readonly decaysPerS: Float64Array;
  private readonly weights: Float64Array;
  private readonly gains: Float64Array;
  /** For each layer and mode, ψ of ψ̇ = ḃ − s·ψ. */
  private present: Float64Array;
  private earlier: Float64Array;
  private readonly memoryAPerM: Float64Array;
  private spanS = 1;

  constructor(
    { order, coefficient }: { order: number; coefficient: number },
    {
      layers,
      frequencyHz,
      shortestStepS,
    }: Pick<Scales, 'layers' | 'frequencyHz' | 'shortestStepS'>,
  ) {
    const n = Math.min(order, 1 - 1e-9);
    const slowestPerS = frequencyHz / 8;
    const count = Math.ceil(Math.log(20 / shortestStepS / slowestPerS) / MODE_SPACING) + 1;
    const decays = tabulate(count, (k) => slowestPerS * Math.exp(k * MODE_SPACING));
    const weights = decays.map(
      (decay) => ((coefficient * MODE_SPACING * Math.sin(Math.PI * n)) / Math.PI) * decay ** n,
    );
    // Each end mode stands for all those beyond it, and keeps two moments of their geometric series.
    const series = (power: number): number => -1 / Math.expm1(-power * MODE_SPACING);
    weights[0] *= series(n);
    decays[0] *= series(n + 1) / series(n);
    weights[count - 1] *= series(1 - n) ** 2 / series(2 - n);
    decays[count - 1] *= series(1 - n) / series(2 - n);
    this.decaysPerS = decays;
    this.weights = weights;
    this.gains = new Float64Array(count);
    this.present = new Float64Array(count * layers);
    this.earlier = new Float64Array(count * layers);
    this.memoryAPerM = new Float64Array(layers);
  }

  begin({ spanS, carry }: TimeStep): void {
    const { decaysPerS, weights, gains, present, earlier, memoryAPerM } = this;
    this.spanS = spanS;
    this.slope = 0;
    for (let k = 0; k < gains.length; k++) {
      gains[k] = 1 / (1 + decaysPerS[k] * spanS);
      this.slope += weights[k] * gains[k] * spanS;
    }
    for (let layer = 0, at = 0; layer < memoryAPerM.length; layer++) {
      let sum = 0;
      for (let k = 0; k < gains.length; k++, at++) {
        earlier[at] = gains[k] * (present[at] + carry * (present[at] - earlier[at]));
        sum += weights[k] * earlier[at];
      }
      memoryAPerM[layer] = sum;
    }
    [this.present, this.earlier] = [earlier, present];
  }

  fieldAt(layer: number, rateTPerS: number): number {
    return this.memoryAPerM[layer] + this.slope * rateTPerS;
  }

  accept({ ratesTPerS }: Pick<LayerState, 'ratesTPerS'>): void {
    const { gains, present, spanS } = this;
    for (let layer = 0, at = 0; layer < ratesTPerS.length; layer++)
      for (let k = 0; k < gains.length; k++) present[at++] += gains[k] * spanS * ratesTPerS[layer];
  }
}
