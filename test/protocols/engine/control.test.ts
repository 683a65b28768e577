import { describe, expect, it } from 'vitest';
import { JilesAtherton, wallLoop } from '../../../bench/control/foreign-specimens.js';
import type { SimulatedInstrument } from '../../../drivers/simulated/instrument.js';
import { harmonicsOf, magnitudeOf } from '../../../src/signal/harmonics.js';
import { Random } from '../../../src/signal/random.js';
import { largestMagnitude, median } from '../../../src/signal/samples.js';
import { bare, type Changes, measure } from '../../support/bench.js';
import { expectWithinPercent } from '../../support/close.js';
import { trueResponse, underSine } from '../../support/true-loss.js';

const currentMode = { amplifier: { mode: 'current', gain: 0.6 }, limits: { currentA: 5 } };
const converged = (points: { converged: boolean; warnings: string[] }[]) =>
  expect(points.map((point) => point.converged || point.warnings)).toEqual(points.map(() => true));

describe('with sensor errors off, the loss is within 0.3 % of that under an exact sine', () => {
  it.each([
    ['ring', 'M250-35A', [20, 200], [0.2, 1, 1.6]],
    ['epstein', 'M250-35A', [60], [0.5, 1.5]],
    ['sst', 'M105-30P', [50], [1, 1.7]],
  ] as const)('%s', async (example, material, frequenciesHz, bPeakT) => {
    const { points } = await measure({
      example,
      options: { sensorErrors: false },
      protocol: { frequenciesHz, bPeakT, control: undefined, tolerance: undefined },
    });
    converged(points);
    for (const point of points) {
      const truth = underSine(material, point.frequencyHz, point.targetBPeakT!);
      expectWithinPercent(point.lossWPerM3, truth.lossWPerM3, 0.3);
      expectWithinPercent(point.hPeakAPerM, truth.hPeakAPerM, 1.5);
      expectWithinPercent(point.bPeakT, point.targetBPeakT!, 0.1);
    }
  });
});

describe('benches that the controller has never met', () => {
  it.each<[string, Changes]>([
    ['a current amplifier', { rig: currentMode }],
    ['an AC-coupled amplifier', { rig: { amplifier: { coupling: 'ac' } } }],
    ['AC coupling that the test does not declare', { options: { amplifier: { acCouplingHz: 5 } } }],
    [
      'a matching transformer',
      {
        rig: { amplifier: { coupling: 'ac' } },
        options: { transformer: { ratio: 0.25, magnetisingH: 0.5, windingOhm: 0.3 } },
      },
    ],
    [
      'a slow amplifier with half a period of delay',
      { options: { amplifier: { bandwidthHz: 3000, delayS: 0.01, gainErrorPercent: 30 } } },
    ],
    [
      'an instrument that takes 333 samples a period',
      { options: { converters: { maxSampleRateHz: 16_650 } } },
    ],
  ])('%s', async (_, changes) => {
    const { points, currentShare } = await measure({
      ...changes,
      protocol: { bPeakT: [0.7, 1.1, 1.5] },
    });
    converged(points);
    expect(Math.max(...points.map(({ updates }) => updates))).toBeLessThanOrEqual(8);
    expectWithinPercent(points[1].lossWPerM3, underSine('M250-35A', 50, 1.1).lossWPerM3, 1);
    expect(currentShare).toBeLessThan(1);
  });

  it.each([{}, currentMode])(
    'a Jiles–Atherton specimen, through the required members alone: %j',
    async (rig) => {
      const { points } = await measure(
        { rig, protocol: { bPeakT: [0.6, 0.9, 1.2, 1.5, 1.7] } },
        { hysteresis: new JilesAtherton(), wrap: bare },
      );
      converged(points);
      expect(median(points.map(({ updates }) => updates))).toBeLessThanOrEqual(4);
    },
  );

  it('a knee that is nearly a corner, on a bench that only the flux holds back', async () => {
    const changes = {
      rig: {
        amplifier: { gain: 10 },
        channels: { secondary: { gain: 0.2 } },
        limits: { currentA: 3 },
      },
      options: { specimen: { remanenceT: 0 } },
      protocol: { frequenciesHz: [400], bPeakT: [1.4, 1.8] },
    };
    const { points, currentShare } = await measure(changes, { hysteresis: wallLoop() });
    expect(points.map((point) => point.diagnoses.includes('current-limit'))).toEqual([false, true]);
    expect(currentShare).toBeLessThan(1.1);
  });

  it('a delay that is fixed in samples, across probed and unprobed frequencies', async () => {
    const { points, currentShare } = await measure({
      options: { converters: { delaySamples: 32, outputBits: 20 } },
      rig: { limits: { currentA: 5 } },
      protocol: { frequenciesHz: [2, 50, 250], bPeakT: [0.8, 1.5] },
    });
    converged(points);
    expect(Math.max(...points.map(({ updates }) => updates))).toBeLessThanOrEqual(8);
    expect(currentShare).toBeLessThan(1);
  });

  it('an instrument that swaps waveforms anywhere in the period', async () => {
    const random = new Random(5);
    const wrap = (simulated: SimulatedInstrument) => ({
      ...bare(simulated),
      async play(period: readonly Float64Array[]) {
        const swapAt = random.uniform(0, 1024);
        const old = simulated.driveV;
        await simulated.play([period[0].map((volts, i) => (i < swapAt ? old[i] : volts))]);
        await simulated.acquire(1);
        return simulated.play(period);
      },
    });
    const changes = {
      example: 'epstein',
      protocol: { bPeakT: [0.5, 1, 1.5], control: undefined, tolerance: undefined },
    } as const;
    const { points, currentShare } = await measure(changes, { wrap });
    expect(points).toMatchObject(points.map(() => ({ converged: true, warnings: [] })));
    expect(median(points.map(({ updates }) => updates))).toBeLessThanOrEqual(4);
    expect(currentShare).toBeLessThan(1);
  });

  it.each([0.05, 100_000])('%d Hz', async (frequencyHz) => {
    const gains = frequencyHz < 1 ? [0.05, 1000] : [20, 0.01];
    const { points } = await measure({
      options: { material: 'ferrite', converters: { outputBits: 18 } },
      rig: {
        amplifier: { gain: gains[0] },
        channels: { secondary: { gain: gains[1] } },
        limits: { currentA: 1 },
      },
      specimen: { primaryTurns: frequencyHz < 1 ? 100 : 20 },
      protocol: { frequenciesHz: [frequencyHz], bPeakT: [0.1, 0.3] },
    });
    converged(points);
  });
});

