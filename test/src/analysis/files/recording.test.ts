import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analyzeRecording, type RecordingSetup } from '../../../../src/analysis/files/recording.js';
import { amplitude, clamp, tabulate } from '../../../../src/signal/samples.js';
import {
  type Bench,
  benchSignals,
  CORE,
  recordingOf,
  SHUNT_OHM,
} from '../../formats/support/bench-signals.js';
import { expectWithinPercent } from '../../../support/close.js';

const FREE_PWM: Bench = { flux: 'pwm', carrier: 40.37, peakiness: 0.1, samplesPerPeriod: 4000 };

type Signals = ReturnType<typeof benchSignals>;
const analyze = (signals: Signals, setup: RecordingSetup = {}) =>
  analyzeRecording(recordingOf(signals), { geometry: CORE, shuntOhm: SHUNT_OHM, ...setup });
const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);

describe('at any length, rate and starting phase', () => {
  test.each<
    [
      string,
      Bench,
      { fewestPeriods: number; samples: [number, number]; frequency: number; loss: number },
    ]
  >([
    [
      'a clean record',
      {},
      { fewestPeriods: 1.15, samples: [100, 900], frequency: 0.002, loss: 0.01 },
    ],
    [
      'a current forty times peakier',
      { peakiness: 40 },
      { fewestPeriods: 1.15, samples: [200, 900], frequency: 0.002, loss: 0.1 },
    ],
    [
      'minor loops',
      { flux: 'third harmonic', peakiness: 0 },
      { fewestPeriods: 1.15, samples: [100, 900], frequency: 0.005, loss: 0.02 },
    ],
    [
      '8 bits with 1 % of noise',
      { bits: 8, noise: 0.01, offset: 0.03 },
      { fewestPeriods: 3, samples: [500, 1500], frequency: 0.03, loss: 0.6 },
    ],
    [
      '8 bits with no noise',
      { bits: 8 },
      { fewestPeriods: 2, samples: [100, 900], frequency: 0.03, loss: 0.5 },
    ],
    [
      'a square voltage',
      { flux: 'triangle' },
      { fewestPeriods: 2, samples: [1500, 3000], frequency: 0.05, loss: 0.8 },
    ],
    [
      'PWM',
      { flux: 'pwm', carrier: 20 },
      { fewestPeriods: 2, samples: [3000, 4000], frequency: 0.03, loss: 1.5 },
    ],
    [
      'free-running PWM',
      { flux: 'pwm', carrier: 40.37, peakiness: 0.1 },
      { fewestPeriods: 4, samples: [4000, 5000], frequency: 0.1, loss: 1.5 },
    ],
    [
      'a start-up ramp',
      { envelope: (periods) => Math.min(1, periods / 1.6) },
      { fewestPeriods: 3.2, samples: [100, 900], frequency: 0.01, loss: 0.1 },
    ],
  ])('%s', (_, bench, { fewestPeriods, samples, frequency, loss }) => {
    fc.assert(
      fc.property(
        between(fewestPeriods, 8),
        between(...samples),
        between(0, 1),
        fc.nat(),
        (periods, samplesPerPeriod, phase, seed) => {
          const signals = benchSignals({ ...bench, periods, samplesPerPeriod, phase, seed });
          const { figures } = analyze(signals);
          expectWithinPercent(figures.frequencyHz, signals.frequencyHz, frequency);
          expectWithinPercent(figures.lossWPerM3, signals.lossWPerM3, loss);
        },
      ),
      { numRuns: Number(process.env.RUNS ?? 12) },
    );
  });

  test('under one period is refused as too short', () => {
    fc.assert(
      fc.property(
        between(0.1, 0.97),
        between(0, 1),
        between(0, 30),
        (periods, phase, peakiness) => {
          expect(() => analyze(benchSignals({ periods, phase, peakiness, noise: 1e-3 }))).toThrow(
            /too short/,
          );
        },
      ),
      { numRuns: Number(process.env.RUNS ?? 40) },
    );
  });

  test('clipping of either channel is named', () => {
    const channels = fc.constantFrom('shuntV' as const, 'secondaryV' as const);
    fc.assert(
      fc.property(
        channels,
        between(0.4, 0.92),
        fc.boolean(),
        fc.constantFrom(8, undefined),
        (channel, share, isOneSided, bits) => {
          const signals = benchSignals({ bits, noise: 0.003 });
          const limit = share * amplitude(signals[channel]);
          signals[channel] = signals[channel].map((value) =>
            clamp(value, isOneSided ? -Infinity : -limit, limit),
          );
          expect(() => analyze(signals)).toThrow(
            channel === 'shuntV' ? /CH1 is clipped/ : /CH2 is clipped/,
          );
          expect(analyze(signals, { allowClipping: true }).warnings.join()).toMatch(/clipped/);
        },
      ),
      { numRuns: Number(process.env.RUNS ?? 20) },
    );
  });
});

test('exactly one period needs no frequency, with or without its closing sample', () => {
  for (const periods of [1, 1.005]) {
    const signals = benchSignals({ periods, samplesPerPeriod: 200 });
    const { figures, warnings } = analyze(signals);
    expectWithinPercent(figures.lossWPerM3, signals.lossWPerM3, 0.001);
    expect(warnings).toEqual([]);
  }
});

