import { describe, expect, it } from 'vitest';
import type { Amplifier } from '../../../drivers/amplifiers/amplifier.js';
import type { SimulatedInstrument } from '../../../drivers/simulated/instrument.js';
import type { EngineEvent } from '../../../protocols/engine/events.js';
import { bare, type Changes, measure } from '../../support/bench.js';
import { expectWithinPercent } from '../../support/close.js';
import { underSine } from '../../support/true-loss.js';

const quick = { samplesPerPeriod: 256, bPeakT: [0.5, 1, 1.4] };
const currentMode = { amplifier: { mode: 'current', gain: 2 } };
const isFirstPoint = (event: EngineEvent) => event.type === 'point' && event.index === 0;

describe('wiring faults', () => {
  it.each<[string, string, Changes]>([
    ['openSecondary', 'no-secondary', {}],
    ['openSecondary', 'no-secondary', { rig: currentMode }],
    ['openSecondary', 'no-secondary', { example: 'epstein', rig: { limits: { currentA: 1 } } }],
    ['openPrimary', 'no-current', {}],
  ])('%s ends the probe as %s, at a low current', async (fault, code, changes) => {
    const run = await measure({ ...changes, options: { faults: { [fault]: true } } });
    expect(run.diagnoses).toEqual([code]);
    expect(run.ending).toMatchObject({ outcome: 'failed', outputsAtZero: true });
    expect(run.isAtZero).toBe(true);
    expect(run.currentShare).toBeLessThan(0.5);
  });

  it.each([
    ['openSecondary', 'no-secondary'],
    ['openPrimary', 'no-current'],
  ] as const)('%s in mid-sweep stops the run and keeps the finished point', async (fault, code) => {
    const run = await measure(
      { protocol: quick },
      {
        onEvent: (event, _, { plant }) =>
          void (plant.settings.faults[fault] ||= isFirstPoint(event)),
      },
    );
    expect(run.diagnoses).toEqual([code]);
    expect(run.points).toHaveLength(1);
    expect(run.currentShare).toBeLessThan(1);
    expect(run.isAtZero).toBe(true);
  });

  it.each([
    ['the drive', (driveV: number) => 0.015 * driveV],
    ['the current', (_: number, currentV: number) => 0.05 * currentV],
  ])('an open secondary that picks up %s is still named', async (_, pickUp) => {
    const wrap = (simulated: SimulatedInstrument) => ({
      ...bare(simulated),
      async acquire(periods: number) {
        const [current] = await simulated.acquire(periods);
        return [current, current.map((volts, i) => pickUp(simulated.driveV[i % 1024], volts))];
      },
    });
    const run = await measure(
      {
        example: 'epstein',
        rig: { channels: { secondary: { gain: 1 } }, limits: { currentA: 2 } },
      },
      { wrap },
    );
    expect(run.diagnoses).toEqual(['no-secondary']);
    expect(run.currentShare).toBeLessThan(0.5);
  });

  it('a divider that the rig does not declare shows as an unexpected gain', async () => {
    const { diagnoses } = await measure({
      options: { converters: { secondaryGainErrorPercent: -90 } },
      protocol: { bPeakT: [0.1] },
    });
    expect(diagnoses).toContain('gain');
  });

  it('a driver that loses the phase of its output is refused', async () => {
    let slip = 0;
    const wrap = (simulated: SimulatedInstrument) => ({
      ...bare(simulated),
      async acquire(periods: number) {
        slip = (slip + 300) % 1024;
        return (await simulated.acquire(periods + 1)).map((record) =>
          record.subarray(slip, slip + 1024 * periods),
        );
      },
    });
    expect((await measure({}, { wrap })).ending.reason).toMatch(/must start at phase zero/);
  });

  it.each([
    ['reversedSecondary', /secondary signal is wired backwards/],
    ['reversedCurrent', /current signal is wired backwards/],
  ])('%s is corrected and recorded', async (fault, message) => {
    const { points, events } = await measure({ options: { faults: { [fault]: true } } });
    expect(events).toContainEqual(
      expect.objectContaining({
        code: 'reversed-polarity',
        message: expect.stringMatching(message),
      }),
    );
    expectWithinPercent(points[0].lossWPerM3, underSine('M250-35A', 50, 1).lossWPerM3, 0.5);
  });
});

