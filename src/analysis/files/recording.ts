import { InputError } from '../../errors.js';
import { differentiate } from '../../signal/harmonics.js';
import { amplitude, mean, scaled, withoutMean } from '../../signal/samples.js';
import type { Geometry, SpecimenGeometry } from '../../specimen/geometry.js';
import { fieldsFromWindings } from '../../specimen/windings.js';
import { rounded } from '../../text.js';
import { fluxDensityOf } from '../loop.js';
import { type AxisPeriod, type PeriodFigures, periodFigures } from '../period.js';
import { checkPlausible, checkTops, checkWiring } from './recording-checks.js';
import { steadyStateOf } from './steady-state.js';

export interface Channel {
  /** As messages name it. */
  name: string;
  /** A shunt, a secondary and an integrator give volts; a current amperes; H, B and J are in SI. */
  kind: 'shunt' | 'current' | 'H' | 'secondary' | 'integrator' | 'B' | 'J';
  values: Float64Array;
  /** The step between two of the converter's codes. */
  resolution: number;
}

/** Two channels sampled together and evenly, for any length of time. */
export interface Recording {
  name: string;
  /** What gives H. */
  field: Channel;
  /** What gives B. */
  flux: Channel;
  /** Absent where the file has no time axis; `labelledFrequencyHz` then sets the scale of time. */
  intervalS?: number;
  /** What the file's name or title says, which may be a nominal value. */
  labelledFrequencyHz?: number;
  temperatureC?: number;
}

/** The bench on which a recording was made. */
export interface RecordingSetup {
  geometry?: SpecimenGeometry;
  /** Of a rotational tester's coils: one value for all axes, or one for each. */
  bCoilGain?: readonly number[];
  hCoilGain?: readonly number[];
  hCoilAreaTurnsM2?: readonly number[];
  /** By how much the H coils of x and y are turned counter-clockwise. */
  hCoilAnglesDeg?: readonly number[];
  /** Replaces the density of the specimen or the file. */
  densityKgPerM3?: number;
  /** The shunt, or a current probe's volts per ampere. */
  shuntOhm?: number;
  /** The second channel is the secondary's integral over this time constant. */
  integratorS?: number;
  /** Factors for a probe's attenuation. A negative one undoes a reversed connection. */
  currentScale?: number;
  secondaryScale?: number;
  /** The frequency of data that do not give it. In a recording the true one is sought near it. */
  frequencyHz?: number;
  /** Analyse a flat-topped channel, with a warning. */
  allowClipping?: boolean;
}

interface RecordingResult {
  figures: PeriodFigures;
  period: AxisPeriod;
  notes: string[];
  warnings: string[];
}

// The loss of all samples replaces that of one period from this difference on, or that of one sample.
const NOTABLE_SHARE = 1e-3;
const LARGEST_OFFSET_SHARE = 0.1;

