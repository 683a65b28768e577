import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { formatTable } from '../cli/table.js';
import { listOf } from '../src/text.js';
import type { Figure } from './figure.js';
import { removeScratchFolders } from './folders.js';

const SUFFIX = '.bench.ts';
const available = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const asked = process.argv.length > 2 ? process.argv.slice(2) : available;

function isMet({ value, target }: Figure): boolean {
  if (target === undefined) return true;
  return value >= (target.atLeast ?? -Infinity) && value <= (target.atMost ?? Infinity);
}

function verdictOf(figure: Figure): string {
  const { target } = figure;
  if (target === undefined) return '';
  const { atLeast, atMost } = target;
  const bound =
    atLeast === undefined
      ? `≤ ${String(atMost)}`
      : atMost === undefined
        ? `≥ ${atLeast}`
        : `${atLeast} to ${atMost}`;
  return `${bound}: ${isMet(figure) ? 'met' : 'MISSED'}`;
}

if (!asked.every((name) => available.includes(name))) {
  console.error(`The benchmarks are ${listOf(available, 'and')}.`);
  process.exit(2);
}
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of asked) {
  console.log(`\n## ${name}\n`);
  const { measure } = (await import(`./${name}${SUFFIX}`)) as { measure: () => Promise<Figure[]> };
  const figures = await measure().finally(removeScratchFolders);
  console.log(
    formatTable<Figure>(
      [
        { heading: 'Figure', value: (figure) => figure.name },
        { heading: 'Value', value: (figure) => figure.value, digits: 3 },
        { heading: 'Unit', value: (figure) => figure.unit },
        { heading: 'Target', value: verdictOf },
      ],
      figures,
    ),
  );
  if (!figures.every(isMet)) process.exitCode = 1;
}
