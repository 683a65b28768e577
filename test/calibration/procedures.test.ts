import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { calibrate } from '../../protocols/calibration/calibrate.js';
import { readTestFile } from '../../protocols/test-file/read.js';
import { MU0_H_PER_M } from '../../src/constants.js';
import { type Changes, writeTest } from '../support/bench.js';
import { fluxbench, scratchFolder } from '../support/cli.js';
import { expectWithinPercent } from '../support/close.js';
import { projectPath } from '../support/needs.js';
import { underSine } from '../support/true-loss.js';

const DENSITY = 7600;

async function calibrated(changes: Changes, ...procedures: string[]) {
  const folder = scratchFolder();
  const [path, record] = [writeTest(folder, changes), join(folder, 'cal.json')];
  for (const procedure of procedures) {
    const done = await fluxbench('calibrate', procedure, path, '--out', record, '--add');
    expect(done.status, done.stderr).toBe(0);
  }
  const withRecord = writeTest(
    folder,
    { ...changes, rig: { ...changes.rig, calibration: 'cal.json' } },
    'calibrated.yaml',
  );
  const { entries } = JSON.parse(readFileSync(record, 'utf8'));
  const run = async (test: string, name: string) =>
    (await fluxbench('run', test, '--out', join(folder, name), '--json')).json();
  return { folder, path, record, withRecord, entries, run };
}

/** The simulated steel under a sine of J, which differs from B by μ0·H. */
function truthAt(frequencyHz: number, jPeakT: number) {
  const { hPeakAPerM } = underSine('M250-35A', frequencyHz, jPeakT);
  return underSine('M250-35A', frequencyHz, jPeakT + MU0_H_PER_M * hPeakAPerM).lossWPerM3 / DENSITY;
}

describe('a bench with 2 µs of skew, 1 % of gain error and strong air flux', () => {
  const changes: Changes = {
    options: {
      converters: { skewS: 2e-6, secondaryGainErrorPercent: 1, rangeErrorPercent: 0.2 },
      circuit: { airFluxH: 2e-4 },
      specimen: { selfHeating: 0 },
    },
    rig: { amplifier: { gain: 10 }, channels: { secondary: { gain: 0.1 } } },
    protocol: { frequenciesHz: [50, 1000], bPeakT: undefined, jPeakT: [1, 1.4] },
  };

  it('is visibly wrong, and within 0.2 % once calibrated', async () => {
    const { folder, path, record, withRecord, run } = await calibrated(
      changes,
      'channels',
      'air-flux',
    );
    const [before, after] = [await run(path, 'before'), await run(withRecord, 'after')];
    after.points.forEach((point, i) => {
      const truth = truthAt(point.frequencyHz, point.targetJPeakT);
      expect(point.converged).toBe(true);
      expectWithinPercent(point.lossAtTargetWPerKg, truth, 0.2);
      expect(Math.abs(point.lossWPerKg - truth)).toBeLessThan(point.lossUncertaintyWPerKg);
      expect(Math.abs(before.points[i].lossWPerKg / truth - 1)).toBeGreaterThan(0.01);
      expect(point.corrections.map(({ correction }) => correction)).toEqual([
        'none',
        'gain',
        'phase',
        'air-flux',
        'form-factor',
        'peak',
      ]);
      expect(point.corrections[0].jPeakT / point.jPeakT).toBeGreaterThan(1.01);
    });
    // Past the knee H is a fine gauge of J: at 1.4 T, 0.2 % of J moves it by about 3 %.
    const trueField = (jT: number) =>
      underSine('M250-35A', 50, jT + MU0_H_PER_M * after.points[1].hPeakAPerM).hPeakAPerM;
    expect(after.points[1].hPeakAPerM).toBeGreaterThan(trueField(1.4 * 0.998));
    expect(after.points[1].hPeakAPerM).toBeLessThan(trueField(1.4 * 1.002));

    const stored = readFileSync(join(folder, 'before', 'journal.jsonl'));
    const again = (
      await fluxbench('analyze', join(folder, 'before'), '--calibration', record, '--json')
    ).json();
    expectWithinPercent(again.points[0].lossWPerKg, truthAt(50, again.points[0].jPeakT), 0.2);
    expect(again.points[0].diagnoses).toContain('off-target');
    expect(readFileSync(join(folder, 'before', 'journal.jsonl'))).toEqual(stored);
    const replayed = (await fluxbench('analyze', join(folder, 'after'), '--json')).json();
    expect(replayed.points[3].lossUncertaintyWPerKg).toBe(after.points[3].lossUncertaintyWPerKg);
  });
});

