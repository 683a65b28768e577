import { extent, largestMagnitude } from '../../signal/samples.js';
import { LARGEST_LIKELY_T } from './column-units.js';
import type { Columns } from './columns.js';
import { conditionsOf } from './surroundings.js';

/** Two columns with no names are H and B, or B and a loss, where nothing else fits. */
export function nameBareColumns(columns: Columns): void {
  const { all, reading } = columns;
  if (all.length !== 2 || all.some(({ name, heading }) => name !== '' || heading.quantity)) return;
  const { units, shuntOhm } = reading.options;
  const isSigned = all.some(({ values }) => extent(values).min < 0);
  const mayBeTesla = all.map(({ values }) => largestMagnitude(values) <= LARGEST_LIKELY_T);
  if ((units?.b ?? 'T') !== 'T' || (isSigned && shuntOhm !== undefined)) return;
  if (mayBeTesla[0] && !isSigned && conditionsOf(columns).frequencyHz !== undefined) {
    // B first and a frequency at hand is how losses are listed, but only their unit makes it sure.
    if (units?.loss === undefined) return;
    columns.assign(all[0], 'b');
    columns.assign(all[1], 'loss');
  } else if (mayBeTesla[0] !== mayBeTesla[1]) {
    all.forEach((column, index) => columns.assign(column, mayBeTesla[index] ? 'b' : 'h'));
  }
}
