import { predictField } from '../../../protocols/field/predict-field.js';
import type { Card } from '../../../src/cards/card.js';
import { InputError } from '../../../src/errors.js';
import { type ReadingOptions, statedFlagsOf } from '../../../src/formats/options.js';
import type { BodyLoss, FieldLoss } from '../../../src/models/rotational/field/totals.js';
import { listOf } from '../../../src/text.js';
import { progressOn } from '../../analyze/progress.js';
import { formatTable } from '../../table.js';
import type { Terminal } from '../../terminal.js';
import { inSi, type PredictFlags } from '../flags.js';
import { largestOf, partColumns } from './loci-report.js';

export interface FieldFlags extends PredictFlags {
  region?: string[];
  stackLengthMm?: number;
  stackingFactor?: number;
  stepsPerPeriod?: number;
  harmonics?: number;
}

type Row = BodyLoss & { region: string };

const REGION_COLUMNS = 6;

export async function printField(
  card: Card,
  path: string,
  flags: FieldFlags,
  reading: ReadingOptions,
  terminal: Terminal,
): Promise<void> {
  const { out, force, volumes, stackingFactor, stepsPerPeriod, temperatureC, harmonics } = flags;
  const { frequencyHz, units: { b, time, ...otherUnits } = {}, decimal, ...others } = reading;
  const stray = statedFlagsOf({ ...others, units: otherUnits, densityKgPerM3: undefined });
  if (stray.length > 0) {
    throw new InputError(
      `A field's columns are known by their names alone, and hold B against time. Leave out ${listOf(stray, 'and')}.`,
    );
  }
  const { notes, total, regions } = await predictField(card, path, {
    ...{ frequencyHz, units: { b, time }, decimal, temperatureC, out, force, harmonics },
    ...{ volumes, stackingFactor, stepsPerPeriod, regions: flags.region },
    stackLengthM: inSi(flags.stackLengthMm, 1e3),
    onProgress: progressOn(terminal),
  });
  for (const note of notes) terminal.note(note);
  if (flags.json) terminal.json({ points: [total], regions });
  else terminal.result(fieldReport({ total, regions }, harmonics));
  for (const warning of total.warnings) terminal.warn(warning);
  if (out !== undefined) terminal.note(`Wrote the loss of each element to ${out}.`);
}

function fieldReport({ total, regions }: FieldLoss, harmonicCount?: number): string {
  const rows = regions.length > 1 ? [...regions, { ...total, region: 'Total' }] : regions;
  const byRegion = formatTable<Row>(
    [
      { heading: 'Region', value: (row) => row.region },
      { heading: 'Elements', value: (row) => row.elements },
      { heading: 'Mass', unit: 'kg', value: (row) => row.massKg },
      { heading: 'B max', unit: 'T', value: (row) => row.bMaxT },
      { heading: 'Loss', unit: 'W', value: (row) => row.lossW },
      { heading: 'Loss', unit: 'W/kg', value: (row) => row.lossWPerKg },
      ...partColumns<Row>('W', (row, part) => row.partsW?.[part]),
      { heading: 'Alternating', unit: 'W', value: (row) => row.alternatingW },
      { heading: 'Circular', unit: 'W', value: (row) => row.circularW },
    ],
    rows,
  );
  const listed = largestOf(total.harmonicsW, harmonicCount).filter(
    (index) => total.harmonicsW[index] >= 1e-5 * total.lossW,
  );
  const byHarmonic = formatTable<number>(
    [
      { heading: 'Order', value: (index) => index + 1 },
      { heading: 'f', unit: 'Hz', value: (index) => (index + 1) * total.frequencyHz },
      ...(rows.length > REGION_COLUMNS + 1 ? rows.slice(-1) : rows).map((row) => ({
        heading: row.region,
        unit: 'W',
        value: (index: number) => row.harmonicsW[index],
      })),
      {
        heading: 'Share',
        unit: '%',
        value: (index) => (100 * total.harmonicsW[index]) / total.lossW,
        decimals: 2,
      },
    ],
    listed,
  );
  return listed.length > 0
    ? `${byRegion}\n\nThe harmonics with the most loss\n${byHarmonic}`
    : byRegion;
}
