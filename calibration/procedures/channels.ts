import { harmlessDriveV } from '../../drivers/rig.js';
import {
  meanOf,
  relativeOf,
  times,
  type Uncertain,
  widened,
} from '../../src/analysis/uncertainty/uncertain.js';
import { MeasurementError } from '../../src/errors.js';
import { emptyHarmonics, synthesize } from '../../src/signal/harmonics.js';
import { largestMagnitude, scaled } from '../../src/signal/samples.js';
import { doubtOf, TYPICAL_ACCURACY } from '../accuracy.js';
import { CalibrationInForce } from '../in-force.js';
import type { EntryOf, Sweep } from '../record.js';
import { isWinding } from '../sensor-sources.js';
import type { CalibrationBench, Procedure, RawCapture } from './procedure.js';
import {
  checkPlausible,
  PERIODS,
  type Periods,
  periodsOf,
  ratioOf,
  sine,
  sizeOf,
  standsClear,
} from './tones.js';

type Input = EntryOf<'channels'>['inputs'][number];

const ORDERS = [1, 3, 5, 9, 15, 27, 47, 81, 141];
const MOST_SWEEPS = 12;
const FILL = 0.7;
/** Rounding that repeats in every period moves a tone's size by about this much. */
const STEADY_ROUNDING_STEPS = 0.05;
const EXACTLY_ONE: Uncertain = { value: 1, standardUncertainty: 0 };

export const channels: Procedure = {
  summary: 'offset, gain and phase of the inputs, from a loop-back and a reference voltage',
  wirings: ['short', 'loop-back', 'reference-voltage'],
  needsChannels: false,
  async perform(bench) {
    const comparison = new Comparison(bench);
    await comparison.findOffsets();
    await bench.connect('loop-back');
    await comparison.findConditioners();
    await comparison.compareRanges();
    for (const frequencyHz of spread(bench.frequenciesHz)) await comparison.sweep(frequencyHz);
    const referenceV = (await bench.offersStandard('reference-voltage'))
      ? await bench.connect('reference-voltage')
      : undefined;
    const commonGain = referenceV && (await comparison.readReference(referenceV));
    return [
      { procedure: 'channels', ...bench.stamp, referenceV, commonGain, inputs: comparison.inputs },
    ];
  },
};

class Comparison {
  readonly inputs: Input[];
  /** The flux sets the operating point, so its input is the one that the others are compared with. */
  private readonly first: number;
  private readonly setupHz: number;

  constructor(private readonly bench: CalibrationBench) {
    this.inputs = bench.sensors.map(({ input }) => ({
      input,
      conditionerGain: 1,
      ranges: [],
      sweeps: [],
    }));
    this.first = bench.sensors.findIndex(isWinding);
    this.setupHz = Math.max(bench.frequenciesHz[0], 20);
  }

  async findOffsets(): Promise<void> {
    const { bench } = this;
    await bench.connect('short');
    await bench.play(new Float64Array((await bench.retime(this.setupHz)).samplesPerPeriod));
    for (const rangeV of bench.rangesV.length > 0 ? bench.rangesV : [undefined]) {
      const capture = await bench.capture(4, rangeV);
      this.voltsOf(capture).forEach((periods, i) =>
        this.inputs[i].ranges.push({
          rangeV: capture.inputs[i].rangeV,
          offsetV: levelOf(periods),
          gain: EXACTLY_ONE,
        }),
      );
    }
  }

  /** Whether the loop-back reaches each input directly, or through its divider or preamplifier. */
  async findConditioners(): Promise<void> {
    const { bench } = this;
    const { samplesPerPeriod } = await bench.retime(this.setupHz);
    const amplitudeV = this.amplitudeFor(
      Infinity,
      bench.sensors.map(({ gain }) => Math.max(gain, 1)),
    );
    await bench.play(sine(amplitudeV, samplesPerPeriod));
    this.voltsOf(await bench.capture(4)).forEach((periods, i) => {
      const { input, gain } = bench.sensors[i];
      const found = sizeOf(periods).value / amplitudeV;
      const nominal = Math.abs(Math.log(found / gain)) < Math.abs(Math.log(found)) ? gain : 1;
      checkPlausible(
        found,
        nominal,
        `The gain from the output to input ${input}`,
        'Check that the loop-back reaches it, and its gain in the rig.',
      );
      this.inputs[i].conditionerGain = nominal;
    });
  }

  /** One tone, read on two neighbouring ranges, carries the gain down from the widest. */
  async compareRanges(): Promise<void> {
    const { bench, inputs } = this;
    const { samplesPerPeriod } = await bench.retime(this.setupHz);
    const sheetDoubt = Math.SQRT2 * doubtOf(bench.rig, 'inputGainPercent').size;
    for (let range = bench.rangesV.length - 2; range >= 0; range--) {
      await bench.play(sine(this.amplitudeFor(bench.rangesV[range]), samplesPerPeriod));
      const capture = await bench.capture(PERIODS, bench.rangesV[range + 1]);
      const wide = this.voltsOf(capture);
      const narrow = this.voltsOf(await bench.capture(PERIODS, bench.rangesV[range]));
      inputs.forEach(({ ranges }, i) => {
        const [above, here, known] = [sizeOf(wide[i]), sizeOf(narrow[i]), ranges[range + 1].gain];
        const { rangeV, bits = bench.rig.accuracy?.inputBits ?? TYPICAL_ACCURACY.inputBits } =
          capture.inputs[i];
        const rounding = (STEADY_ROUNDING_STEPS * 2 * rangeV) / 2 ** bits / above.value;
        const doubt = Math.hypot(relativeOf(above), relativeOf(here), rounding);
        // A tone of a few steps tells less than the data sheet does, so the two are weighed.
        const trust = 1 / (1 + (doubt / sheetDoubt) ** 2) || 0;
        ranges[range].gain = widened(
          times(known, 1 + (trust * (here.value / above.value - 1) || 0)),
          sheetDoubt * Math.sqrt(1 - trust),
        );
      });
    }
  }

