import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { SimulatedInstrument } from '../../../drivers/simulated/instrument.js';
import { optionsSchema } from '../../../drivers/simulated/options.js';
import { testSchema } from '../../../protocols/test-file/schema.js';
import { harmonicsOf, lagOf, magnitudeOf } from '../../../src/signal/harmonics.js';
import { amplitude, largestMagnitude, mean, rms, tabulate } from '../../../src/signal/samples.js';
import { type Changes, exampleWith } from '../../support/bench.js';
import { expectWithinPercent } from '../../support/close.js';
import { projectPath } from '../../support/needs.js';
import { underSine } from '../../support/true-loss.js';

/** Play a sine into an otherwise ideal bench, and return its settled period: shunt volts, secondary volts. */
async function respond(
  options: Changes['options'],
  frequencyHz: number,
  peakV: number,
  rig: Changes['rig'] = {},
) {
  const test = testSchema.parse(exampleWith({ options: { flaws: false, ...options }, rig }));
  const instrument = new SimulatedInstrument(
    optionsSchema.parse(test.rig.instrument.options),
    test,
  );
  await instrument.configure({ frequencyHz, samplesPerPeriod: 1024 });
  await instrument.play([tabulate(1024, (i) => peakV * Math.cos((2 * Math.PI * i) / 1024))]);
  await instrument.acquire(20);
  const [current, secondary] = await instrument.acquire(1);
  return { current, secondary, instrument };
}
const currentMode = { amplifier: { mode: 'current', gain: 1 } };

describe('materials', () => {
  const rows = readFileSync(projectPath('examples/data/m250-35a/catalogue.csv'), 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(',').map(Number));

  it.each(rows)(
    'M250-35A is within 15 %% of its catalogue at %f T',
    (bPeakT, hPeakAPerM, ...losses) => {
      expectWithinPercent(underSine('M250-35A', 50, bPeakT).hPeakAPerM, hPeakAPerM, 15);
      [50, 100, 200, 400].forEach((frequencyHz, i) => {
        if (!Number.isNaN(losses[i]))
          expectWithinPercent(
            underSine('M250-35A', frequencyHz, bPeakT).lossWPerM3 / 7600,
            losses[i],
            15,
          );
      });
    },
  );

  it('M105-30P loses about 1 W/kg at 1.5 T and 50 Hz', () => {
    expectWithinPercent(underSine('M105-30P', 50, 1.5).lossWPerM3 / 7650, 1, 5);
  });
});

describe('the circuit', () => {
  it("obeys Kirchhoff's law with resistance and leakage", async () => {
    const { current, secondary } = await respond(
      { circuit: { windingOhm: 2, leakageH: 0.003 } },
      50,
      0.2,
    );
    const [i, u] = [harmonicsOf(current), harmonicsOf(secondary)];
    const [ohm, reactance] = [2.5 / 0.5, (100 * Math.PI * 0.003) / 0.5];
    expect(u.re[1] + ohm * i.re[1] - reactance * i.im[1]).toBeCloseTo(1, 3);
    expect(u.im[1] + ohm * i.im[1] + reactance * i.re[1]).toBeCloseTo(0, 3);
  });

  it('adds air flux to the secondary', async () => {
    const [plain, airy] = await Promise.all(
      [0, 1e-3].map((airFluxH) => respond({ circuit: { airFluxH } }, 50, 0.1, currentMode)),
    );
    expectWithinPercent(
      amplitude(airy.secondary.map((volts, i) => volts - plain.secondary[i])),
      100 * Math.PI * 1e-3 * 0.1,
      0.1,
    );
  });

  it('starts with remanence', async () => {
    const { instrument } = await respond({ specimen: { remanenceT: 0.5 } }, 50, 0);
    expectWithinPercent(instrument.plant.truth.meanBT, 0.5, 2);
  });

  it('lets no DC through a transformer', async () => {
    const { current } = await respond(
      {
        amplifier: { offsetV: 0.01 },
        transformer: { ratio: 0.5, magnetisingH: 0.01, windingOhm: 1 },
      },
      10,
      0,
    );
    expect(Math.abs(mean(current))).toBeLessThan(1e-6);
  });
});

describe('the amplifier', () => {
  it('has its gain error, delay and two poles', async () => {
    const { current } = await respond(
      { amplifier: { gainErrorPercent: 10, delayS: 1e-3, bandwidthHz: 100 } },
      50,
      0.1,
      currentMode,
    );
    const harmonics = harmonicsOf(current);
    expectWithinPercent(
      magnitudeOf(harmonics, 1),
      (0.5 * 0.1 * 1.1) / Math.hypot(1, 0.5) / Math.hypot(1, 0.125),
      0.01,
    );
    expect(lagOf(harmonics)).toBeCloseTo(
      -0.25 + 0.05 + (Math.atan(0.5) + Math.atan(0.125)) / (2 * Math.PI),
      4,
    );
  });

  it('drives a real current from its offset', async () => {
    const { current } = await respond(
      { amplifier: { offsetV: 0.002 }, circuit: { windingOhm: 1.5 } },
      5,
      0,
    );
    expectWithinPercent(mean(current), (0.5 * 5 * 0.002) / 2, 0.1);
  });

  it('clips in current and in voltage', async () => {
    expectWithinPercent(
      largestMagnitude((await respond({ amplifier: { maxCurrentA: 2 } }, 50, 3)).current),
      1,
      0.01,
    );
    const { current } = await respond(
      { amplifier: { maxVoltageV: 3 }, circuit: { windingOhm: 1.5 } },
      0.1,
      3,
    );
    expectWithinPercent(largestMagnitude(current), (0.5 * 3) / 2, 0.1);
  });
});

describe('the converters', () => {
  it('add noise, which the seed repeats', async () => {
    const [a, b, c] = await Promise.all(
      [1, 1, 2].map((seed) => respond({ seed, converters: { noisePpm: 100 } }, 50, 0)),
    );
    expectWithinPercent(rms(a.secondary), 1e-3, 8);
    expect(a.secondary).toEqual(b.secondary);
    expect(a.secondary).not.toEqual(c.secondary);
  });

  it('quantise, and clip at their range', async () => {
    const { current } = await respond(
      { converters: { inputBits: 4, rangesV: [1] } },
      50,
      4,
      currentMode,
    );
    expect([...new Set(current.map((volts) => 8 * volts + 0))].sort((a, b) => a - b)).toEqual(
      Array.from({ length: 16 }, (_, i) => i - 8),
    );
  });

  it('skew the current against the secondary', async () => {
    const { current } = await respond({ converters: { skewS: 50e-6 } }, 50, 0.1, currentMode);
    expect(lagOf(harmonicsOf(current))).toBeCloseTo(-0.25 + 50 * 50e-6, 5);
  });
});
