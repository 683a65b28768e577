import { readLossSource } from '../../protocols/cards/loss-source.js';
import { analyzeFiles } from '../../protocols/inputs/analyze-files.js';
import { describeFile } from '../../protocols/inputs/describe-file.js';
import { InputError } from '../../src/errors.js';
import { compareLosses } from '../../src/models/loss/building-factor.js';
import { samplesForEachOf, traceOf } from '../bench/shapes.js';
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
        results: results.map(({ point, loop }) => ({
          point,
          loop: loop && traceOf(loop, samples),
        })),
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

  report() {
    throw new InputError('Reports are not available yet.');
  },
};