describe('DC flux', () => {
  it.each([{}, currentMode])(
    "from the amplifier's offset and from remanence is nulled: %j",
    async (rig) => {
      const { points } = await measure({
        rig,
        options: { amplifier: { offsetV: 0.008 }, specimen: { remanenceT: -0.7 } },
        protocol: { frequenciesHz: [50, 200], bPeakT: [0.5, 1.2] },
      });
      converged(points);
      expect(largestMagnitude(points.map(({ trueMeanBT }) => trueMeanBT!))).toBeLessThan(0.005);
    },
  );
});

describe('P-ILC', () => {
  const pIlc = (control: object, bPeakT: number) =>
    measure({ protocol: { bPeakT: [bPeakT], control: { method: 'p-ilc', ...control } } });

  it('reaches the default tolerance past the knee, in over ten times the updates', async () => {
    const [slow, quick] = [await pIlc({}, 1.6), await measure({ protocol: { bPeakT: [1.6] } })];
    converged([...slow.points, ...quick.points]);
    expect(slow.points[0].updates).toBeGreaterThan(10 * quick.points[0].updates);
  });

  it('uses the gain, integral and derivative terms that it is given', async () => {
    const updates = async (control: object) => (await pIlc(control, 0.8)).points[0].updates;
    const timid = await updates({ gain: 0.2 });
    // Each update leaves at least 0.8 of the error, and 0.8³⁰ is still over 0.1 %.
    expect(timid).toBeGreaterThan(30);
    expect(await updates({ gain: 0.2, integralGain: 0.1, derivativeGain: 0.002 })).not.toBe(timid);
  });

  it('notices divergence, and keeps its best waveform flagged', async () => {
    const { points, currentShare, ending } = await pIlc({ gain: 8 }, 1.6);
    expect(points[0].converged).toBe(false);
    expect(points[0].updates).toBeLessThan(200);
    expect(currentShare).toBeLessThan(1.1);
    expect(ending.outcome).toBe('finished');
  });
});

