import { loopEnergyJPerM3 } from '../../../analysis/loop.js';
import { added, amplitude, rms } from '../../../signal/samples.js';
import { periodicField } from '../cycle.js';
import { dynamicFieldOf } from '../dynamics.js';
import { modelOfLaw } from '../laws/index.js';
import type { HysteresisSection, LoopError } from '../section.js';
import { stored } from '../tables.js';
import type { Cycle, ObservedLoop } from './observations.js';

type Laws = Pick<HysteresisSection, 'law' | 'dynamics'>;

function fieldOver({ bT, rateTPerS }: Cycle, { law, dynamics }: Laws): Float64Array {
  const dynamicAt = dynamicFieldOf(dynamics);
  return periodicField(modelOfLaw(law), bT).map((h, i) => h + dynamicAt(bT[i], rateTPerS[i]));
}

/** As a share of the cycle's own energy. */
export function areaErrorOn(cycle: Cycle, laws: Laws): number {
  return (
    loopEnergyJPerM3({ hAPerM: fieldOver(cycle, laws), bT: cycle.bT }) / cycle.energyJPerM3 - 1
  );
}

/** Driven by the loop's own B. The distance is (18) of Ducharne and others, Fractal Fract. 8, 176 (2024). */
export function errorOn(loop: ObservedLoop, laws: Laws): LoopError {
  const { frequencyHz, bT, energyJPerM3 } = loop;
  const hAPerM = fieldOver(loop, laws);
  return {
    frequencyHz: stored(frequencyHz),
    bPeakT: stored(amplitude(bT), 5),
    hPeakAPerM: stored(amplitude(loop.hAPerM), 5),
    energyJPerM3: stored(energyJPerM3, 6),
    areaErrorPercent: stored(100 * areaErrorOn(loop, laws), 4),
    distancePercent: stored((100 * rms(added(hAPerM, loop.hAPerM, -1))) / rms(loop.hAPerM), 4),
  };
}
