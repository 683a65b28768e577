import { limitOf } from '../../../src/analysis/conformity/grade.js';
import type { Requirement } from '../../../src/analysis/conformity/methods.js';
import { groupedBy } from '../../../src/grouping.js';
import { brief, pointsNamed, toPlace, withUncertainty } from '../../../src/report/numbers.js';
import { present, type Section, section, type Verdict } from '../../../src/report/report.js';
import { type Column, table, words } from '../../../src/report/table.js';
import type { Protocol } from '../../test-file/schema.js';
import type { RunPoint } from './points.js';

type Finding = Requirement & { number: number };

const MOST_LISTED = 4;

export const VERDICT_COLUMNS: Column<RunPoint>[] = [
  words('Method', ({ conformity }) => conformity && (conformity.conforms ? 'met' : 'not met')),
  words(
    'Grade',
    ({ grade }) =>
      grade && `${grade.passes ? 'pass' : 'fail'}${grade.isMarginal ? ', marginal' : ''}`,
  ),
];

export function verdictsOf(protocol: Protocol, points: readonly RunPoint[]): Verdict[] {
  return present([gradeVerdict(protocol, points), methodVerdict(points)]);
}

/** Of several points at the limit's flux and frequency, the one with the highest loss decides. */
export function decidingPointOf(points: readonly RunPoint[]): RunPoint | undefined {
  return points
    .filter(({ grade }) => grade)
    .sort((a, b) => (b.grade?.lossWPerKg ?? 0) - (a.grade?.lossWPerKg ?? 0))
    .at(0);
}

function gradeVerdict({ conformity }: Protocol, points: readonly RunPoint[]): Verdict | undefined {
  if (conformity?.grade === undefined) return undefined;
  const limit = limitOf(conformity.grade);
  const name = limit.name === undefined ? 'Loss limit' : `Grade ${limit.name}`;
  const where = `${brief(limit.jPeakT)} T and ${brief(limit.frequencyHz)} Hz`;
  const point = decidingPointOf(points);
  if (point?.grade === undefined)
    return {
      outcome: 'doubtful',
      heading: `${name}: not judged`,
      text: `No sound point was measured at ${where}.`,
    };
  const { passes, isMarginal, lossWPerKg } = point.grade;
  const count = points.filter(({ grade }) => grade).length;

  const remarks = present([
    isMarginal && ' The limit lies within the uncertainty.',
    point.conformity?.conforms === false && ' That point departs from the method.',
    point.warnings.length > 0 && ' Mind the warning at that point.',
  ]).join('');
  const most =
    limit.lossWPerKg === Number(limit.lossWPerKg.toFixed(2))
      ? toPlace(limit.lossWPerKg, 2)
      : brief(limit.lossWPerKg, 6);
  return {
    outcome: passes ? (remarks ? 'doubtful' : 'good') : 'bad',
    heading: `${name}: loss ${passes ? 'passes' : 'fails'}${isMarginal ? ', marginally' : ''}`,
    text: `${withUncertainty(lossWPerKg, point.lossUncertaintyWPerKg, 'W/kg')} at ${where} (point ${point.number}${point.temperatureC === undefined ? '' : `, at ${brief(point.temperatureC, 3)} °C`}${count > 1 ? `, the highest of ${count}` : ''}), against at most ${most} W/kg.${remarks}`,
  };
}

function findingsOf(points: readonly RunPoint[]): Finding[] {
  return points.flatMap(
    ({ number, conformity }) =>
      conformity?.requirements.map((requirement) => ({ ...requirement, number })) ?? [],
  );
}

function methodVerdict(points: readonly RunPoint[]): Verdict | undefined {
  const judged = points.filter(({ conformity }) => conformity);
  const method = judged.at(0)?.conformity?.method;
  if (method === undefined) return undefined;
  const failing = judged
    .filter(({ conformity }) => !conformity?.conforms)
    .map(({ number }) => number);
  const unchecked = new Set(
    findingsOf(points).flatMap(({ status, requirement }) =>
      status === 'not checked' ? requirement : [],
    ),
  ).size;
  const rest =
    unchecked > 0
      ? ` ${unchecked} requirement${unchecked > 1 ? 's' : ''} could not be checked.`
      : '';
  if (failing.length === 0) {
    return {
      outcome: unchecked > 0 ? 'doubtful' : 'good',
      heading: `${method}: no departure found`,
      text: `Every measured point meets the requirements that were checked, which are listed under Conformity.${rest}`,
    };
  }
  const isAll = failing.length === judged.length;
  return {
    outcome: isAll ? 'bad' : 'doubtful',
    heading: `${method}: not met${isAll ? '' : ` at ${failing.length} of ${judged.length} points`}`,
    text: `A requirement is broken at ${isAll ? 'every point' : pointsNamed(failing)}: see Conformity.${rest}`,
  };
}

export function conformitySection(points: readonly RunPoint[]): Section[] {
  const method = points.find(({ conformity }) => conformity)?.conformity?.method;
  const rows = groupedBy(findingsOf(points), ({ requirement }) => requirement).map(
    ([, own]) => own,
  );
  return section(
    'Conformity',
    table(
      `Requirements of ${method ?? ''}.`,
      rows,
      [
        words(
          'Requirement',
          ([{ requirement, isSourced }]) => `${requirement}${isSourced ? '' : ' †'}`,
        ),
        words('Found', foundIn),
        words('Verdict', (own) => {
          const statuses = groupedBy(own, ({ status }) => status);
          return statuses
            .map(([status, some]) =>
              statuses.length > 1
                ? `${status} at ${pointsNamed(some.map(({ number }) => number))}`
                : status,
            )
            .join('; ');
        }),
      ],
      {
        note: "This list is not the whole standard. It follows the standard's published scope and descriptions of it; a requirement marked † has not been checked against either.",
      },
    ),
    points.some(({ grade }) => grade) &&
      "The grade is judged by its loss alone, brought to the limit's polarisation and to a sine. It passes at or below the limit, with no guard band, and is marginal where the limit lies within the 95 % interval.",
  );
}

function foundIn(findings: readonly Finding[]): string | undefined {
  const values = [
    ...new Set(
      findings.flatMap(({ found, status }) =>
        found?.startsWith('give ') && status === 'not checked' ? 'not stated' : (found ?? []),
      ),
    ),
  ];
  if (values.length <= MOST_LISTED) return values.join(', ') || undefined;
  values.sort((a, b) => parseFloat(a) - parseFloat(b));
  return `${values[0]} to ${values[values.length - 1]}`;
}
