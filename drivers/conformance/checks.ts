import { harmonicsOf, magnitudeOf } from '../../src/signal/harmonics.js';
import { rounded } from '../../src/text.js';
import { demand, GONE, type Response, type Trial } from './trial.js';

const PHASE_TOLERANCE_DEG = { ofZero: 30, betweenRecords: 1 };

function demandSamePhase(first: Response, second: Response, across: string): void {
  const shiftDeg = Math.abs(second.leadDeg - first.leadDeg);
  demand(
    shiftDeg < PHASE_TOLERANCE_DEG.betweenRecords,
    `the phase moves by ${rounded(shiftDeg, 2)}° across ${across}`,
  );
}

export const CHECKS: Record<string, (trial: Trial) => Promise<void>> = {
  async 'describes itself, and can stop before it is configured'({ instrument }) {
    const { outputs, inputs, outputRangeVolts, inputRangeVolts } = instrument;
    demand(outputs >= 1 && inputs >= 1, 'it has no output or no input');
    demand(inputRangeVolts.length === inputs, 'inputRangeVolts does not have one range an input');
    demand(
      [outputRangeVolts, ...inputRangeVolts].every((v) => v > 0),
      'a range is not above zero',
    );
    await instrument.stop();
    await instrument.stop();
  },

  async 'returns whole periods of the timing that it reports'(trial) {
    await trial.start();
    const { instrument, timing, options } = trial;
    const { samplesPerPeriod, frequencyHz } = timing;
    demand(Math.abs(frequencyHz / options.frequencyHz - 1) < 0.05, `it runs at ${frequencyHz} Hz`);
    demand(
      Number.isInteger(samplesPerPeriod) && samplesPerPeriod >= 32,
      `a period has ${samplesPerPeriod} samples`,
    );
    const { maxPeriods = Infinity, inputDelaysS, inputs } = instrument;
    demand(maxPeriods >= 2, 'maxPeriods is below 2');
    demand(
      (inputDelaysS?.length ?? inputs) === inputs,
      'inputDelaysS does not have one delay an input',
    );
    for (const periods of [1, Math.min(maxPeriods, 16)]) {
      const record = await instrument.acquire(periods);
      const isWhole = (volts: Float64Array): boolean =>
        volts.length === periods * samplesPerPeriod && volts.every(Number.isFinite);
      demand(
        record.length === inputs && record.every(isWhole),
        `acquire(${periods}) has the wrong shape`,
      );
    }
  },

  async 'starts each record at phase zero of the output'(trial) {
    await trial.start();
    const first = await trial.response();
    demand(
      Math.abs(first.leadDeg) < PHASE_TOLERANCE_DEG.ofZero,
      `a record starts ${rounded(first.leadDeg, 3)}° from zero`,
    );
    await trial.instrument.acquire(1);
    demandSamePhase(first, await trial.response(), 'two records');
    await trial.instrument.play(trial.sine(3));
    await trial.instrument.play(trial.sine());
    await trial.response();
    demandSamePhase(first, await trial.response(), 'a change of waveform');
  },

  async 'records only the newest waveform'(trial) {
    const before = await trial.start();
    await trial.instrument.play(trial.sine(2));
    await trial.instrument.play(trial.sine(3));
    const [period] = (await trial.instrument.acquire(1)).slice(trial.options.input);
    const [first, second, third] = [1, 2, 3].map((order) =>
      magnitudeOf(harmonicsOf(period), order),
    );
    demand(
      third > GONE * before.volts && Math.max(first, second) < 2 * GONE * third,
      'an older waveform is in the record',
    );
  },

  async 'refuses a waveform that it cannot play'(trial) {
    const playing = await trial.start();
    const { instrument } = trial;
    const spoilt = (volts: number): Float64Array[] =>
      trial.sine().map((wave) => wave.with(5, volts));
    const faulty = {
      'a sample out of range': spoilt(1.01 * instrument.outputRangeVolts),
      'a sample that is not a number': spoilt(NaN),
      'too few samples': trial.sine().map((wave) => wave.subarray(1)),
      'too few outputs': trial.sine().slice(1),
    };
    for (const [fault, period] of Object.entries(faulty)) {
      const [{ status }] = await Promise.allSettled([(async () => instrument.play(period))()]);
      demand(status === 'rejected', `play takes a waveform with ${fault}`);
    }
    await instrument.stop();
    await trial.demandSilence(playing, 'stop');
  },

  async 'lets stop win over a call that is pending'(trial) {
    const playing = await trial.start();
    const { instrument } = trial;
    const calls = {
      play: () => instrument.play(trial.sine()),
      acquire: () => instrument.acquire(2),
    };
    for (const [name, call] of Object.entries(calls)) {
      await instrument.play(trial.sine(name === 'play' ? 2 : 1));
      const pending = Promise.allSettled([call()]);
      await new Promise((resolve) => setTimeout(resolve, 2));
      await instrument.stop();
      await pending;
      await trial.demandSilence(playing, `a stop during ${name}`);
    }
  },

  async 'plays again at another frequency after stop'(trial) {
    await trial.start();
    await trial.instrument.stop();
    const { leadDeg } = await trial.start(2 * trial.options.frequencyHz);
    demand(
      Math.abs(leadDeg) < PHASE_TOLERANCE_DEG.ofZero,
      `a record starts ${rounded(leadDeg, 3)}° from zero`,
    );
  },

  async 'keeps playing across a change of range, and shows clipping'(trial) {
    const { instrument, options } = trial;
    if (!instrument.setInputRange) return;
    await trial.start();
    const playing = await trial.response();
    const rangesV = instrument.selectableRangesVolts ?? [];
    demand(rangesV.length > 0, 'it has setInputRange and no selectableRangesVolts');
    const fittingV = Math.min(...rangesV.filter((rangeV) => rangeV > 1.3 * playing.volts));
    await instrument.setInputRange(options.input, fittingV);
    await trial.response();
    const after = await trial.response();
    demand(Math.abs(after.volts / playing.volts - 1) < 0.05, 'the volts change with the range');
    demandSamePhase(playing, after, 'a change of range');
    const smallestV = Math.min(...rangesV);
    if (smallestV > 0.9 * playing.volts) return;
    await instrument.setInputRange(options.input, smallestV);
    const clipped = (await instrument.acquire(2))[options.input];
    const rangeV = instrument.inputRangeVolts[options.input];
    demand(rangeV < playing.volts, 'inputRangeVolts does not follow setInputRange');
    demand(
      clipped.some((v) => Math.abs(v) >= 0.995 * rangeV),
      'a clipped record does not reach inputRangeVolts',
    );
  },
};
