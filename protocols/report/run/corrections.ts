import { groupedBy } from '../../../src/grouping.js';
import { roundedTogether, signed, significant } from '../../../src/report/numbers.js';
import { conditionOf, lossQuantity, peakQuantity } from '../../../src/report/points.js';
import { type Block, type Section, section } from '../../../src/report/report.js';
import { FREQUENCY_COLUMN } from '../../../src/report/sections/common.js';
import { groupOfPoint, placeColumns } from '../../../src/report/sections/results.js';
import { type Column, numbers, table, uncertain, words } from '../../../src/report/table.js';
import type { RunPoint } from './points.js';

const NAMES: Record<string, string | undefined> = {
  gain: 'Gain',
  phase: 'Phase',
  burden: 'Burden',
  'air-flux': 'Air flux',
  alignment: 'Alignment',
  'form-factor': 'Form factor',
  peak: 'Set peak',
};
/** These follow the result, and lead from it to the loss at the target. */
const TO_TARGET: readonly string[] = ['form-factor', 'peak'];

export function correctionsSection(all: readonly RunPoint[]): Section[] {
  const points = all.filter(({ corrections }) => corrections);
  const [peak, loss] = [peakQuantity(all), lossQuantity(all)];
  const steps = [
    ...new Set(
      points.flatMap(({ corrections = [] }) => corrections.map(({ correction }) => correction)),
    ),
  ];
  const ofSensors = steps.filter((step) => step !== 'none' && !TO_TARGET.includes(step));
  const uncorrected = ({ corrections }: RunPoint): Partial<RunPoint> =>
    corrections?.find(({ correction }) => correction === 'none') ?? {};
  const change = (step: string): Column<RunPoint> =>
    numbers(
      NAMES[step] ?? step,
      '%',
      ({ corrections = [], lossWPerM3 = NaN }) => {
        const at = corrections.findIndex(({ correction }) => correction === step);
        return at < 0
          ? undefined
          : 100 *
              (corrections[at].lossWPerM3 / (at > 0 ? corrections[at - 1].lossWPerM3 : lossWPerM3) -
                1);
      },
      (value) => signed(value, 2),
    );
  /** To the last place of the result, so that the columns can be compared. */
  const beside = (
    heading: string,
    unit: string,
    valueOf: (point: RunPoint) => number | undefined,
    uncertaintyOf: (point: RunPoint) => number | undefined,
  ): Column<RunPoint> => ({
    heading,
    unit,
    text: (point) => {
      const value = valueOf(point);
      return value === undefined ? undefined : roundedTogether(value, uncertaintyOf(point)).value;
    },
  });
  const fieldUncertainty = (point: RunPoint): number | undefined => point.hPeakUncertaintyAPerM;
  const isCorrected = ofSensors.length > 0;
  return section(
    'Corrections',
    points.length > 0 &&
      `${isCorrected ? 'The results hold the corrections for the sensors.' : 'No correction for the sensors was made.'} A result is the loss at the peak and form factor that were reached. The last column brings it to the set peak and, for a sine, to a form factor of 1.111.`,
    table(
      'The loss, and the change that each correction makes to it in turn.',
      points,
      [
        ...placeColumns(all),
        ...(isCorrected
          ? [
              beside(
                'Uncorrected',
                loss.unit,
                (point) => loss.of(uncorrected(point)),
                loss.uncertaintyOf,
              ),
            ]
          : []),
        ...ofSensors.map(change),
        beside('Result', loss.unit, loss.of, loss.uncertaintyOf),
        ...TO_TARGET.map(change),
        beside(
          'At target',
          loss.unit,
          (point) =>
            loss.of({ lossWPerKg: point.lossAtTargetWPerKg, lossWPerM3: point.lossAtTargetWPerM3 }),
          loss.uncertaintyOf,
        ),
      ],
      { groupOf: groupOfPoint },
    ),
    isCorrected &&
      table(
        'The peaks, before and after the corrections.',
        points,
        [
          ...placeColumns(all).slice(0, 2),
          beside(
            `${peak.name}, uncorrected`,
            'T',
            (point) => peak.of(uncorrected(point)),
            peak.uncertaintyOf,
          ),
          beside(`${peak.name}, result`, 'T', peak.of, peak.uncertaintyOf),
          beside(
            'H peak, uncorrected',
            'A/m',
            (point) => uncorrected(point).hPeakAPerM,
            fieldUncertainty,
          ),
          beside('H peak, result', 'A/m', (point) => point.hPeakAPerM, fieldUncertainty),
        ],
        { groupOf: groupOfPoint },
      ),
  );
}

export function repeatsTable(all: readonly RunPoint[]): Block | undefined {
  const loss = lossQuantity(all);
  const meanOf = ({ repeats }: RunPoint): number | undefined =>
    loss.of({ lossWPerKg: repeats?.meanLossWPerKg, lossWPerM3: repeats?.meanLossWPerM3 });
  const firsts = groupedBy(
    all.filter(({ repeats }) => repeats),
    ({ repeats }) => repeats?.meanLossWPerM3,
  ).map(([, [first]]) => first);
  return table(
    'The mean of the repeats, at the target.',
    firsts,
    [
      words('Condition', (point) => conditionOf(point) || undefined),
      FREQUENCY_COLUMN,
      numbers(
        peakQuantity(all).name,
        'T',
        (point) => point.targetBPeakT ?? point.targetJPeakT,
        (value) => significant(value, 3),
      ),
      numbers('H peak', 'A/m', (point) => point.targetHPeakAPerM),
      numbers('Repeats', undefined, ({ repeats }) => repeats?.count, String),
      ...uncertain<RunPoint>(
        'Mean loss',
        loss.unit,
        meanOf,
        (point) =>
          (Math.abs(meanOf(point) ?? NaN) * (point.repeats?.uncertaintyPercent ?? NaN)) / 100,
      ),
    ],
    { groupOf: groupOfPoint },
  );
}