describe('targets', () => {
  const rig = { amplifier: { gain: 3 } };
  const run = async (protocol: object, more: Changes = {}) => {
    const { points } = await measure({
      rig,
      options: { sensorErrors: false },
      ...more,
      protocol: { bPeakT: [1.3], ...protocol },
    });
    converged(points);
    return points;
  };
  const triangle = (share: number) => 1.3 * (1 - 4 * Math.abs(share - 0.5));

  it('a triangle and a trapezoid lose what the exact shapes do', async () => {
    const [plain] = await run({ waveform: { shape: 'triangle' } });
    expectWithinPercent(plain.lossWPerM3, trueResponse('M250-35A', 50, triangle).lossWPerM3, 0.6);
    const [flat] = await run({ waveform: { shape: 'trapezoid', duty: 0.25 } });
    const clipped = (share: number) => Math.max(-1.3, Math.min(1.3, 2 * triangle(share)));
    expectWithinPercent(flat.lossWPerM3, trueResponse('M250-35A', 50, clipped).lossWPerM3, 1.5);
  });

  it('a triangle rises for its duty', async () => {
    const [{ period }] = await run({ waveform: { shape: 'triangle', duty: 0.2 } });
    expect(period!.inducedTPerS.filter((rate) => rate > 0).length / 1024).toBeCloseTo(0.2, 1);
  });

  it('an added harmonic has its size', async () => {
    const [{ period }] = await run({
      waveform: { shape: 'harmonics', harmonics: [{ order: 5, percent: 25, phaseDeg: 40 }] },
    });
    const flux = harmonicsOf(period!.bT);
    expectWithinPercent(magnitudeOf(flux, 5) / magnitudeOf(flux, 1), 0.25, 1);
  });

  it('three-level PWM has pulses as high as its modulation index asks', async () => {
    const [{ period }] = await run({
      waveform: { shape: 'pwm', carrierRatio: 9, modulationIndex: 0.5 },
    });
    const rate = period!.inducedTPerS;
    expectWithinPercent(magnitudeOf(harmonicsOf(rate), 1) / largestMagnitude(rate), 0.5, 6);
  });

  it('reversal curves turn where they are asked to', async () => {
    const points = await run({ waveform: { shape: 'reversal', reversalShares: [0.4, -0.5] } });
    for (const { period, reversalShare } of points) {
      const { bT } = period!;
      const at = (i: number) => bT[(i + bT.length) % bT.length];
      const minima = [...bT].filter(
        (value, i) => value < at(i - 1) && value <= at(i + 1) && value > -1.25,
      );
      expect(minima).toEqual([expect.closeTo(1.3 * reversalShare!, 1)]);
    }
  });

  it('quasi-static concentric loops keep one dB/dt', async () => {
    const points = await run(
      { frequenciesHz: undefined, rateTPerS: 0.5, bPeakT: [0.5, 1.25] },
      { rig: { amplifier: { gain: 0.05 }, limits: { currentA: 0.8 } } },
    );
    expect(points.map(({ frequencyHz }) => frequencyHz)).toEqual([0.25, 0.1]);
    for (const { period } of points)
      expectWithinPercent(median(period!.inducedTPerS.map(Math.abs)), 0.5, 1);
  });

  it('a DC bias in H is held', async () => {
    const [point] = await run({ bPeakT: [0.1], biasAPerM: [-200] });
    expectWithinPercent(point.biasAPerM, -200, 0.5);
    expect(point.trueMeanBT).toBeLessThan(-1);
  });

  it('a bias is held where its flux settles slowly', async () => {
    const [point] = await run(
      { bPeakT: [0.5], biasAPerM: [50] },
      { rig: { channels: { current: { shuntOhm: 0.1 } } }, options: {} },
    );
    expect(Math.abs(point.biasAPerM! - 50)).toBeLessThan(0.005 * point.hPeakAPerM!);
  });

  it('J can be the sine, on a ring that senses B', async () => {
    const [point] = await run({ bPeakT: undefined, jPeakT: [1.6] });
    expectWithinPercent(point.jPeakT, 1.6, 0.1);
    expect(point.bPeakT! - point.jPeakT!).toBeCloseTo(4e-7 * Math.PI * point.hPeakAPerM!, 4);
  });

  it.each([rig, currentMode])('H can be the sine: %j', async (own) => {
    const [{ hPeakAPerM, period }] = await run(
      { bPeakT: undefined, hPeakAPerM: [200] },
      { rig: own },
    );
    expectWithinPercent(hPeakAPerM, 200, 0.1);
    expect(magnitudeOf(harmonicsOf(period!.hAPerM), 3)).toBeLessThan(1);
  });
});

it('averages more periods where there is more noise', async () => {
  const periodsWith = async (noiseFloorV: number) => {
    const { events } = await measure({
      options: { converters: { noiseFloorV } },
      protocol: { bPeakT: [0.3] },
    });
    const event = events.find((found) => found.type === 'point')!;
    expect(event.converged).toBe(true);
    return event.capture.volts[0].length / 1024;
  };
  expect(await periodsWith(1e-5)).toBe(4);
  expect(await periodsWith(5e-3)).toBeGreaterThan(12);
});