/** Finds the frequency, averages the settled periods, and gives the figures of that one period. */
export function analyzeRecording(recording: Recording, setup: RecordingSetup): RecordingResult {
  const { name, field } = recording;
  const isIntegrated = recording.flux.kind === 'secondary' && setup.integratorS !== undefined;
  const flux: Channel = isIntegrated ? { ...recording.flux, kind: 'integrator' } : recording.flux;
  const toPeriod = converterFor({ ...recording, flux }, setup);
  const state = steadyStateOf({ ...recording, flux }, setup.frequencyHz);
  const { frequencyHz, lossFactor, notes, warnings } = state;
  for (const channel of [field, flux])
    warnings.push(...checkTops(name, channel, state.span, setup.allowClipping));

  if (field.kind !== 'shunt' && setup.shuntOhm !== undefined) {
    notes.push(`${name}: ${field.name} is not in volts, so the shunt does not apply to it.`);
  }
  // The secondary cannot see a steady flux, so the loop is centred in H as it is in B.
  const offsetShare = field.kind === 'H' ? 0 : Math.abs(mean(state.field)) / amplitude(state.field);
  if (offsetShare > LARGEST_OFFSET_SHARE) {
    warnings.push(
      `The current has a mean of ${rounded(100 * offsetShare, 2)} % of its peak, which was removed as an offset. If it is a real DC bias, the loss is not that of a symmetric loop.`,
    );
  }
  const period = toPeriod(
    field.kind === 'H' ? state.field : withoutMean(state.field),
    state.flux,
    frequencyHz,
  );
  checkWiring(name, period, flux);
  const densityKgPerM3 = setup.densityKgPerM3 ?? setup.geometry?.densityKgPerM3;
  const figures = periodFigures(period, frequencyHz, densityKgPerM3);
  warnings.push(...checkPlausible(name, figures));

  // One period lacks the ripple that does not repeat and the detail between its points. Their loss is real.
  if (Math.abs(lossFactor - 1) > Math.max(NOTABLE_SHARE, 1 / (state.span.to - state.span.from))) {
    figures.lossWPerM3 *= lossFactor;
    figures.energyJPerM3 *= lossFactor;
    if (figures.lossWPerKg !== undefined) figures.lossWPerKg *= lossFactor;
    notes.push(
      `${name}: the loss is summed over all samples used, and differs by ${rounded(100 * (lossFactor - 1), 2)} % from the area of the loop.`,
    );
  }
  return { figures, period, notes, warnings };
}

/** Asks for what is missing before any long work, and gives the way from two channels to H and B. */
function converterFor(
  { name, field, flux }: Recording,
  { geometry, shuntOhm, integratorS, currentScale = 1, secondaryScale = 1 }: RecordingSetup,
): (fieldValues: Float64Array, fluxValues: Float64Array, frequencyHz: number) => AxisPeriod {
  const isFlux = flux.kind === 'B' || flux.kind === 'J';
  const hasWinding = field.kind === 'H' || geometry?.primaryTurns !== undefined;
  const missing = [
    !hasWinding || (geometry === undefined && !isFlux)
      ? [`${geometry ? 'a specimen with a primary winding' : 'the specimen'} (--specimen FILE)`]
      : [],
    field.kind === 'shunt' && shuntOhm === undefined
      ? [`the shunt that ${field.name} was measured across (--shunt-ohm R)`]
      : [],
    flux.kind === 'integrator' && integratorS === undefined
      ? [`the time constant of the integrator behind ${flux.name} (--integrator-s RC)`]
      : [],
  ].flat();
  if (missing.length > 0)
    throw new InputError(`${name} cannot be turned into H and B without ${missing.join(' and ')}.`);

  const amperesPerUnit = currentScale / (field.kind === 'shunt' ? (shuntOhm ?? NaN) : 1);
  return (fieldValues, fluxValues, frequencyHz) => {
    const currentA = scaled(fieldValues, amperesPerUnit);
    const sensed = scaled(
      fluxValues,
      secondaryScale * (flux.kind === 'integrator' ? (integratorS ?? NaN) : 1),
    );
    const rate = flux.kind === 'secondary' ? sensed : differentiate(sensed, frequencyHz);
    // A channel that is H or B already passes through windings of one turn on a unit specimen.
    const windings: Geometry = {
      ...UNIT_SPECIMEN,
      ...geometry,
      ...(field.kind === 'H' ? { primaryTurns: 1, pathLengthM: 1 } : {}),
      ...(isFlux ? { secondaryTurns: 1, areaM2: 1, senses: flux.kind as 'B' | 'J' } : {}),
    };
    const period = fieldsFromWindings(windings, frequencyHz, currentA, rate);
    // Unlike a voltage, B itself has a known mean.
    return isFlux
      ? { ...period, bT: flux.kind === 'J' ? fluxDensityOf(sensed, period.hAPerM) : sensed }
      : period;
  };
}

const UNIT_SPECIMEN: Geometry = {
  pathLengthM: 1,
  areaM2: 1,
  primaryTurns: 1,
  secondaryTurns: 1,
  senses: 'B',
  convention: 'H and B as given',
};
