import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeCard } from '../protocols/cards/card-file.js';
import { projectPath } from '../test/support/needs.js';
import { rotatingCard } from '../test/support/rotating-steel.js';
import { fitFigures } from './field/fit-to-run.js';
import { writeField } from './field/machine.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';

const ELEMENTS = 100_000;
const REPEATS = 5;
/** NumPy is fastest on blocks that stay in the processor's cache. */
const CACHED_BLOCK = 256;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("maxRSS",process.resourceUsage().maxRSS))';
const TIME_LIBRARY = `
  const [library, card, field, volumes] = process.argv.slice(1);
  const { predictField } = await import(library + '/field/predict-field.js');
  const { readCard } = await import(library + '/cards/card-file.js');
  const read = await readCard(card);
  const startMs = performance.now();
  await predictField(read, field, { volumes, frequencyHz: 50 });
  console.log(JSON.stringify({ workS: (performance.now() - startMs) / 1e3 }));`;

interface Timed {
  /** From the start of the process to its exit. */
  wholeS: number;
  /** From opening the field to the result, without the start of Node or Python. */
  workS: number;
  lossW: number;
  megabytes: number;
}

export async function measure(): Promise<Figure[]> {
  return [...(await speedFigures()), ...(await fitFigures())];
}

/** The built command and bench/field/loss.py in turn, each as the best of five fresh processes. */
async function speedFigures(): Promise<Figure[]> {
  const folder = scratchFolder();
  const [card, field, volumes] = ['card.json', 'B.npy', 'V.npy'].map((name) => join(folder, name));
  // A version manager's shim would add its own start-up.
  const python = (await run('python3', ['-c', 'import sys; print(sys.executable)'])).stdout.trim();
  const command = (): Promise<Timed> =>
    timed(process.execPath, [
      ...['--import', REPORT_MEMORY, projectPath('dist/cli/main.js'), 'predict', card, '--json'],
      ...['--field', field, '--volumes', volumes, '--frequency-hz', '50'],
    ]);
  const library = (): Promise<Timed> =>
    timed(process.execPath, [
      ...['--input-type=module', '--eval', TIME_LIBRARY],
      ...[new URL('../dist/protocols', import.meta.url).href, card, field, volumes],
    ]);
  const numpy = (block: number) => (): Promise<Timed> =>
    timed(python, [projectPath('bench/field/loss.py'), card, field, volumes, '50', `${block}`]);
  await writeCard(card, await rotatingCard());
  await writeField({ field, volumes }, ELEMENTS);
  const [own, inLibrary, atOnce, inBlocks] = await bestOf(REPEATS, [
    ...[command, library, numpy(ELEMENTS), numpy(CACHED_BLOCK)],
  ]);
  await writeField({ field, volumes }, 10 * ELEMENTS);
  const [large, largeInBlocks] = await bestOf(2, [command, numpy(CACHED_BLOCK)]);
  const [size, largeSize] = ['100,000 × 128 × 2', '1,000,000 × 128 × 2'];
  const rows: [string, number, string, Figure['target']?][] = [
    [`${size}: the command`, own.wholeS, 's', { atMost: 3 }],
    [`${size}: the same without start-up`, inLibrary.workS, 's'],
    [`${size}: NumPy script on the whole array`, atOnce.wholeS, 's'],
    [`${size}: NumPy script tuned to blocks of ${CACHED_BLOCK}`, inBlocks.wholeS, 's'],
    ['Speed over NumPy on the whole array', atOnce.wholeS / own.wholeS, '×', { atLeast: 2 }],
    ['The same, both without start-up', atOnce.workS / inLibrary.workS, '×', { atLeast: 2 }],
    ['Speed over NumPy in blocks', inBlocks.wholeS / own.wholeS, '×'],
    ['The same, both without start-up', inBlocks.workS / inLibrary.workS, '×'],
    [
      "Difference from NumPy's loss",
      100 * Math.abs(own.lossW / atOnce.lossW - 1),
      '%',
      { atMost: 0.01 },
    ],
    [`${size}: peak memory`, own.megabytes, 'MB'],
    [`${largeSize} (2 GB): the command`, large.wholeS, 's', { atMost: 30 }],
    [`${largeSize}: NumPy script in blocks`, largeInBlocks.wholeS, 's'],
    [`${largeSize}: peak memory`, large.megabytes, 'MB', { atMost: 200 }],
  ];
  return rows.map(([name, value, unit, target]) => ({ name, value, unit, target }));
}

const run = promisify(execFile);

async function timed(program: string, args: readonly string[]): Promise<Timed> {
  const startMs = performance.now();
  const { stdout, stderr } = await run(program, args);
  const wholeS = (performance.now() - startMs) / 1e3;
  const printed = JSON.parse(stdout) as Partial<Timed> & { points?: Partial<Timed>[] };
  const { workS = NaN, lossW = NaN } = printed.points?.[0] ?? printed;
  const kibibytes = Number(/^maxRSS (\d+)/m.exec(stderr)?.[1]);
  return { wholeS, workS, lossW, megabytes: (kibibytes * 1024) / 1e6 };
}

/** The rivals take turns, so that a busy moment favours none. */
async function bestOf(
  repeats: number,
  rivals: readonly (() => Promise<Timed>)[],
): Promise<Timed[]> {
  const best: (Timed | undefined)[] = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [index, rival] of rivals.entries()) {
      const now = await rival();
      const { wholeS, workS } = best[index] ?? now;
      best[index] = {
        ...now,
        wholeS: Math.min(wholeS, now.wholeS),
        workS: Math.min(workS, now.workS),
      };
    }
  }
  return best.filter((found) => found !== undefined);
}
