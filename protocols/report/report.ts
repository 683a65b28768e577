import { InputError } from '../../src/errors.js';
import { writeCsv } from '../../src/formats/csv-writer.js';
import type { ReadingOptions } from '../../src/formats/options.js';
import { cardReport } from '../../src/report/card-report.js';
import { dateOf } from '../../src/report/numbers.js';
import { pageOf } from '../../src/report/page.js';
import type { Block, Fact, Report } from '../../src/report/report.js';
import { simulationReport } from '../../src/report/simulation-report.js';
import { SOFTWARE_VERSION } from '../version.js';
import { filesReport } from './files-report.js';
import { runReport } from './run/run-report.js';
import { SHEET_NAMES, sheetOf } from './sheets.js';
import { readSubjects, type Subject } from './subjects.js';
import { waveformsCsv } from './waveforms.js';
import { withoutFolders } from './without-folders.js';

export type ReportFormat = 'html' | 'csv' | 'xlsx' | 'waveforms';

export interface ReportOptions extends ReadingOptions {
  /** With both, the loss of data files is separated into three parts, and not two. */
  thicknessM?: number;
  conductivitySPerM?: number;
  /** In place of the specimen's or the material's name. */
  title?: string;
  /** Lines for the head of the report, such as the customer and the order. */
  details?: readonly { label: string; value: string }[];
}

interface PreparedReport {
  title: string;
  /** All that the report warns of, that the bench was simulated included. */
  warnings: string[];
  /** The content of the file: the page, the results as a table or a workbook, or the waveforms as CSV. */
  render: (format: ReportFormat) => Promise<string | Uint8Array>;
}

/** Reads runs, cards, simulations and data files. Each but the data files gets a part of its own. */
export async function prepareReport(
  paths: readonly string[],
  options: ReportOptions = {},
): Promise<PreparedReport> {
  if (paths.length === 0)
    throw new InputError('There is nothing to report. Name a run, a card or a file.');
  const subjects = (await readSubjects(paths, options)).map((subject) =>
    withoutFolders(subject, paths),
  );
  if (
    (options.thicknessM ?? options.conductivitySPerM) !== undefined &&
    !subjects.some(({ kind }) => kind === 'files')
  )
    throw new InputError(
      'A thickness or a conductivity applies only to data files, and none is named. Leave out the flag.',
    );
  const reports: Report[] = [];
  for (const subject of subjects) reports.push(await reportOn(subject, options));
  const [first] = reports;
  const details = options.details?.map(({ label, value }): Fact => [label, value]) ?? [];
  first.facts.unshift(
    ...details,
    ...(options.title ? [['Subject', first.title] satisfies Fact] : []),
  );
  first.title = options.title ?? first.title;
  const colophon = `Written by fluxbench ${SOFTWARE_VERSION} on ${dateOf(new Date().toISOString())}.`;

  const render = async (format: ReportFormat): Promise<string | Uint8Array> => {
    if (format === 'html') return pageOf(reports, colophon);
    if (format === 'waveforms') return waveformsCsv(subjects);
    const sheets = SHEET_NAMES.map((name) => ({ name, ...sheetOf(subjects, name) })).filter(
      ({ rows }) => rows.length > 0,
    );
    if (format === 'csv') {
      const results = sheets.find(({ name }) => ['Points', 'Curves', 'Rotating'].includes(name));
      if (results === undefined)
        throw new InputError(
          'The input holds no point and no curve to export. Write the report as .html.',
        );
      return writeCsv(results.header, results.rows);
    }
    const { workbookOf } = await import('./workbook.js');
    return workbookOf([
      ...sheets,
      {
        name: 'About',
        header: ['Item', 'Text'],
        rows: [...reports.flatMap(aboutOf), ['Software', colophon]],
      },
    ]);
  };
  return {
    title: first.title,
    warnings: reports.flatMap(({ alerts, warnings }) => [
      ...alerts.map(({ heading, text }) => `${heading}. ${text}`),
      ...warnings,
    ]),
    render,
  };
}

function reportOn(subject: Subject, options: ReportOptions): Report | Promise<Report> {
  switch (subject.kind) {
    case 'run':
      return runReport(subject);
    case 'files':
      return filesReport(subject.analyses, options);
    case 'card':
      return cardReport(subject.card);
    case 'simulation':
      return simulationReport(subject.simulation);
  }
}

/** All that a report says in words about its subject, for the last sheet of a workbook. */
function aboutOf({ kind, title, alerts, verdicts, facts, sections, warnings }: Report): Fact[] {
  const factsOf = (block: Block): Fact[] => (block.type === 'facts' ? block.facts : []);
  return [
    [kind, title] satisfies Fact,
    ...[...alerts, ...verdicts].map(({ heading, text }): Fact => [heading, text]),
    ...[...facts, ...sections.flatMap(({ blocks }) => blocks.flatMap(factsOf))].filter(
      ([label, value]) => value && label !== 'Warnings',
    ),
    ...warnings.map((text): Fact => ['Warning', text]),
  ];
}
