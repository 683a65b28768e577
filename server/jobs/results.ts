import { rm } from 'node:fs/promises';
import { readLossSource } from '../../protocols/cards/loss-source.js';
import { writeAtomically } from '../../protocols/files.js';
import { analyzeFiles } from '../../protocols/inputs/analyze-files.js';
import { describeFile } from '../../protocols/inputs/describe-file.js';
import { compareLosses } from '../../src/models/loss/building-factor.js';
import { samplesForEachOf, shapesOf } from '../bench/shapes.js';
import type { Handlers } from './handlers.js';
import { readingOptionsOf } from './reading.js';

export const RESULTS: Handlers<'describe' | 'analyze' | 'compare' | 'report'> = {
  describe: ({ path, reading }, context) =>
    describeFile(context.workspace.locate(path), readingOptionsOf(reading, context)),

  async analyze({ paths, reading }, context) {
    const analyses = await analyzeFiles(
      paths.map((path) => context.workspace.locate(path)),
      readingOptionsOf(reading, context),
    );
    const samples = samplesForEachOf(
      analyses.flatMap(({ results }) => results).filter(({ loop, locus }) => loop ?? locus).length,
    );
    return {
      inputs: analyses.map(({ file, results, curves, material, notes, warnings, error }) => ({
        path: context.workspace.shortened(file).replaceAll('\\', '/'),
        results: results.map((result) => ({ point: result.point, ...shapesOf(result, samples) })),
        curves,
        material,
        notes,
        warnings,
        error: error?.message,
      })),
    };
  },

  async compare({ specimen, reference, reading }, context) {
    const options = readingOptionsOf(reading, context);
    const own = await readLossSource(context.workspace.locate(specimen), 'specimen', options);
    const other = await readLossSource(context.workspace.locate(reference), 'reference', options);
    const comparison = compareLosses(own, other);
    return {
      ...comparison,
      warnings: [...own.warnings, ...other.warnings, ...comparison.warnings],
    };
  },

  async report({ path, paths = [], reading, format = 'html', ...heading }, context) {
    const { workspace } = context;
    const { prepareReport } = await import('../../protocols/report/report.js');
    const { title, render } = await prepareReport(
      [path ?? [], paths].flat().map((named) => workspace.locate(named)),
      { ...readingOptionsOf(reading, context), ...heading },
    );
    const content = await render(format);
    const [suffix, extension] =
      format === 'waveforms' ? ['-waveforms', '.csv'] : ['', `.${format}`];
    const file = workspace.reserve(
      'reports',
      title.replaceAll(' ', '-').slice(0, 50) + suffix,
      extension,
    );
    await writeAtomically(file, content).catch(async (error: unknown) => {
      await rm(file, { force: true });
      throw error;
    });
    return { path: workspace.nameOf(file) };
  },
};