it.each(['voltage', 'current'])(
  'finds a shunt and an air flux within their uncertainty, behind a %s amplifier',
  async (mode) => {
    const { entries } = await calibrated(
      {
        options: {
          circuit: { shuntErrorPercent: 1.5, shuntInductanceH: 400e-9, airFluxH: 5e-5 },
          converters: { skewS: 1e-6, currentGainErrorPercent: -1 },
          faults: { reversedSecondary: true },
        },
        rig: { amplifier: { mode, gain: 2 } },
        protocol: { frequenciesHz: [50, 2000] },
      },
      'shunt',
      'air-flux',
    );
    const [channels, shunt, air] = entries;
    const ringH = (MU0_H_PER_M * 100 * 100 * 35e-6) / (Math.PI * 0.055);
    expect(channels.procedure).toBe('channels');
    for (const [found, truth] of [
      [shunt.resistanceOhm, 0.5075],
      [shunt.inductanceH, 400e-9],
      [air.mutualInductanceH, 5e-5 + ringH],
    ]) {
      expect(Math.abs(found.value - truth)).toBeLessThan(3 * found.standardUncertainty);
      expect(found.standardUncertainty).toBeLessThan(0.01 * truth);
    }
  },
);

it('invents no gain error where the loop-back spans few steps of an 8-bit input', async () => {
  const { entries } = await calibrated(
    {
      options: { converters: { inputBits: 8, noisePpm: 2000, rangesV: [0.1, 0.5, 2, 20] } },
      rig: { amplifier: { gain: 100 } },
    },
    'channels',
  );
  for (const { gain } of entries[0].inputs.flatMap(({ ranges }) => ranges))
    expect(Math.abs(gain.value - 1)).toBeLessThanOrEqual(2 * gain.standardUncertainty);
  const [current, secondary] = entries[0].inputs.map(({ ranges }) => ranges[0].gain.value);
  expectWithinPercent(current, secondary, 0.2);
});

it('takes H from two calibrated coils, whatever the yokes add to the path', async () => {
  const coil = (input: number, distanceMm: number) => ({
    input,
    distanceMm,
    areaTurnsM2: 0.05,
    gain: 100,
  });
  const { entries, withRecord, run } = await calibrated(
    {
      example: 'sst',
      options: {
        circuit: { pathErrorPercent: 6 },
        hCoil: { errorPercent: 2, delayS: 8e-6, risePercentPerMm: 1.5 },
      },
      rig: { channels: { hCoil: coil(2, 2), outerHCoil: coil(3, 6) } },
      protocol: { bPeakT: [1.5] },
    },
    'h-coil',
  );
  expectWithinPercent(entries[1].areaTurnsM2.value, 0.051, 0.3);
  expectWithinPercent(entries[2].delayS.value, 8e-6, 5);
  const [point] = (await run(withRecord, 'run')).points;
  const truth = underSine('M105-30P', 50, 1.5).lossWPerM3 / 7650;
  expect(Math.abs(point.lossWPerKg - truth)).toBeLessThan(point.lossUncertaintyWPerKg);
  expect(point.lossUncertaintyWPerKg).toBeLessThan(0.01 * truth);
});

it('refuses stairs that an H coil would miss, and doubts a coil that the current belies', async () => {
  const rig = { channels: { hCoil: { input: 2, areaTurnsM2: 0.05, gain: 20 } } };
  const folder = scratchFolder();
  const run = (name: string, changes: Changes) =>
    fluxbench('run', writeTest(folder, { rig, ...changes }), '--out', join(folder, name), '--json');
  expect(await run('coarse', { protocol: { samplesPerPeriod: 256 } })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/stairs of the output.*1024 samples/),
  });
  const { points } = (await run('wrong', { options: { hCoil: { errorPercent: -30 } } })).json();
  expect(points[0].warnings).toEqual([
    expect.stringMatching(/H coil .* 70 % of that from the current/),
  ]);
});

it('takes out the burden of the secondary', async () => {
  const folder = scratchFolder();
  const path = writeTest(folder, {
    rig: { channels: { secondary: { loadOhm: 200, windingOhm: 2 } } },
  });
  const [point] = (await fluxbench('run', path, '--out', join(folder, 'run'), '--json')).json()
    .points;
  const truth = underSine('M250-35A', 50, 1).lossWPerM3 / DENSITY;
  expectWithinPercent(point.lossAtTargetWPerKg, truth, 0.15);
  // IEC 60404-2: the wattmeter also reads U²/R, and both are short by the winding's share.
  const readV = (2 * Math.PI * 50 * 100 * 35e-6) / Math.SQRT2 / 1.01;
  const massKg = DENSITY * 35e-6 * Math.PI * 0.055;
  expectWithinPercent(
    point.corrections[0].lossWPerKg,
    truth / 1.01 + readV ** 2 / 200 / massKg,
    0.3,
  );
});

