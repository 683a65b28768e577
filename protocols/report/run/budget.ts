import type { Budget, BudgetTerm } from '../../../src/analysis/uncertainty/budget.js';
import { groupedBy } from '../../../src/grouping.js';
import { brief, significant, toPlace } from '../../../src/report/numbers.js';
import { conditionOf, frequencyLabel, peakQuantity } from '../../../src/report/points.js';
import { type Block, present, type Section, section } from '../../../src/report/report.js';
import { groupOfPoint, placeColumns } from '../../../src/report/sections/results.js';
import { numbers, table, words } from '../../../src/report/table.js';
import { capitalised, listOf } from '../../../src/text.js';
import type { RunPoint } from './points.js';
import { signalName } from './set-up.js';
import { decidingPointOf } from './verdicts.js';

type Budgeted = RunPoint & { budget: Budget };

const LEADING_SOURCES = 5;
const MOST_NAMED = 8;
/** A term below it would be printed as zero. */
const LEAST_PERCENT = 0.0005;
const percent = (value: number): string => toPlace(value, 3);

export function budgetSection(all: readonly RunPoint[]): Section[] {
  const points = all.filter((point): point is Budgeted => point.budget !== undefined);
  if (points.length === 0) return [];
  const sound = points.some(({ converged }) => converged)
    ? points.filter(({ converged }) => converged)
    : points;
  const widest = sound.reduce((worst, point) =>
    point.budget.loss.expandedPercent > worst.budget.loss.expandedPercent ? point : worst,
  );
  const graded = sound.find((point) => point === decidingPointOf(all));
  const terms = points.flatMap(({ budget }) => budget.terms);
  const typical = [
    ...new Set(
      terms.flatMap(({ source, basis }) => (basis === 'typical' ? signalName(source) : [])),
    ),
  ].sort();
  const leading = groupedBy(terms, ({ source }) => source)
    .map(([source, own]) => ({
      source,
      weight: own.reduce((sum, term) => sum + term.lossPercent ** 2, 0),
    }))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, LEADING_SOURCES)
    .map(({ source }) => source);
  const sumOf = ({ budget }: Budgeted, isCounted: (source: string) => boolean): number =>
    Math.hypot(
      ...budget.terms.filter(({ source }) => isCounted(source)).map((term) => term.lossPercent),
    );
  return section(
    'Uncertainty',
    "The budgets follow the GUM (JCGM 100). Type A terms come from the scatter of periods and repeats, and type B terms from calibrations and limits of error. The effects of one cause are added before they are squared. The coverage factor k is Student's t for 95 %. The uncertainties hold for this specimen on this bench, and not for the spread between laboratories or between specimens.",
    typical.length > 0 &&
      `Typical limits of error stand in for ${typical.length > MOST_NAMED ? `${typical.length} sources` : listOf(typical, 'and')}, since the test states none and no calibration covers them. The budgets mark them as typical, and hold only if the bench is that good.`,
    ...present([
      graded && graded !== widest && budgetTable(graded, all, 'which decides the grade'),
      budgetTable(widest, all, 'whose loss is the least certain'),
    ]),
    table(
      'The standard uncertainty of the loss at every point, by its main sources.',
      points,
      [
        ...placeColumns(all),
        ...leading.map((name) =>
          numbers<Budgeted>(
            capitalised(signalName(name)),
            '%',
            (point) => sumOf(point, (source) => source === name),
            percent,
          ),
        ),
        numbers(
          'All others',
          '%',
          (point) => sumOf(point, (source) => !leading.includes(source)),
          percent,
        ),
        numbers('Combined', '%', ({ budget }) => budget.loss.standardPercent, percent),
        numbers(
          'k',
          undefined,
          ({ budget }) => budget.loss.coverageFactor,
          (value) => toPlace(value, 2),
        ),
        numbers(
          'U',
          '%',
          ({ budget }) => budget.loss.expandedPercent,
          (value) => significant(value, 2),
        ),
      ],
      { groupOf: groupOfPoint },
    ),
  );
}

function budgetTable(point: Budgeted, all: readonly RunPoint[], why: string): Block | undefined {
  const { terms, loss, b, h, peakExponent } = point.budget;
  const peak = peakQuantity(all);
  type Row = Partial<Pick<BudgetTerm, 'type' | 'basis'>> & {
    name: string;
    texts: (string | undefined)[];
  };
  const total = (
    name: string,
    key: keyof Budget['loss'],
    format: (value: number) => string,
  ): Row => ({ name, texts: [loss, b, h].map((combined) => format(combined[key])) });
  const listed = terms.filter(
    ({ lossPercent, bPercent, hPercent }) =>
      Math.max(lossPercent, bPercent, hPercent) >= LEAST_PERCENT,
  );
  const rows: Row[] = [
    ...listed.map(({ source, type, basis, lossPercent, bPercent, hPercent }) => ({
      name: capitalised(signalName(source)),
      type,
      basis,
      texts: [lossPercent, bPercent, hPercent].map((value) =>
        value > 0 ? percent(value) : undefined,
      ),
    })),
    total('Combined standard uncertainty', 'standardPercent', percent),
    total('Coverage factor k', 'coverageFactor', (value) => toPlace(value, 2)),
    total('Expanded uncertainty U', 'expandedPercent', (value) => significant(value, 2)),
  ];
  const where = present([
    frequencyLabel(point.frequencyHz),
    `${brief(peak.of(point) ?? NaN, 3)} T`,
    conditionOf(point) || undefined,
  ]).join(', ');
  return table(
    `The budget of point ${point.number} (${where}), ${why}.`,
    rows,
    [
      words('Source', (row) => row.name),
      words('Type', (row) => row.type),
      words('Basis', (row) => row.basis),
      ...['Loss', peak.name, 'H peak'].map((heading, i) => ({
        heading,
        unit: '%',
        text: (row: Row) => row.texts[i],
      })),
    ],
    {
      groupOf: (row) => row.type === undefined,
      note: `Each source is given as a standard uncertainty${listed.length < terms.length ? `; those under ${LEAST_PERCENT} % are not listed` : ''}. The loss goes as the set peak to the power ${toPlace(peakExponent, 2)} here, so an error in reading that peak counts in the loss too.`,
    },
  );
}
