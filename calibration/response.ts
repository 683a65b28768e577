import type { Sensor } from '../drivers/rig.js';
import { relativeOf } from '../src/analysis/uncertainty/uncertain.js';
import { MU0_H_PER_M } from '../src/constants.js';
import { emptyHarmonics, type Harmonics } from '../src/signal/harmonics.js';
import type { CalibrationInForce } from './in-force.js';
import type { Sweep } from './record.js';

/** How one input was set while it recorded. */
export interface InputSetting {
  rangeV: number;
  /** As the driver declares it. */
  delayS: number;
}

/** Which parts of a sensor's response are taken out. With neither, the rig's nominal values hold. */
interface Parts {
  gain: boolean;
  phase: boolean;
}

const BOTH: Parts = { gain: true, phase: true };

/** Turns harmonics of input volts into what the sensor senses: amperes, volts of a winding, or A/m per second. */
export class Response {
  private readonly inverses = new Map<string, Harmonics>();

  constructor(
    readonly sensor: Sensor,
    private readonly calibration: CalibrationInForce,
  ) {}

  /** Volts at the input for one unit, by the rig's nominal values. */
  get nominal(): number {
    const { gain, shuntOhm = 1, areaTurnsM2 } = this.sensor;
    return gain * (areaTurnsM2 === undefined ? shuntOhm : MU0_H_PER_M * areaTurnsM2);
  }

  sensed(
    { re, im }: Harmonics,
    frequencyHz: number,
    setting: InputSetting,
    parts = BOTH,
  ): Harmonics {
    const key = [
      frequencyHz,
      re.length,
      setting.rangeV,
      setting.delayS,
      parts.gain,
      parts.phase,
    ].join();
    const inverse =
      this.inverses.get(key) ?? this.inverseOf(re.length, frequencyHz, setting, parts);
    if (this.inverses.size > 64) this.inverses.clear();
    this.inverses.set(key, inverse);
    const result = emptyHarmonics(re.length);
    for (let k = 0; k < re.length; k++) {
      result.re[k] = re[k] * inverse.re[k] - im[k] * inverse.im[k];
      result.im[k] = re[k] * inverse.im[k] + im[k] * inverse.re[k];
    }
    return result;
  }

  /** What the comparison of the inputs leaves open at a fundamental: of the gain, and of the delay in seconds. */
  scatterAt(frequencyHz: number, rangeV: number): { gain: number; delayS: number } {
    const input = this.calibration.inputOf(this.sensor);
    if (input === undefined) return { gain: 0, delayS: 0 };
    const [tone] = nearest(input.sweeps, ({ fundamentalHz }) => fundamentalHz / frequencyHz).tones;
    const range = nearest(input.ranges, (other) => other.rangeV / rangeV);
    return {
      gain: Math.hypot(relativeOf(tone.gain), relativeOf(range.gain)),
      delayS: tone.phaseRad.standardUncertainty / (2 * Math.PI * tone.frequencyHz),
    };
  }

  private inverseOf(
    count: number,
    frequencyHz: number,
    setting: InputSetting,
    parts: Parts,
  ): Harmonics {
    const { sensor, calibration } = this;
    const input = calibration.inputOf(sensor);
    const shunt = calibration.find('shunt', sensor);
    const coil = calibration.find('h-coil', sensor);
    const sweep =
      input && nearest(input.sweeps, ({ fundamentalHz }) => fundamentalHz / frequencyHz);
    const flatGain =
      (calibration.find('channels')?.commonGain?.value ?? 1) *
      (input ? nearest(input.ranges, ({ rangeV }) => rangeV / setting.rangeV).gain.value : 1) *
      (shunt ? shunt.resistanceOhm.value / shunt.nominalOhm : 1) *
      (coil ? coil.areaTurnsM2.value / coil.nominalAreaTurnsM2 : 1);
    const shuntS = shunt ? shunt.inductanceH.value / shunt.resistanceOhm.value : 0;
    // An input that is read late shows its signal early.
    const leadS = setting.delayS - (coil?.delayS.value ?? 0);
    const inverse = emptyHarmonics(count);
    for (let k = 0; k < count; k++) {
      const omega = 2 * Math.PI * k * frequencyHz;
      const swept = sweep ? sweptAt(sweep, k * frequencyHz) : { gain: 1, phaseRad: 0 };
      const gain =
        this.nominal * (parts.gain ? flatGain * swept.gain * Math.hypot(1, omega * shuntS) : 1);
      const leadRad = parts.phase ? swept.phaseRad + omega * leadS + Math.atan(omega * shuntS) : 0;
      inverse.re[k] = Math.cos(leadRad) / gain;
      inverse.im[k] = -Math.sin(leadRad) / gain;
    }
    return inverse;
  }
}

/** Straight between the tones. Outside them the gain stays, and so does the delay. */
function sweptAt({ tones }: Sweep, frequencyHz: number): { gain: number; phaseRad: number } {
  const above = tones.findIndex((tone) => tone.frequencyHz >= frequencyHz);
  if (above < 1) {
    const end = tones[above === 0 ? 0 : tones.length - 1];
    return { gain: end.gain.value, phaseRad: (end.phaseRad.value * frequencyHz) / end.frequencyHz };
  }
  const [low, high] = [tones[above - 1], tones[above]];
  const share = (frequencyHz - low.frequencyHz) / (high.frequencyHz - low.frequencyHz);
  const between = (key: 'gain' | 'phaseRad'): number =>
    low[key].value + share * (high[key].value - low[key].value);
  return { gain: between('gain'), phaseRad: between('phaseRad') };
}

function nearest<Item>(items: readonly Item[], ratioOf: (item: Item) => number): Item {
  const distance = (item: Item): number => Math.abs(Math.log(ratioOf(item)));
  return items.reduce((best, item) => (distance(item) < distance(best) ? item : best));
}
