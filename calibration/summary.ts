import type { Uncertain } from '../src/analysis/uncertainty/uncertain.js';
import { rounded } from '../src/text.js';
import type { Entry } from './record.js';

/** One line of a calibration, as the command, the app and the report show it. */
export interface CalibratedValue extends Uncertain {
  quantity: string;
  unit: string;
}

export function valuesOf(entry: Entry): CalibratedValue[] {
  const line = (
    quantity: string,
    { value, standardUncertainty }: Uncertain,
    unit: string,
    perSi = 1,
  ): CalibratedValue => ({
    quantity,
    value: value * perSi,
    standardUncertainty: standardUncertainty * Math.abs(perSi),
    unit,
  });
  const error = (quantity: string, gain: Uncertain): CalibratedValue =>
    line(quantity, { ...gain, value: gain.value - 1 }, '%', 100);
  switch (entry.procedure) {
    case 'channels':
      return [
        ...(entry.commonGain ? [error('Gain error common to the inputs', entry.commonGain)] : []),
        ...entry.inputs.flatMap(({ input, ranges, sweeps }) => [
          ...ranges
            .slice(-1)
            .map(({ rangeV, offsetV }) =>
              line(`Input ${input}: offset on ${rangeV} V`, offsetV, 'mV', 1e3),
            ),
          ...sweeps
            .map(({ tones }) => tones[0])
            // The input that the others are compared with has no error of its own.
            .filter(
              ({ gain }, i) => gain.standardUncertainty > 0 && (i === 0 || i === sweeps.length - 1),
            )
            .flatMap(({ frequencyHz, gain, phaseRad }) => [
              error(`Input ${input}: relative gain error at ${rounded(frequencyHz)} Hz`, gain),
              line(
                `Input ${input}: delay at ${rounded(frequencyHz)} Hz`,
                phaseRad,
                'ns',
                -1e9 / (2 * Math.PI * frequencyHz),
              ),
            ]),
        ]),
      ];
    case 'shunt':
      return [
        line(`${entry.signal}: shunt resistance`, entry.resistanceOhm, 'Ω'),
        line(`${entry.signal}: shunt inductance`, entry.inductanceH, 'nH', 1e9),
      ];
    case 'air-flux':
      return [line('Mutual inductance of the empty fixture', entry.mutualInductanceH, 'µH', 1e6)];
    case 'alignment':
      return [
        line('hCoilX: angle from x', entry.xDeg, '°'),
        line('hCoilY: angle from y', entry.yDeg, '°'),
      ];
    case 'h-coil':
      return [
        line(`${entry.signal}: area-turns`, entry.areaTurnsM2, 'm²'),
        line(`${entry.signal}: delay`, entry.delayS, 'ns', 1e9),
      ];
  }
}

/** A value and its 95 % interval (k = 2), both cut to two digits of the interval. */
export function formatUncertain({ value, standardUncertainty }: Uncertain): string {
  const expanded = 2 * standardUncertainty;
  if (!(expanded > 0)) return rounded(value, 6);
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(expanded))));
  return `${value.toFixed(decimals)} ± ${expanded.toFixed(decimals)}`;
}