describe('a point out of reach is skipped with its reason, and the sweep goes on', () => {
  it.each<[string, Changes]>([
    ['current-limit', { rig: { limits: { currentA: 4 } }, protocol: { bPeakT: [1, 2.3] } }],
    [
      'current-limit',
      {
        rig: { ...currentMode, limits: { currentA: 4 } },
        protocol: { bPeakT: [1, 2.3], tolerance: { thdPercent: 3, formFactorPercent: 1 } },
      },
    ],
    [
      'current-limit',
      { example: 'epstein', rig: { limits: { currentA: 2 } }, protocol: { bPeakT: [1, 2.3] } },
    ],
    ['drive-limit', { rig: { limits: { driveV: 0.6 } }, protocol: { bPeakT: [1, 1.7] } }],
    [
      'amplifier-saturation',
      { options: { amplifier: { maxCurrentA: 2 } }, protocol: { bPeakT: [1, 1.7] } },
    ],
    [
      'amplifier-saturation',
      { options: { amplifier: { maxVoltageV: 2.5 } }, protocol: { bPeakT: [1, 1.7] } },
    ],
    [
      'input-clipping',
      {
        options: { converters: { rangesV: [1.6] } },
        rig: { channels: { current: { shuntOhm: 0.1 } } },
        protocol: { bPeakT: [1, 1.5] },
      },
    ],
  ])('%s %#', async (code, changes) => {
    const { points, currentShare, ending } = await measure({
      ...changes,
      protocol: { ...changes.protocol, frequenciesHz: [50, 60] },
    });
    expect(points.map((point) => point.converged)).toEqual([true, false, true, false]);
    expect(points[1]).toMatchObject({ skipped: true, diagnoses: [code] });
    expect(points[1].lossWPerKg).toBeUndefined();
    expect(currentShare).toBeLessThan(1.1);
    expect(ending.outcome).toBe('finished');
  });
});

it('goes on when every point of a sweep is skipped before it plays', async () => {
  const { points, ending } = await measure({
    protocol: { ...quick, frequenciesHz: [50, 60], bPeakT: [2.1] },
  });
  expect(points.map(({ diagnoses }) => diagnoses)).toEqual([['current-limit'], ['current-limit']]);
  expect(ending.outcome).toBe('finished');
});

