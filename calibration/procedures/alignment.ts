import { meanOf, relativeOf, type Uncertain } from '../../src/analysis/uncertainty/uncertain.js';
import { coilAnglesOf } from '../../src/analysis/vector/alignment.js';
import type { VectorPeriod } from '../../src/analysis/vector/period.js';
import { RADIANS_PER_DEGREE } from '../../src/constants.js';
import { MeasurementError } from '../../src/errors.js';
import { amplitude, mean, meanProduct } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import { doubtOf } from '../accuracy.js';
import { coilsOf } from '../in-force.js';
import type { CalibrationBench, Procedure } from './procedure.js';

/** More is a coil on the wrong input, or a sheet that does not lie along the axes. */
const MOST_ANGLE_DEG = 10;
/** Flux across the excitation, as a share of that along it. */
const MOST_STRAY_SHARE = 0.003;
/** How much stiffer the sheet may be to a little flux across the excitation than to that along it. */
const CROSS_STIFFENING = 2;

export const alignment: Procedure = {
  summary: 'angle of each H coil of a rotational tester, from flux along each axis of the sheet',
  wirings: ['specimen'],
  needsChannels: false,
  objection: ({ specimen }) =>
    specimen.fixture === 'rotational'
      ? undefined
      : 'Only a rotational tester has two H coils to align.',
  async perform(bench) {
    const { frequencyHz, alongAxes } = await bench.alternateAlongEachAxis();
    const [alongX, alongY] = alongAxes.map((periods, axis) => crossRatioOf(bench, periods, axis));
    const { xDeg, yDeg } = coilAnglesOf(alongX.value, alongY.value);
    if (!(Math.max(Math.abs(xDeg), Math.abs(yDeg)) <= MOST_ANGLE_DEG)) {
      throw new MeasurementError(
        `The H coils seem to be turned by ${rounded(xDeg, 3)}° and ${rounded(yDeg, 3)}°, which is more than ${MOST_ANGLE_DEG}°. Check their gains, and that the sheet's rolling direction lies along a B coil's axis.`,
      );
    }
    const angleOf = (value: number, { standardUncertainty }: Uncertain): Uncertain => ({
      value,
      standardUncertainty: standardUncertainty / RADIANS_PER_DEGREE,
    });
    return [
      {
        procedure: 'alignment',
        ...bench.stamp,
        coils: coilsOf(bench.rig),
        frequencyHz,
        bPeakT: amplitude(alongAxes[0][0].bT[0]),
        xDeg: angleOf(xDeg, alongY),
        yDeg: angleOf(yDeg, alongX),
      },
    ];
  },
};

/** What the coil across the excitation reads over the one along it, by regression over each period. */
function crossRatioOf(
  bench: CalibrationBench,
  periods: readonly VectorPeriod[],
  axis: number,
): Uncertain {
  const ratiosOf = (key: keyof VectorPeriod): number[] =>
    periods.map(
      ({ [key]: axes, hAPerM }) =>
        meanProduct(axes[1 - axis], hAPerM[axis]) / meanProduct(axes[axis], hAPerM[axis]),
    );
  const stray = Math.abs(mean(ratiosOf('bT')));
  if (!(stray < MOST_STRAY_SHARE)) {
    throw new MeasurementError(
      `Control left ${rounded(100 * stray, 2)} % of the flux across the excitation, too much to tell the coils' angles. Look for noise or hum on the B coils.`,
    );
  }
  const { value, standardUncertainty } = meanOf(ratiosOf('hAPerM'));
  return {
    value,
    standardUncertainty: Math.hypot(
      standardUncertainty,
      CROSS_STIFFENING * stray,
      value * gainMismatchOf(bench),
    ),
  };
}

/** The relative standard uncertainty of one H coil's reading over the other's. */
function gainMismatchOf({ rig, sensors, calibration }: CalibrationBench): number {
  const uncalibrated = (['hCoilPercent', 'conditionerPercent', 'inputGainPercent'] as const).map(
    (key) => doubtOf(rig, key).size,
  );
  return Math.hypot(
    ...sensors
      .filter(({ areaTurnsM2 }) => areaTurnsM2 !== undefined)
      .flatMap((sensor) => {
        const coil = calibration.find('h-coil', sensor);
        return coil ? relativeOf(coil.areaTurnsM2) : uncalibrated;
      }),
  );
}