test('a noisy single period is read at its stated frequency', () => {
  const signals = benchSignals({ periods: 1, samplesPerPeriod: 2000, noise: 0.005, bits: 8 });
  expectWithinPercent(
    analyze(signals, { frequencyHz: 49.87 }).figures.lossWPerM3,
    signals.lossWPerM3,
    0.3,
  );
});

test('noise does not inflate the peak of a peaky current', () => {
  const signals = benchSignals({ peakiness: 15, bits: 8, noise: 0.01, samplesPerPeriod: 2500.4 });
  expectWithinPercent(analyze(signals).figures.hPeakAPerM, amplitude(signals.hAPerM), 0.3);
});

test.each<[string, Bench]>([
  ['a slow approach', { periods: 20, envelope: (periods) => 1 - Math.exp(-periods / 1.5) }],
  [
    'a burst between silences',
    { periods: 10, noise: 1e-3, envelope: (periods) => (periods > 1.2 && periods < 6.7 ? 1 : 0) },
  ],
  ['a late burst', { periods: 20, noise: 1e-3, envelope: (periods) => (periods > 15.6 ? 1 : 0) }],
  [
    'a ramp down at the end',
    { periods: 12, envelope: (periods) => Math.min(1, (12 - periods) / 2.5) },
  ],
])('only the steady part of %s is used', (_, bench) => {
  const signals = benchSignals(bench);
  expectWithinPercent(analyze(signals).figures.lossWPerM3, signals.lossWPerM3, 0.1);
});

test('a period with a spike is left out', () => {
  const signals = benchSignals();
  signals.secondaryV[1100] += 5;
  expectWithinPercent(analyze(signals).figures.lossWPerM3, signals.lossWPerM3, 0.01);
});

test('a spliced record is averaged on one side of the splice', () => {
  const signals = benchSignals({ periods: 12 });
  const spliced = (values: Float64Array) =>
    tabulate(values.length - 40, (i) => values[i < 2900 ? i : i + 40]);
  const { figures } = analyze({
    ...signals,
    shuntV: spliced(signals.shuntV),
    secondaryV: spliced(signals.secondaryV),
  });
  expectWithinPercent(figures.frequencyHz, signals.frequencyHz, 0.01);
  expectWithinPercent(figures.lossWPerM3, signals.lossWPerM3, 0.05);
});

test.each<[string, Bench, RegExp]>([
  [
    'a record that is still growing',
    { periods: 4, envelope: (periods) => 0.9 + 0.02 * periods },
    /has not settled/,
  ],
  ['a noisy short record', { periods: 1.5, noise: 0.05 }, /uncertain by about/],
  ['three periods of free-running PWM', { ...FREE_PWM, periods: 3.4 }, /3 periods of a switched/],
  ['one period of any PWM', { ...FREE_PWM, carrier: 20, periods: 1.5 }, /one period of a switched/],
  ['a distorted flux', { flux: 'triangle' }, /not a sine/],
  ['a large mean current', { offset: 0.3 }, /DC bias/],
])('%s gets a warning', (_, bench, warning) =>
  expect(analyze(benchSignals(bench)).warnings.join()).toMatch(warning),
);

test('a lagging current that makes the loss negative is not called polarity alone', () => {
  const signals = benchSignals();
  const late = {
    ...signals,
    shuntV: signals.shuntV.subarray(0, -30),
    secondaryV: signals.secondaryV.subarray(30),
  };
  expect(() => analyze(late)).toThrow(/loss is negative although B rises with H/);
});

test('PWM needs no warning with a locked carrier, or from four periods on', () => {
  for (const bench of [{ carrier: 20, periods: 2.5 }, { periods: 4.5 }]) {
    const { warnings } = analyze(benchSignals({ ...FREE_PWM, ...bench }));
    expect(warnings.join()).not.toMatch(/switched/);
  }
});

describe('known fault 1: the size of a drift correction is reported, and a spike does not mislead it', () => {
  // An offset of 4 % of a sine's peak adds 2π·0.04 peaks of B in a period, to a height of 2.
  test("a secondary's offset", () => {
    const signals = benchSignals({ offset: 0.04, periods: 5.5 });
    signals.secondaryV[1100] += 5;
    const { figures, warnings } = analyze(signals);
    expectWithinPercent(figures.lossWPerM3, signals.lossWPerM3, 0.02);
    expect(warnings.join()).toMatch(/drift that would leave the loop open by 13 %/);
  });

  test.each([
    [0.08, 'warnings', /drift .* 8 %/],
    [0.02, 'notes', /drift .* 2 %/],
  ] as const)("an integrator's ramp of %s", (share, where, text) => {
    const signals = benchSignals({ periods: 5.5 });
    const height = 2 * amplitude(signals.integratorV);
    const secondaryV = signals.integratorV.map((volts, i) => volts + (share * height * i) / 333.7);
    const result = analyze({ ...signals, secondaryV }, { integratorS: 0.01 });
    expectWithinPercent(result.figures.lossWPerM3, signals.lossWPerM3, 0.05);
    expect(result[where].join()).toMatch(text);
  });
});