  async sweep(wantedHz: number): Promise<void> {
    const { bench, inputs, first } = this;
    const { frequencyHz, samplesPerPeriod } = await bench.retime(wantedHz);
    const orders = ORDERS.filter((order) => order === 1 || order <= samplesPerPeriod / 6);
    const unit = multiSine(orders, samplesPerPeriod);
    await bench.play(scaled(unit, this.amplitudeFor(Infinity) / largestMagnitude(unit)));
    const capture = await bench.capture(frequencyHz < 1 ? 4 : PERIODS);
    const signals = this.voltsOf(capture);
    const flatGains = inputs.map(
      (input, i) => input.conditionerGain * this.rangeOf(i, capture).gain.value,
    );
    inputs.forEach(({ input, sweeps }, i) => {
      const tones: Sweep['tones'] = [];
      for (const order of orders) {
        if (order > 1 && !standsClear(sizeOf(signals[first], order))) break;
        const { re, im } = ratioOf(signals[i], signals[first], order);
        const size = Math.hypot(re.value, im.value);
        const share =
          Math.hypot(re.standardUncertainty, im.standardUncertainty) / Math.SQRT2 / size;
        // A phase is known only up to whole turns, and continues the delay of the tone before.
        const before = tones.at(-1);
        const expectedRad = before
          ? (before.phaseRad.value * order * frequencyHz) / before.frequencyHz
          : 0;
        const rad = Math.atan2(im.value, re.value);
        const gain = (size * flatGains[first]) / flatGains[i];
        tones.push({
          frequencyHz: order * frequencyHz,
          gain: { value: gain, standardUncertainty: gain * share },
          phaseRad: {
            value: rad + 2 * Math.PI * Math.round((expectedRad - rad) / (2 * Math.PI)),
            standardUncertainty: share,
          },
        });
      }
      if (Math.abs(tones[0].phaseRad.value) > Math.PI / 2) {
        throw new MeasurementError(
          `At ${frequencyHz} Hz input ${input} is out of phase with input ${inputs[first].input}. Swap the loop-back's leads on one of them.`,
        );
      }
      sweeps.push({ fundamentalHz: frequencyHz, tones });
    });
  }

  async readReference(referenceV: Uncertain): Promise<Uncertain> {
    const { bench, first } = this;
    await bench.play(new Float64Array((await bench.retime(this.setupHz)).samplesPerPeriod));
    const capture = await bench.capture(PERIODS);
    const { offsetV, gain } = this.rangeOf(first, capture);
    const level = levelOf(this.voltsOf(capture)[first]);
    const readV = {
      value: level.value - offsetV.value,
      standardUncertainty: Math.hypot(level.standardUncertainty, offsetV.standardUncertainty),
    };
    const nominalV = times(
      readV,
      Math.sign(readV.value * referenceV.value) / (this.inputs[first].conditionerGain * gain.value),
    );
    checkPlausible(
      nominalV.value,
      referenceV.value,
      'The reference voltage',
      'Check its value, and that it is wired where the loop-back was.',
    );
    return widened(times(nominalV, 1 / referenceV.value), relativeOf(referenceV), relativeOf(gain));
  }

  /** Volts at each input, with only the delays that the driver declares taken out. */
  private voltsOf(capture: RawCapture): Periods[] {
    const { bench } = this;
    const sensors = bench.sensors.map(({ signal, input }) => ({ signal, input, gain: 1 }));
    return periodsOf({ sensors, calibration: new CalibrationInForce(bench) }, capture);
  }

  private rangeOf(i: number, { inputs }: RawCapture): Input['ranges'][number] {
    const { ranges } = this.inputs[i];
    return ranges.find(({ rangeV }) => rangeV === inputs[i].rangeV) ?? ranges[ranges.length - 1];
  }

  /** It fits `rangeV` at every input, and would do no harm if the amplifier had been left on. */
  private amplitudeFor(
    rangeV: number,
    gains = this.inputs.map((input) => input.conditionerGain),
  ): number {
    const fittingV = this.inputs.map(
      ({ ranges }, i) => (FILL * Math.min(rangeV, ranges[ranges.length - 1].rangeV)) / gains[i],
    );
    return Math.min(
      ...fittingV,
      FILL * harmlessDriveV(this.bench.rig),
      FILL * this.bench.driveLimitV,
    );
  }
}

function levelOf(periods: Periods): Uncertain {
  return meanOf(periods.map(({ re }) => re[0]));
}

function multiSine(orders: readonly number[], length: number): Float64Array {
  const harmonics = emptyHarmonics(Math.ceil(length / 2));
  orders.forEach((order, i) => {
    const size = order === 1 ? 1 : 0.15;
    harmonics.re[order] = size * Math.cos(i * i);
    harmonics.im[order] = size * Math.sin(i * i);
  });
  return synthesize(harmonics, length);
}

/** The lowest, the highest and an even choice between. */
function spread(frequenciesHz: readonly number[]): number[] {
  const count = Math.min(frequenciesHz.length, MOST_SWEEPS);
  return Array.from(
    { length: count },
    (_, i) => frequenciesHz[Math.round((i * (frequenciesHz.length - 1)) / Math.max(1, count - 1))],
  );
}
