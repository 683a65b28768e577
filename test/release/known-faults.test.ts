import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeTest } from '../support/bench.js';
import { fluxbench, scratchFolder } from '../support/cli.js';
import { expectWithinPercent } from '../support/close.js';

// Faults that users of neighbouring tools have met, each tried through the command. The others are
// tested beside their code: a spliced record, reversed windings and negative loss (engine/safety),
// DC offset and divergence (engine/control), signals and a killed process (commands/run), units
// and negative coefficients (loss/fit), a worked point (cards/card), malformed curves and their
// ends (cards/curve), skew (calibration), and lopsided Jiles–Atherton loops (models/hysteresis).

const [FIELD_A_PER_M, FLUX_T, LAG_RAD] = [100, 1.2, 0.5];
const ELLIPSE_J_PER_M3 = Math.PI * FIELD_A_PER_M * FLUX_T * Math.sin(LAG_RAD);
const CORE = {
  fixture: 'core',
  pathLengthMm: 100,
  areaMm2: 100,
  primaryTurns: 100,
  secondaryTurns: 100,
};

function table(heading: string, count: number, rowAt: (i: number) => number[]): string {
  return [heading, ...Array.from({ length: count }, (_, i) => rowAt(i).join())].join('\n');
}

async function analyzed(text: string, ...flags: string[]) {
  const folder = scratchFolder();
  const [data, specimen] = [join(folder, 'data.csv'), join(folder, 'core.json')];
  writeFileSync(data, text);
  writeFileSync(specimen, JSON.stringify(CORE));
  const { stderr, stdout, json } = await fluxbench(
    'analyze',
    data,
    '--specimen',
    specimen,
    '--json',
    ...flags,
  );
  expect(stdout, stderr).not.toBe('');
  return json().points[0];
}

/** An elliptical loop at 50 Hz, as amperes and volts. */
function recording(
  periods: number,
  samplesPerPeriod: number,
  spoil: (volts: number, i: number) => number = (volts) => volts,
): string {
  return table(
    'Time (s),Current (A),Secondary (V)',
    Math.round(periods * samplesPerPeriod),
    (i) => {
      const angle = (2 * Math.PI * i) / samplesPerPeriod;
      const volts = 100 * 100e-6 * 2 * Math.PI * 50 * FLUX_T * Math.cos(angle - LAG_RAD);
      return [i / samplesPerPeriod / 50, (FIELD_A_PER_M / 1000) * Math.sin(angle), spoil(volts, i)];
    },
  );
}

const loop = (fluxAt: (flux: number, share: number) => number) =>
  table('H (A/m),B (T)', 400, (i) => {
    const angle = (2 * Math.PI * i) / 400 + 2;
    return [FIELD_A_PER_M * Math.sin(angle), fluxAt(FLUX_T * Math.sin(angle - LAG_RAD), i / 400)];
  });

it('a loop that does not close says by how much', async () => {
  const { warnings } = await analyzed(loop((flux, share) => flux + 0.24 * share));
  expect(Number(/does not close: its ends lie ([\d.]+) %/.exec(warnings.join())?.[1])).toBeCloseTo(
    10,
    -1,
  );
});

it('an offset and a spike mislead no drift correction, and its size is told', async () => {
  const point = await analyzed(recording(6, 400, (volts, i) => volts + 0.2 + (i === 900 ? 3 : 0)));
  expectWithinPercent(point.energyJPerM3, ELLIPSE_J_PER_M3, 0.02);
  expectWithinPercent(point.bPeakT, FLUX_T, 0.02);
  expect(point.warnings.join()).toMatch(/drift/);
});

it('3.4 periods at an unrelated rate agree with whole periods', async () => {
  for (const text of [recording(3.4, 317.3), recording(3, 400)])
    expectWithinPercent((await analyzed(text)).energyJPerM3, ELLIPSE_J_PER_M3, 0.01);
});

it('a loop and its volts give one loss, and an offset in B leaves the amplitude alone', async () => {
  for (const point of [
    await analyzed(loop((flux) => flux + 0.3)),
    await analyzed(recording(2, 400)),
  ]) {
    expectWithinPercent(point.energyJPerM3, ELLIPSE_J_PER_M3, 0.01);
    expectWithinPercent(point.bPeakT, FLUX_T, 0.01);
  }
});

it('a calibration records the firmware, and a run under another says so', async () => {
  const folder = scratchFolder();
  const [test, record] = [
    writeTest(folder, { rig: { calibration: 'cal.json' } }),
    join(folder, 'cal.json'),
  ];
  await fluxbench('calibrate', 'channels', test, '--out', record);
  const content = JSON.parse(readFileSync(record, 'utf8'));
  content.entries[0].instrument.firmware = '2.05';
  writeFileSync(record, JSON.stringify(content));
  const { warnings } = (
    await fluxbench('run', test, '--out', join(folder, 'run'), '--json')
  ).json();
  expect(warnings).toEqual([expect.stringMatching(/under firmware 2\.05/)]);
});

it('a card names its specimen, its method and the run that it came from', async () => {
  const folder = scratchFolder();
  const protocol = { frequenciesHz: [50, 200], bPeakT: [0.5, 1, 1.3], samplesPerPeriod: 256 };
  const [run, card] = [join(folder, 'batch-7'), join(folder, 'card.json')];
  await fluxbench('run', writeTest(folder, { protocol }), '--out', run);
  await fluxbench('fit', run, '--model', 'steinmetz', '--out', card);
  const text = readFileSync(card, 'utf8');
  for (const fact of [/M250-35A ring/, /batch-7/, /simulated/, /"sha256": ?"[\da-f]{64}"/])
    expect(text).toMatch(fact);
});
