import { fitSections, plotSections } from '../../../src/report/measured-sections.js';
import { dateOf } from '../../../src/report/numbers.js';
import { peakQuantity } from '../../../src/report/points.js';
import {
  facts,
  list,
  present,
  type Report,
  section,
  type Statement,
} from '../../../src/report/report.js';
import { spanOf, warningsFact, warningsSection } from '../../../src/report/sections/common.js';
import { resultTables } from '../../../src/report/sections/results.js';
import { geometryOf } from '../../../src/specimen/specimen.js';
import { noteOnTypicalValues } from '../../evaluation/assess.js';
import { pointsOf } from '../../plan/points.js';
import { isSimulated } from '../simulated.js';
import type { RunSubject } from '../subjects.js';
import { budgetSection } from './budget.js';
import { correctionsSection, repeatsTable } from './corrections.js';
import { pointsOfRun, warningsOfRun } from './points.js';
import { benchSection, calibrationSection, fixtureOf, specimenSection } from './set-up.js';
import { conformitySection, VERDICT_COLUMNS, verdictsOf } from './verdicts.js';

export async function runReport(subject: RunSubject): Promise<Report> {
  const { name, run, analysis, calibration } = subject;
  const { test, createdAt } = run.header;
  const { specimen, protocol } = test;
  const points = pointsOfRun(subject);
  const measured = points.filter(({ skipped }) => !skipped);
  const missed = measured.filter(({ converged }) => !converged).length;
  const warnings = warningsOfRun(subject);
  const peak = peakQuantity(points);
  const material = {
    ...geometryOf(specimen),
    conductivitySPerM: specimen.resistivityOhmM && 1 / specimen.resistivityOhmM,
  };
  // At a set rate every peak has its own frequency, and all stand for none.
  const plotted =
    protocol.rateTPerS === undefined
      ? points
      : points.map((point) => ({
          ...point,
          frequencyHz: 0,
          lossWPerKg: undefined,
          lossWPerM3: undefined,
        }));
  const isTypical = (note: string): boolean => note === noteOnTypicalValues(points);
  return {
    kind: 'Test report',
    title: specimen.name?.trim() ? specimen.name : name,
    alerts: alertsOf(subject),
    verdicts: verdictsOf(protocol, points),
    facts: [
      ['Measured', dateOf(createdAt, 'minute')],
      ['Fixture', fixtureOf(test)],
      [
        'Frequency',
        spanOf(
          measured.map((point) => point.frequencyHz),
          'Hz',
        ),
      ],
      [peak.name, spanOf(measured.map(peak.of), 'T')],
      [
        'Temperature',
        spanOf(
          measured.map((point) => point.temperatureC),
          '°C',
        ),
      ],
      [
        'Points',
        `${measured.length} of ${pointsOf(protocol).length}${missed > 0 ? `, ${missed} out of tolerance` : ''}`,
      ],
      warningsFact(warnings),
      [
        'Calibration',
        [...new Set(calibration.map(({ procedure }) => procedure))].join(', ') || 'none',
      ],
      [
        'Uncertainty',
        analysis.notes.some(isTypical) ? 'rests partly on typical limits' : undefined,
      ],
    ],
    warnings,
    sections: [
      ...specimenSection(test),
      ...benchSection(subject),
      ...section(
        'Results',
        ...(points.length > 0
          ? resultTables(points, { verdictColumns: VERDICT_COLUMNS })
          : ['No point was measured.']),
        repeatsTable(points),
        list(analysis.notes.filter((note) => !isTypical(note))),
      ),
      ...warningsSection(warnings),
      ...conformitySection(points),
      ...plotSections(plotted),
      ...(await fitSections(plotted, material)),
      ...calibrationSection(subject),
      ...correctionsSection(points),
      ...budgetSection(points),
      ...section(
        'Origin of the data',
        'Every figure was recomputed from the raw voltages of the run, each of which was checked against the hash in its journal. The results relate only to the specimen as it was tested.',
        facts(['Run', name], ['Journal, SHA-256', run.sha256]),
      ),
    ],
  };
}

function alertsOf({ run, analysis, calibration }: RunSubject): Statement[] {
  const planned = pointsOf(run.header.test.protocol).length;
  const measured = analysis.points.filter(({ skipped }) => !skipped).length;
  const last = run.journal.findLast(({ type }) => type === 'ended' || type === 'started');
  const ending = last?.type === 'ended' ? last : undefined;
  const isBenchSimulated = isSimulated(run.header.instrument);
  const why = {
    finished: 'The others were skipped or lost: see Warnings.',
    stopped: 'It was stopped.',
    failed: 'It ended on a fault.',
    open: 'It is still going on, or was cut off.',
  }[ending?.outcome ?? 'open'];
  return present([
    isBenchSimulated && {
      heading: 'Simulated bench',
      text: 'No real specimen was measured. These figures come from a simulation, and are no evidence about any material.',
    },
    !isBenchSimulated &&
      calibration.some(({ instrument }) => isSimulated(instrument)) && {
        heading: 'Simulated calibration',
        text: 'A calibration from a simulated bench was applied to a real one. The corrections and uncertainties do not hold.',
      },
    (measured < planned || ending?.outcome !== 'finished') && {
      heading: ending?.outcome === 'finished' ? 'Incomplete run' : 'Unfinished run',
      text: `The run holds ${measured} of its ${planned} points. ${why} ${ending?.reason ?? ''}`.trim(),
    },
  ]);
}
