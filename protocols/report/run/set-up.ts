import type { Entry, Stamp } from '../../../calibration/record.js';
import { type CalibratedValue, valuesOf } from '../../../calibration/summary.js';
import { type Sensor, sensorsOf } from '../../../drivers/rig.js';
import { toleranceFor } from '../../../src/control/target.js';
import { locusToleranceFor } from '../../../src/control/vector/locus.js';
import { brief, dateOf, withUncertainty } from '../../../src/report/numbers.js';
import { type Fact, facts, present, type Section, section } from '../../../src/report/report.js';
import { inUnit } from '../../../src/report/sections/common.js';
import { inOneLine, settingFacts, inWords } from '../../../src/report/settings.js';
import { numbers, table, uncertain, words } from '../../../src/report/table.js';
import { geometryOf } from '../../../src/specimen/specimen.js';
import { capitalised, listOf } from '../../../src/text.js';
import { pointsOf } from '../../plan/points.js';
import type { Test } from '../../test-file/schema.js';
import { isSimulated } from '../simulated.js';
import type { RunSubject } from '../subjects.js';

const FIXTURES: Record<string, string | undefined> = {
  epstein: 'Epstein frame',
  sst: 'single sheet tester',
  rotational: 'two-axis rotational tester',
};

export function fixtureOf({ specimen: { fixture } }: Test): string {
  return FIXTURES[fixture] ?? fixture;
}

function instrumentOf({ driver, model, serialNumber, firmware }: Stamp['instrument']): string {
  return present([
    model ?? driver.replace(/^.*[\\/]/, ''),
    serialNumber && `serial number ${serialNumber}`,
    firmware && `firmware ${firmware}`,
  ]).join(', ');
}

export function specimenSection(test: Test): Section[] {
  const { resistivityOhmM, ...specimen } = test.specimen;
  const { areaM2, pathLengthM, activeMassKg, convention, senses } = geometryOf(test.specimen);

  const groups = Object.entries(specimen).flatMap(([key, value]: [string, unknown]): Fact[] =>
    typeof value === 'object' && value !== null && key !== 'accuracy'
      ? [[capitalised(inWords(key)), inOneLine(value)]]
      : [],
  );
  return section(
    'Specimen',
    facts(
      ...settingFacts(specimen, capitalised).filter(([label]) => label !== 'Path length'),
      ...groups,
      ['Resistivity', inUnit(resistivityOhmM, 'µΩ·m', 1e6)],
      ['Magnetic path', inUnit(pathLengthM, 'mm', 1e3)],
      ['Cross-section', inUnit(areaM2, 'mm²', 1e6)],
      ['Active mass', inUnit(activeMassKg, 'g', 1e3)],
      ['Mutual inductor', senses === 'J' ? 'takes out the air flux' : undefined],
      ['Convention', convention],
      ['Limits of error, ±', inOneLine(specimen.accuracy)],
      ['Notes', specimen.notes],
    ),
  );
}

export function benchSection({ run }: RunSubject): Section[] {
  const { instrument, software, test } = run.header;
  const { rig, protocol } = test;
  const [{ target, rotation }] = pointsOf(protocol);
  const { mode, gain, coupling } = rig.amplifier;
  const demagnetisation = run.journal.find((entry) => entry.type === 'demagnetised');
  const sensors: (Sensor & { loadOhm?: number; distanceMm?: number })[] = sensorsOf(rig);
  return section(
    'Bench and procedure',
    facts(
      ['Instrument', instrumentOf(instrument)],
      ['Software', software],
      [
        'Amplifier',
        `${mode}, ${brief(gain)} ${mode === 'voltage' ? 'V' : 'A'}/V, ${coupling.toUpperCase()}-coupled`,
      ],
      [
        'Waveform',
        present([
          protocol.waveform?.shape ?? (protocol.rateTPerS ? 'triangle' : 'sine'),
          protocol.rateTPerS !== undefined && `${brief(protocol.rateTPerS)} T/s`,
        ]).join(', '),
      ],
      ['Control', protocol.control.method],
      ['Demagnetised', demagnetisation ? `from ${brief(demagnetisation.fromT, 3)} T` : 'no'],
      [
        'Room temperature',
        protocol.conformity?.ambientC === undefined
          ? undefined
          : `${brief(protocol.conformity.ambientC)} °C, as stated`,
      ],
      ['Repeats', protocol.repeats?.toString()],
      [
        'Tolerance',
        inOneLine(
          rotation
            ? locusToleranceFor(rotation, protocol.tolerance)
            : toleranceFor(target, protocol.tolerance),
        ),
      ],
      ['Limits of error, ±', inOneLine(rig.accuracy)],
    ),
    table('The inputs, with their nominal values.', sensors, [
      words('Signal', ({ signal }) => signalName(signal)),
      numbers('Input', undefined, (sensor) => sensor.input, brief),
      numbers('Gain before it', undefined, (sensor) => sensor.gain, brief),
      numbers('Shunt', 'Ω', (sensor) => sensor.shuntOhm, brief),
      numbers('Load', 'Ω', (sensor) => sensor.loadOhm, brief),
      numbers('Area-turns', 'm²', (sensor) => sensor.areaTurnsM2, brief),
      numbers('From the sheet', 'mm', (sensor) => sensor.distanceMm, brief),
    ]),
  );
}

/** `hCoilX` as "H coil X". */
export function signalName(text: string): string {
  return text.replace(/\b[a-z]+(?:[A-Z][a-z]*)+\b/g, (key) => inWords(key));
}

export function calibrationSection({
  calibration: entries,
  calibrationFiles,
}: RunSubject): Section[] {
  if (entries.length === 0)
    return section(
      'Calibration',
      'No calibration was applied. Gains and shunts are taken at their nominal values, and the uncertainty allows for their limits of error.',
    );
  return section(
    'Calibration',
    calibrationFiles &&
      `The results were recomputed from the raw voltages with ${listOf(calibrationFiles, 'and')}, in place of any calibration that the run was made with.`,
    table('The calibration records.', entries, [
      words('Procedure', (entry) =>
        'signal' in entry ? `${entry.procedure} (${signalName(entry.signal)})` : entry.procedure,
      ),
      words('Date', ({ date }) => dateOf(date)),
      words(
        'Instrument',
        ({ instrument }) =>
          instrumentOf(instrument) +
          (isSimulated(instrument) && !/simulated/i.test(instrumentOf(instrument))
            ? ' (simulated)'
            : ''),
      ),
      words('Reference standard', standardOf),
    ]),
    table(
      'What they found.',
      entries.flatMap(valuesOf),
      [
        words('Quantity', ({ quantity }) => capitalised(signalName(quantity))),
        ...uncertain<CalibratedValue>(
          'Value',
          undefined,
          ({ value }) => value,
          ({ standardUncertainty }) => 2 * standardUncertainty,
        ),
        words('Unit', ({ unit }) => unit),
      ],
      { note: 'U is the expanded uncertainty, with k = 2.' },
    ),
  );
}

function standardOf(entry: Entry): string | undefined {
  const stated = (standard: { value: number; standardUncertainty: number }, unit: string): string =>
    withUncertainty(standard.value, 2 * standard.standardUncertainty, unit);
  if (entry.procedure === 'channels')
    return entry.referenceV ? stated(entry.referenceV, 'V') : 'none: the gains are relative';
  if (entry.procedure === 'shunt') return stated(entry.referenceOhm, 'Ω');
  return entry.procedure === 'h-coil'
    ? `solenoid of ${stated(entry.solenoidPerM, 'A/m per A')}`
    : undefined;
}