describe('records', () => {
  it('warns of one that is stale or from another instrument, and leaves out one of another shunt', async () => {
    const { record, withRecord, run } = await calibrated({}, 'shunt');
    const content = JSON.parse(readFileSync(record, 'utf8'));
    content.entries[0].date = '2001-01-01T00:00:00Z';
    content.entries[0].instrument.serialNumber = '7';
    Object.assign(content.entries[1], {
      nominalOhm: 0.1,
      resistanceOhm: { value: 0.105, standardUncertainty: 0 },
    });
    writeFileSync(record, JSON.stringify(content));
    const { warnings, points } = await run(withRecord, 'run');
    expect(warnings).toEqual([
      expect.stringMatching(/shunt of current.*not applied/),
      expect.stringMatching(/stale.*2001-01-01/),
      expect.stringMatching(/another instrument.*no\. 7/),
    ]);
    expectWithinPercent(
      points[0].lossAtTargetWPerKg,
      underSine('M250-35A', 50, 1).lossWPerM3 / DENSITY,
      0.2,
    );
  });

  it.each([
    ['{"format":"fluxbench-calibration","formatVersion":2}', /version 2.*Update/],
    ['{"format":"fluxbench-card"}', /not a calibration record/],
    [
      '{"format":"fluxbench-calibration","formatVersion":1,\n"entries":[{"procedure":"shunt"}]}',
      /cal\.json, line 2/,
    ],
  ])('refuses %s', async (text, message) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'cal.json'), text);
    const { status, stderr } = await fluxbench(
      'check',
      writeTest(folder, { rig: { calibration: 'cal.json' } }),
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  it('is not replaced unasked, and may be named by the test before it exists', async () => {
    const folder = scratchFolder();
    const args = [
      'calibrate',
      'channels',
      writeTest(folder, { rig: { calibration: 'cal.json' } }),
      '--out',
      join(folder, 'cal.json'),
    ];
    expect((await fluxbench(...args)).status).toBe(0);
    expect((await fluxbench(...args)).stderr).toMatch(/--add.*--force/);
  });
});

describe('on an instrument that cannot rewire itself', () => {
  async function byHand(changes: Changes = {}) {
    const folder = scratchFolder();
    const simulator = JSON.stringify(projectPath('drivers/simulated/index.ts'));
    writeFileSync(
      join(folder, 'driver.mjs'),
      `import open from ${simulator};
      export default async (options, bench) => {
        const instrument = await open(options, bench);
        globalThis.byHand = { instrument, rewire: instrument.rewire.bind(instrument) };
        instrument.rewire = undefined;
        return instrument;
      };`,
    );
    return readTestFile(
      writeTest(folder, { ...changes, rig: { instrument: { driver: 'driver.mjs' } } }),
    );
  }
  const operator = (skips?: string) => {
    const asked: string[] = [];
    return {
      asked,
      onStep: ({ wiring }) => void asked.push(wiring),
      ask: async () => {
        const { instrument, rewire } = globalThis.byHand;
        expect(instrument.driveV.every((volts) => volts === 0)).toBe(true);
        await rewire(asked.at(-1) === skips ? 'specimen' : asked.at(-1), { standardValue: 2 });
        return '';
      },
    };
  };

  it('asks for each wiring with the output at zero', async () => {
    const steps = operator();
    const file = await byHand({ options: { converters: { secondaryGainErrorPercent: 1 } } });
    const { entries } = await calibrate(file, 'channels', {
      ...steps,
      standards: { 'reference-voltage': { value: 2, standardUncertainty: 1e-4 } },
    });
    expect(steps.asked).toEqual(['short', 'loop-back', 'reference-voltage']);
    expectWithinPercent(entries[0].commonGain.value, 1.01, 0.01);
  });

  it('asks for the value of a standard before any lead is moved', async () => {
    const steps = operator();
    await expect(calibrate(await byHand(), 'shunt', steps)).rejects.toThrow(/--reference-ohm/);
    expect(steps.asked).toEqual([]);
  });

  it.each([
    ['empty-fixture', /iron in the circuit/],
    ['loop-back', /loop-back reaches/],
  ])('refuses when the %s is not made, within the current limit', async (skipped, message) => {
    await expect(calibrate(await byHand(), 'air-flux', operator(skipped))).rejects.toThrow(message);
    const { instrument } = globalThis.byHand;
    expect(instrument.plant.truth.peakCurrentA).toBeLessThan(16);
    expect(instrument.driveV.every((volts) => volts === 0)).toBe(true);
  });
});
