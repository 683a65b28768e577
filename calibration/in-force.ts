import type { BenchDescription } from '../drivers/instrument.js';
import { type Rig, type Sensor, sensorsOf } from '../drivers/rig.js';
import type { Specimen } from '../src/specimen/specimen.js';
import { TYPICAL_ACCURACY } from './accuracy.js';
import { type Calibration, type Entry, type EntryOf, type Stamp, subjectOf } from './record.js';

const DAY_MS = 86_400_000;
/** Inputs were compared near a frequency if a sweep's fundamental is within this factor of it. */
const NEAR_FREQUENCY = 3;

/** The entries of a record that fit a bench. One for another shunt, coil, fixture or wiring is never applied. */
export class CalibrationInForce {
  readonly entries: Entry[];
  /** The date of the run, once that is known. */
  usedOn: string | undefined;
  private readonly misfits: string[] = [];

  constructor(
    private readonly bench: BenchDescription,
    record?: Calibration,
  ) {
    this.entries = (record?.entries ?? []).filter((entry) => {
      const misfit = misfitOf(entry, bench);
      if (misfit !== undefined)
        this.misfits.push(
          `the entry "${subjectOf(entry)}" is not applied, since ${misfit}. Calibrate this bench.`,
        );
      return misfit === undefined;
    });
  }

  find<Name extends Entry['procedure']>(
    procedure: Name,
    sensor?: Sensor,
  ): EntryOf<Name> | undefined {
    return this.entries.find(
      (entry): entry is EntryOf<Name> =>
        entry.procedure === procedure && (!('signal' in entry) || entry.signal === sensor?.signal),
    );
  }

  inputOf(sensor: Sensor): EntryOf<'channels'>['inputs'][number] | undefined {
    return this.find('channels')?.inputs.find(({ input }) => input === sensor.input);
  }

  /** Whether the inputs were compared close enough to this frequency for the result to hold there. */
  covers(frequencyHz: number): boolean {
    const sweeps = this.find('channels')?.inputs[0].sweeps ?? [];
    const swept = sweeps.map(({ fundamentalHz }) => fundamentalHz);
    return (
      frequencyHz >= Math.min(...swept) / NEAR_FREQUENCY &&
      frequencyHz <= Math.max(...swept) * NEAR_FREQUENCY
    );
  }

  /** How many of its terms of validity lie between an entry and its use, and at least one. Drift grows by as much. */
  stalenessOf({ date }: Entry): number {
    return Math.max(1, daysBetween(this.usedOn ?? date, date) / this.validDays);
  }

  private get validDays(): number {
    return this.bench.rig.accuracy?.calibrationDays ?? TYPICAL_ACCURACY.calibrationDays;
  }

  /** Sentences, in lower case, on entries that do not fit, are stale at `date`, or come from another instrument. */
  doubtsAt(
    { date, instrument }: Omit<Stamp, 'software'>,
    frequenciesHz: readonly number[],
  ): string[] {
    const days = this.validDays;
    const doubts = [...this.misfits];
    for (const entry of this.entries) {
      const apartDays = daysBetween(date, entry.date);
      if (apartDays > days) {
        doubts.push(
          `the entry "${subjectOf(entry)}" is stale: it dates from ${entry.date.slice(0, 10)}, ${Math.round(apartDays)} days from the run, and holds for ${days}. Calibrate again.`,
        );
      }
      const [then, now] = [entry.instrument.firmware, instrument.firmware];
      if (nameOf(entry.instrument) === nameOf(instrument) && then !== now) {
        doubts.push(
          `the entry "${subjectOf(entry)}" was made under firmware ${then ?? 'unknown'}, and ${now ?? 'an unknown one'} may time the inputs differently. Calibrate again.`,
        );
      }
      if (nameOf(entry.instrument) !== nameOf(instrument)) {
        doubts.push(
          `the entry "${subjectOf(entry)}" was made on another instrument, ${nameOf(entry.instrument)}, and is applied to ${nameOf(instrument)}. Calibrate this one.`,
        );
      }
    }
    const outside =
      this.find('channels') && frequenciesHz.find((frequencyHz) => !this.covers(frequencyHz));
    if (outside !== undefined) {
      doubts.push(
        `the inputs were not compared near ${outside} Hz, so the budget there keeps the limits of an uncalibrated rig. Run calibrate channels with this test.`,
      );
    }
    return doubts;
  }
}

/** What the mutual inductance of the empty fixture depends on. A ring's windings are its own. */
export function fixtureOf(specimen: Specimen): string {
  if (specimen.fixture === 'rotational') return specimen.fixture;
  const { fixture, primaryTurns, secondaryTurns, airFluxCompensated } = specimen;
  const size =
    fixture === 'ring'
      ? ` ${specimen.outerDiameterMm}/${specimen.innerDiameterMm}${specimen.heightMm ? ` × ${specimen.heightMm}` : ''} mm`
      : ` ${specimen.pathLengthMm} mm`;
  return `${fixture}${size}, ${primaryTurns} and ${secondaryTurns} turns${airFluxCompensated ? ', mutual inductor' : ''}`;
}

/** What tells one pair of H coils from another. */
export function coilsOf(rig: Rig): string {
  return sensorsOf(rig)
    .filter(({ areaTurnsM2 }) => areaTurnsM2 !== undefined)
    .map(({ signal, input, areaTurnsM2 = 0 }) => `${signal} of ${areaTurnsM2} m² on input ${input}`)
    .join(', ');
}

function daysBetween(one: string, other: string): number {
  return Math.abs(Date.parse(one) - Date.parse(other)) / DAY_MS;
}

function nameOf({ driver, model, serialNumber }: Stamp['instrument']): string {
  return [model ?? driver, serialNumber].filter(Boolean).join(' no. ');
}

function misfitOf(entry: Entry, { rig, specimen }: BenchDescription): string | undefined {
  const sensors = sensorsOf(rig);
  const own = sensors.find(({ signal }) => 'signal' in entry && signal === entry.signal);
  switch (entry.procedure) {
    case 'channels': {
      const uncovered = sensors.find(
        (sensor) =>
          !entry.inputs.some(
            ({ input, conditionerGain }) =>
              input === sensor.input && [1, sensor.gain].includes(conditionerGain),
          ),
      );
      return (
        uncovered && `it does not hold input ${uncovered.input} with a gain of ${uncovered.gain}`
      );
    }
    case 'shunt':
      return own?.shuntOhm === entry.nominalOhm
        ? undefined
        : `it is of a shunt of ${entry.nominalOhm} Ω, which the rig does not have`;
    case 'h-coil':
      return own?.areaTurnsM2 === entry.nominalAreaTurnsM2
        ? undefined
        : `it is of a coil of ${entry.nominalAreaTurnsM2} m², which the rig does not have`;
    case 'alignment':
      return entry.coils === coilsOf(rig) ? undefined : `it is of other coils (${entry.coils})`;
    case 'air-flux':
      return entry.fixture === fixtureOf(specimen)
        ? undefined
        : `it is of another fixture (${entry.fixture})`;
  }
}
