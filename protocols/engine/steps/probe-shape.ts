import { BAND_SHARE, PROBE_ORDERS } from '../../../src/control/identification/circuit.js';
import { emptyHarmonics, synthesize } from '../../../src/signal/harmonics.js';
import type { BenchCore } from '../bench-core.js';

/** A fundamental of one volt with harmonics across the band, in phases that keep the peak low. */
export function probeShape({ timing, test }: BenchCore, orders = PROBE_ORDERS): Float64Array {
  const harmonics = emptyHarmonics(Math.ceil(timing.samplesPerPeriod / 2));
  orders
    .filter((order) => order === 1 || order <= BAND_SHARE * harmonics.re.length)
    .forEach((order, i) => {
      // A current's harmonics induce a voltage that grows with their order.
      const size =
        order === 1 ? 1 : 0.25 / (test.rig.amplifier.mode === 'current' ? Math.sqrt(order) : 1);
      harmonics.re[order] = size * Math.cos(i * i);
      harmonics.im[order] = size * Math.sin(i * i);
    });
  return synthesize(harmonics, timing.samplesPerPeriod);
}
