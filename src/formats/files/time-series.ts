import { InputError } from '../../errors.js';
import { damaged } from '../bytes.js';
import type { Reading } from '../options.js';
import { arrayTable, type TableFile } from '../table.js';

/** XML with a TimeVariation element for each signal, as the TEAM 32 benchmark is published. */
export function readTimeSeries(xml: string, { file }: Reading): TableFile {
  const signals = xml.split('<TimeVariation').slice(1);
  if (signals.length === 0) {
    throw new InputError(
      `${file} is XML or HTML of an unknown kind. Save its table as .xlsx or CSV.`,
    );
  }
  const columns = signals.map((signal) => {
    const [, attributes, numbers] = /^([^<>]*)>([^<]*)<\/TimeVariation>/.exec(signal) ?? [
      '',
      '',
      '?',
    ];
    const attribute = (names: string): string | undefined =>
      new RegExp(`\\b(?:${names})=["']([^"']*)`).exec(attributes)?.[1];
    const values = Float64Array.from(numbers.trim().split(/\s+/), Number);
    return { name: attribute('name|quantity') ?? '', unit: attribute('unit'), values };
  });
  const isWhole = columns.every(
    ({ values }) => values.length === columns[0].values.length && !values.some(Number.isNaN),
  );
  if (!isWhole || !xml.includes('</TimeSeries>')) {
    throw damaged(file, 'its signals are not complete lists of numbers of one length');
  }
  return { layout: 'XML time series', tables: [arrayTable(columns)] };
}