describe('doubts about a point', () => {
  it('measures through mains hum, and warns where it is at the frequency of the test', async () => {
    const { points } = await measure({
      options: { converters: { humV: 0.001 } },
      protocol: { frequenciesHz: [50, 73], bPeakT: [0.6] },
    });
    expect(points).toMatchObject([
      { converged: true, diagnoses: ['hum'] },
      { converged: true, diagnoses: [] },
    ]);
  });

  it('names negative loss, and never takes its magnitude', async () => {
    const { points } = await measure({
      options: { material: 'ferrite', converters: { skewS: 40e-6 } },
      rig: { limits: { currentA: 2 } },
      protocol: { frequenciesHz: [1000], bPeakT: [0.1] },
    });
    expect(points[0]).toMatchObject({
      converged: false,
      diagnoses: expect.arrayContaining(['negative-loss']),
    });
    expect(points[0].lossWPerM3).toBeLessThan(0);
  });

  it("warns where the output's stairs move the loss, and bounds the shift", async () => {
    const { points } = await measure({
      protocol: { frequenciesHz: [20], bPeakT: [1, 1.6], samplesPerPeriod: 256 },
    });
    expect(points.map(({ diagnoses }) => diagnoses)).toEqual([[], ['few-samples']]);
    const boundPercent = Number(/up to (\d+) %/.exec(points[1].warnings[0])![1]);
    expectWithinPercent(
      points[1].lossWPerM3,
      underSine('M250-35A', 20, 1.6).lossWPerM3,
      boundPercent,
    );
  });

  it('names drift from self-heating', async () => {
    const { points } = await measure(
      {},
      {
        onEvent: (event, _, { plant }) =>
          void (event.type === 'demagnetised' && (plant.settings.specimen.selfHeating = 40_000)),
      },
    );
    expect(points[0].diagnoses).toContain('self-heating');
  });

  it('names noise that no averaging can beat, and keeps the point', async () => {
    const { points } = await measure({
      options: { converters: { noiseFloorV: 0.01 } },
      protocol: { bPeakT: [0.2], maxPeriods: 4 },
    });
    expect(points[0]).toMatchObject({
      converged: false,
      diagnoses: expect.arrayContaining(['not-converged', 'noise']),
    });
    expectWithinPercent(points[0].bPeakT, 0.2, 2);
  });

  it('names an output that is too coarse', async () => {
    const { points } = await measure({
      options: { converters: { outputBits: 12 } },
      protocol: { bPeakT: [0.2] },
    });
    expect(points[0].warnings.join()).toMatch(/steps of the instrument's output/);
  });

  it.each([
    [1, ['periods-disagree']],
    [7, []],
  ])(
    'learns nothing from a spliced record, met every %d acquisitions',
    async (every, diagnoses) => {
      let acquisitions: number | undefined;
      const wrap = (simulated: SimulatedInstrument) => ({
        ...bare(simulated),
        async acquire(periods: number) {
          const volts = await simulated.acquire(periods);
          if (acquisitions !== undefined && ++acquisitions % every === 0)
            for (const record of volts) record.copyWithin(-200, -140);
          return volts;
        },
      });
      const { points } = await measure(
        { protocol: quick },
        { wrap, onEvent: (event) => void (acquisitions = isFirstPoint(event) ? 0 : acquisitions) },
      );
      expect(points[1].diagnoses).toEqual(diagnoses);
      expect(points[1].converged).toBe(diagnoses.length === 0);
    },
  );
});

describe('however a run ends, the outputs are at zero before anyone is told', () => {
  const endingOf = async (fault: (member: string) => Promise<never> | undefined) => {
    let isArmed = false;
    let wasZeroAtEnd = false;
    const wrap = (simulated: SimulatedInstrument) => {
      const plain = bare(simulated);
      const failing = <Member extends 'play' | 'acquire' | 'stop'>(member: Member) =>
        ((...args: never[]) =>
          (isArmed && fault(member)) ||
          (plain[member] as (...rest: never[]) => unknown)(...args)) as (typeof plain)[Member];
      return {
        ...plain,
        play: failing('play'),
        acquire: failing('acquire'),
        stop: failing('stop'),
      };
    };
    const run = await measure(
      { rig: { instrument: { timeoutS: 0.05 } }, protocol: quick },
      {
        wrap,
        onEvent(event, _, { driveV }) {
          isArmed ||= isFirstPoint(event);
          if (event.type === 'ended') wasZeroAtEnd = driveV.every((volts) => volts === 0);
        },
      },
    );
    expect(wasZeroAtEnd).toBe(true);
    expect(run.ending.outcome).toBe('failed');
    return run.ending;
  };

  it.each(['play', 'acquire'])('%s throws', async (name) => {
    const { reason } = await endingOf((member) => {
      if (member === name) throw new Error('the cable fell out');
      return undefined;
    });
    expect(reason).toBe(`The instrument's ${name} failed: the cable fell out`);
  });

  it.each(['play', 'acquire'])('%s hangs', async (name) => {
    const { reason } = await endingOf((member) =>
      member === name ? new Promise(() => undefined) : undefined,
    );
    expect(reason).toMatch(new RegExp(`${name} gave no answer`));
  });

  it('stop itself fails: zeros are played, and the operator is told', async () => {
    const ending = await endingOf((member) =>
      member === 'play' ? undefined : Promise.reject(new Error('no reply')),
    );
    expect(ending).toMatchObject({
      outputsAtZero: false,
      reason: expect.stringMatching(/switch the amplifier off now/),
    });
  });

  it('a stop in the middle of a slow play waits for it, and stops again before the end', async () => {
    const order: string[] = [];
    let stop: (() => void) | undefined;
    const wrap = (simulated: SimulatedInstrument) => ({
      ...bare(simulated),
      async play(period: readonly Float64Array[]) {
        stop?.();
        if (stop)
          await new Promise((resolve) => setTimeout(resolve, 30)).then(() =>
            order.push('play ends'),
          );
        return simulated.play(period);
      },
      stop() {
        if (stop && order.length < 3) order.push('stop');
        return simulated.stop();
      },
    });
    const run = await measure(
      { protocol: quick },
      {
        wrap,
        onEvent: (event, engine) =>
          void (isFirstPoint(event) && (stop = () => engine.stop('Enough.'))),
      },
    );
    expect(run.ending).toMatchObject({ outcome: 'stopped', outputsAtZero: true });
    expect(order).toEqual(['stop', 'play ends', 'stop']);
  });

  it('a play that was given up, and ends after all, is stopped again', async () => {
    let release: (() => void) | undefined;
    let isArmed = false;
    const wrap = (simulated: SimulatedInstrument) => ({
      ...bare(simulated),
      async play(period: readonly Float64Array[]) {
        if (isArmed) await new Promise<void>((resolve) => (release = resolve));
        return simulated.play(period);
      },
    });
    const { simulated } = await measure(
      { rig: { instrument: { timeoutS: 0.05 } }, protocol: quick },
      { wrap, onEvent: (event) => void (isArmed ||= isFirstPoint(event)) },
    );
    release!();
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(simulated.driveV.every((volts) => volts === 0)).toBe(true);
  });

  it('the driver returns samples that are not numbers', async () => {
    const wrap = (simulated: SimulatedInstrument) => ({
      ...bare(simulated),
      acquire: async (periods: number) =>
        (await simulated.acquire(periods)).map((record) => record.fill(NaN, 5, 6)),
    });
    expect((await measure({}, { wrap })).ending.reason).toMatch(
      /did not return \d+ finite samples/,
    );
  });

  it('a short circuit stops the run', async () => {
    const run = await measure(
      { rig: { limits: { currentA: 1.5 } }, protocol: { ...quick, frequenciesHz: [200] } },
      {
        onEvent: (event, _, { plant }) =>
          void (isFirstPoint(event) && (plant.settings.geometry.areaM2 /= 100)),
      },
    );
    expect(run.ending.reason).toMatch(/^Overcurrent/);
    expect(run.isAtZero).toBe(true);
  });
});

describe('pause', () => {
  it('rests the outputs, then demagnetises and finishes each point once', async () => {
    let wasZeroInPause = false;
    let hasPaused = false;
    const { events, points, ending } = await measure(
      { protocol: quick },
      {
        onEvent(event, engine, { driveV }) {
          if (event.type === 'update' && event.point.index === 1 && !hasPaused) engine.pause();
          if (event.type !== 'paused') return;
          hasPaused = true;
          wasZeroInPause = driveV.every((volts) => volts === 0);
          setTimeout(() => engine.continue(), 5);
        },
      },
    );
    expect(wasZeroInPause).toBe(true);
    expect(events.flatMap((event) => (event.type === 'state' ? event.state : []))).toEqual([
      'running',
      'pausing',
      'paused',
      'running',
      'stopping',
      'ended',
    ]);
    expect(events.filter(({ type }) => type === 'demagnetised')).toHaveLength(2);
    expect(events.filter(({ type }) => type === 'point')).toHaveLength(3);
    expect(points.every(({ converged }) => converged)).toBe(true);
    expect(ending.outcome).toBe('finished');
  });

  it('can end in a stop', async () => {
    const { ending } = await measure(
      { protocol: quick },
      {
        onEvent: (event, engine) =>
          event.type === 'probed'
            ? engine.pause()
            : event.type === 'paused'
              ? engine.stop('Enough.')
              : undefined,
      },
    );
    expect(ending).toMatchObject({ outcome: 'stopped', reason: 'Enough.' });
  });
});

describe('an amplifier with an interface', () => {
  it('is enabled with the drive at zero, and its fault stops the run', async () => {
    const calls: string[] = [];
    let bench: SimulatedInstrument;
    let fault: string | undefined;
    const log = (name: string) => async () =>
      void calls.push(`${name} at ${Math.max(...bench.driveV)} V`);
    const amplifier: Amplifier = {
      configure: log('configure'),
      enable: log('enable'),
      disable: log('disable'),
      close: log('close'),
      status: async () => ({ fault }),
    };
    const run = await measure(
      { protocol: quick },
      {
        amplifier,
        wrap: (simulated) => (bench = simulated),
        onEvent: (event) => void (isFirstPoint(event) && (fault = 'it is too hot.')),
      },
    );
    expect(calls).toEqual(['configure at 0 V', 'enable at 0 V', 'disable at 0 V']);
    expect(run.ending.reason).toBe('Amplifier fault: it is too hot.');
    expect(run.points).toHaveLength(1);
  });
});

describe('temperature', () => {
  it('soaks inside the band with the outputs off, stores what it measured, and returns to ambient', async () => {
    const live: boolean[] = [];
    const { points, events, simulated } = await measure(
      {
        protocol: {
          samplesPerPeriod: 256,
          temperaturesC: [-40, 180],
          soak: { bandC: 0.5, timeS: 300 },
        },
      },
      {
        onEvent: (event, _, { driveV }) =>
          void (event.type === 'temperature' && live.push(driveV.some((volts) => volts !== 0))),
      },
    );
    expect(new Set(live)).toEqual(new Set([false]));
    expect(
      Math.max(...events.map((event) => (event.type === 'temperature' ? event.soakedS : 0))),
    ).toBe(295);
    expect(points.map(({ temperatureC }) => temperatureC)).toEqual([
      expect.closeTo(-40, 0),
      expect.closeTo(180, 0),
    ]);
    expect(points[0].temperatureC).not.toBe(-40);
    expect(points[1].lossWPerKg! / points[0].lossWPerKg!).toBeLessThan(0.93);
    await simulated.chamber.wait(20_000);
    expect(await simulated.chamber.readTemperature()).toBeCloseTo(23, 1);
  });

  it('gives up on a chamber that never gets there, and still sends it to ambient', async () => {
    const setPoints: number[] = [];
    const chamber = {
      setTemperature: async (value: number) => void setPoints.push(value),
      readTemperature: async () => 30,
      wait: async () => undefined,
      close: async () => undefined,
    };
    const { ending } = await measure(
      { protocol: { temperaturesC: [100], soak: { timeoutS: 60, timeS: 60 } } },
      { chamber },
    );
    expect(ending.reason).toMatch(/at 30 °C and has not held 100 ± 1 °C/);
    expect(setPoints).toEqual([100, 23]);
  });
});
