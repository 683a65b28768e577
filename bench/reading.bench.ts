import { execFile } from 'node:child_process';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Random } from '../src/signal/random.js';
import { projectPath } from '../test/support/needs.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';

const ROWS = 10_000_000;
const FREQUENCY_HZ = 49.87;
const ROWS_PER_WRITE = 50_000;
const [SHUNT_V, SECONDARY_V, LAG_RAD] = [0.4, 1.7, 1.2];
// ⟨H·Ḃ⟩ of two sines, on the core of the example recordings with a shunt of 2 Ω.
const TRUE_LOSS_W_PER_M3 =
  (((SHUNT_V / 2) * 120) / 0.2) * (SECONDARY_V / (90 * 50e-6)) * (Math.cos(LAG_RAD) / 2);
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error("usage",JSON.stringify(process.resourceUsage())))';

interface Analysis {
  seconds: number;
  processorSeconds: number;
  megabytes: number;
  errorPercent: number;
  progressLines: number;
}

/** The whole `analyze` command in a process of its own, from start to exit. */
export async function measure(): Promise<Figure[]> {
  const folder = scratchFolder();
  const path = join(folder, 'record.csv');
  const tenth = await analyze(path, ROWS / 10, 1e-5);
  const many = await analyze(path, ROWS, 1e-5);
  const few = await analyze(path, ROWS, 1e-8);
  const figuresOf = (
    name: string,
    { seconds, processorSeconds, megabytes, errorPercent }: Analysis,
  ): Figure[] => [
    { name: `10 million rows, ${name}: time`, value: seconds, unit: 's', target: { atMost: 15 } },
    { name: `10 million rows, ${name}: processor time`, value: processorSeconds, unit: 's' },
    {
      name: `10 million rows, ${name}: peak memory`,
      value: megabytes,
      unit: 'MB',
      target: { atMost: 1000 },
    },
    {
      name: `10 million rows, ${name}: error of the loss`,
      value: errorPercent,
      unit: '%',
      target: { atMost: 0.1 },
    },
  ];
  return [
    ...figuresOf('4987 periods', many),
    ...figuresOf('5 periods', few),
    { name: '1 million rows: time', value: tenth.seconds, unit: 's' },
    {
      name: 'Time for ten times the rows',
      value: many.seconds / tenth.seconds,
      unit: '×',
      target: { atMost: 10 },
    },
    {
      name: 'Memory for ten times the rows',
      value: many.megabytes / tenth.megabytes,
      unit: '×',
      target: { atMost: 10 },
    },
    {
      name: 'Progress lines in a log',
      value: many.progressLines,
      unit: '',
      target: { atLeast: 3 },
    },
  ];
}

async function analyze(path: string, rows: number, intervalS: number): Promise<Analysis> {
  await writeRecord(path, rows, intervalS);
  const command = [projectPath('cli/main.ts'), 'analyze', path, '--json', '--shunt-ohm', '2'];
  const startMs = performance.now();
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [
      '--import',
      'tsx',
      '--import',
      REPORT_USAGE,
      ...command,
      '--specimen',
      projectPath('examples/data/recordings/specimen.yaml'),
    ],
    { cwd: projectPath('') },
  );
  const seconds = (performance.now() - startMs) / 1e3;
  const [{ lossWPerM3 }] = (JSON.parse(stdout) as { points: { lossWPerM3: number }[] }).points;
  const usage = JSON.parse(/^usage (.*)/m.exec(stderr)?.[1] ?? '') as NodeJS.ResourceUsage;
  return {
    seconds,
    processorSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
    errorPercent: 100 * Math.abs(lossWPerM3 / TRUE_LOSS_W_PER_M3 - 1),
    progressLines: stderr.match(/^Reading /gm)?.length ?? 0,
  };
}

async function writeRecord(path: string, rows: number, intervalS: number): Promise<void> {
  const random = new Random(1);
  const file = await open(path, 'w');
  try {
    await file.write('time [s],shunt [V],secondary [V]\n');
    for (let from = 0; from < rows; from += ROWS_PER_WRITE) {
      const lines = Array.from({ length: ROWS_PER_WRITE }, (_, row) => {
        const timeS = (from + row) * intervalS;
        const angle = 2 * Math.PI * FREQUENCY_HZ * timeS;
        const volts = [SHUNT_V * Math.sin(angle - LAG_RAD), SECONDARY_V * Math.sin(angle)];
        return `${timeS.toFixed(8)},${volts.map((value) => (value + 2e-3 * random.normal()).toFixed(6)).join(',')}\n`;
      });
      await file.write(lines.join(''));
    }
  } finally {
    await file.close();
  }
}
