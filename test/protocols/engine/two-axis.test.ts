import { describe, expect, test } from 'vitest';
import {
  type Changes,
  LESS_GAIN,
  rotationalTest,
  THREE_PHASES,
  trial,
  trueLossWPerM3,
  trueRipplePercent,
} from '../../../bench/rotational/trial.js';
import type { SimulatedInstrument } from '../../../drivers/simulated/instrument.js';
import { bare } from '../../support/bench.js';
import { expectWithinPercent } from '../../support/close.js';

/** One circle, with no demagnetisation. */
function quick({ protocol, ...changes }: Changes = {}) {
  return rotationalTest({
    ...changes,
    protocol: {
      bPeakT: [1],
      axisRatios: [1],
      samplesPerPeriod: 512,
      demagnetisation: { enabled: false },
      ...protocol,
    },
  });
}

describe('control', () => {
  test.each([
    ['two yokes', {}],
    ['three phases', THREE_PHASES],
  ])('on %s, a circle near saturation converges, centred', async (_, channels) => {
    const { points, currentShare, isAtZero } = await trial(
      quick({
        rig: { channels: { ...LESS_GAIN, ...channels } },
        protocol: { bPeakT: [0.8, 1.717], demagnetisation: { enabled: true } },
      }),
    );
    for (const point of points) {
      expect(point.converged).toBe(true);
      expect(point.updates).toBeLessThanOrEqual(20);
      expect(trueRipplePercent(point)).toBeLessThan(0.3);
    }
    expectWithinPercent(points[0].lossWPerM3, trueLossWPerM3(points[0]), 0.5);
    expect([points.length, currentShare < 1, isAtZero]).toEqual([2, true, true]);
  });

  test('current amplifiers with a slow low-pass, and no optional member of the driver', async () => {
    const { points } = await trial(
      quick({
        options: { amplifier: { bandwidthHz: 2000 }, converters: { delaySamples: 300 } },
        rig: { amplifier: { mode: 'current', gain: 0.3 } },
        protocol: { axisRatios: [0.4], anglesDeg: [120] },
      }),
      { wrap: bare },
    );
    expect(points).toMatchObject([{ converged: true, axisRatio: 0.4, angleDeg: 120 }]);
    // The share of the loss on each axis shows that the ellipse lies nearer to y.
    const [onX = NaN, onY = NaN] = points[0].lossByAxisWPerKg ?? [];
    expect(onY).toBeGreaterThan(1.5 * onX);
  });

  test('uncalibrated coils warn, and the mean of both senses still holds', async () => {
    const { points } = await trial(
      quick({
        options: { rotational: { hCoilXDeg: 2, hCoilYDeg: 2 } },
        protocol: { bPeakT: [1.35] },
      }),
    );
    const [point] = points;
    expect(point.diagnoses).toContain('misalignment');
    // Coils that are turned counter-clockwise lessen the lag of that sense.
    expect(point.senseDifferencePercent).toBeLessThan(-30);
    expectWithinPercent(point.lossWPerM3, trueLossWPerM3(point), 0.7);
  });
});

describe('safety', () => {
  test.each([
    ['no-secondary', 'bCoilY', { faults: { openSecondary: true } }],
    ['no-current', 'currentY', { faults: { openPrimary: true } }],
    ['no-field', 'hCoilY', { rotational: { openHCoil: true } }],
    ['misalignment', 'hCoilX', { rotational: { hCoilXDeg: 0 } }],
  ])('the probe stops at %s and names %s', async (code, signal, options) => {
    const swapped = (simulated: SimulatedInstrument) => ({
      ...bare(simulated),
      acquire: async (periods: number) => {
        const volts = await simulated.acquire(periods);
        return [...volts.slice(0, 4), volts[5], volts[4]];
      },
    });
    const run = await trial(quick({ options }), {
      wrap: code === 'misalignment' ? swapped : undefined,
    });
    expect(run).toMatchObject({ diagnoses: [code], points: [], isAtZero: true });
    expect(run.ending.reason).toContain(signal);
    expect(run.currentShare).toBeLessThan(0.2);
  });

  test.each([
    ['no-secondary', 3],
    ['no-current', 0],
    ['no-field', 5],
  ])('%s is found when a lead comes off during a point', async (code, input) => {
    let isOff = false;
    const run = await trial(quick(), {
      onEvent: (event) => void (isOff ||= event.type === 'update' && event.updates === 2),
      wrap: (simulated) => ({
        ...bare(simulated),
        acquire: async (periods) =>
          (await simulated.acquire(periods)).map((volts, i) =>
            isOff && i === input ? volts.map((value) => 1e-4 * value) : volts,
          ),
      }),
    });
    expect(run).toMatchObject({ diagnoses: [code], points: [], isAtZero: true });
    expect(run.currentShare).toBeLessThan(0.2);
  });

  test.each([
    [[], { faults: { reversedCurrent: true } }],
    [['reversed-polarity'], { faults: { reversedSecondary: true } }],
    [['reversed-polarity'], { rotational: { reversedHCoil: true } }],
  ])('swapped leads give %j and the right loss', async (diagnoses, options) => {
    const run = await trial(quick({ options }));
    expect(run.diagnoses).toEqual(diagnoses);
    expectWithinPercent(run.points[0].lossWPerM3, trueLossWPerM3(run.points[0]), 0.5);
  });

  test.each([
    [
      'current-limit',
      { rig: { limits: { currentA: 0.3 } }, options: { rotational: { turns: 1200 } } },
    ],
    ['drive-limit', { rig: { limits: { driveV: 0.3 } } }],
    ['amplifier-saturation', { options: { amplifier: { maxVoltageV: 3 } } }],
    ['input-clipping', { rig: { channels: { hCoilX: { gain: 2000 } } } }],
  ])('a point past the %s is skipped, and the one below it kept', async (code, changes) => {
    const run = await trial(quick({ ...changes, protocol: { bPeakT: [0.6, 1.7] } }));
    expect(run.points).toMatchObject([{ converged: true }, { skipped: true, diagnoses: [code] }]);
    expect(run.currentShare).toBeLessThanOrEqual(1);
    expect(run.isAtZero).toBe(true);
  });

  test('a pause rests every output and the point starts again; a stop zeroes them', async () => {
    let wasLive: boolean | undefined;
    const run = await trial(quick({ protocol: { bPeakT: [0.5, 1] } }), {
      onEvent(event, engine, { drivesV }) {
        if (event.type === 'paused') {
          wasLive = drivesV.some((driveV) => driveV.some((volts) => volts !== 0));
          engine.continue();
        }
        if (event.type !== 'update') return;
        if (event.point.index === 1) engine.stop('enough');
        else if (wasLive === undefined && event.locus?.sense === 'clockwise') engine.pause();
      },
    });
    expect(wasLive).toBe(false);
    expect(run).toMatchObject({
      ending: { outcome: 'stopped', outputsAtZero: true },
      points: [{ converged: true, lossClockwiseWPerKg: expect.any(Number) }],
      isAtZero: true,
    });
  });
});
