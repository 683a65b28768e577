import { basename, dirname, sep } from 'node:path';
import type { Subject } from './subjects.js';

/** A report leaves the laboratory, and the layout of its disks should not. */
export function withoutFolders(subject: Subject, paths: readonly string[]): Subject {
  const short = (text: string): string =>
    paths.reduce(
      (shorter, path) =>
        dirname(path) === '.'
          ? shorter
          : shorter.replaceAll(path.replace(/[\\/]+$/, ''), () => basename(path)),
      text,
    );
  if (subject.kind === 'run')
    return {
      ...subject,
      analysis: { ...subject.analysis, warnings: subject.analysis.warnings.map(short) },
    };
  if (subject.kind === 'card') {
    const { sources, warnings } = subject.card;
    // A card's warning begins with the path that its source had when it was fitted.
    const fromName = (text: string): string => {
      const starts = sources
        .map(({ file }) => text.indexOf(sep + file) + 1)
        .filter((start) => start > 0);
      return text.slice(starts.at(0));
    };
    return { ...subject, card: { ...subject.card, warnings: warnings.map(fromName) } };
  }
  if (subject.kind !== 'files') return subject;
  return {
    ...subject,
    analyses: subject.analyses.map(({ notes, warnings, results, ...analysis }) => ({
      ...analysis,
      notes: notes.map(short),
      warnings: warnings.map(short),
      results: results.map((result) => ({
        ...result,
        point: { ...result.point, warnings: result.point.warnings.map(short) },
      })),
    })),
  };
}
