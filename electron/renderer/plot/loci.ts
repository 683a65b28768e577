import type { Locus } from '../../../server/messages.js';
import type { Figure, Series } from './figure.js';

export type Field = 'bT' | 'hAPerM';

export function lociFigure(field: Field, series: Series[]): Figure {
  const [symbol, unit] = field === 'bT' ? ['B', 'T'] : ['H', 'A/m'];
  return {
    title: `${symbol} loci`,
    x: { label: `${symbol}x`, unit, include: [0] },
    y: { label: `${symbol}y`, unit, include: [0] },
    isEqualScale: true,
    series,
  };
}

export function pathOf(
  { x, y }: Pick<Locus, 'x' | 'y'>,
  field: Field,
): Pick<Series, 'x' | 'y' | 'mark'> {
  return { x: x[field], y: y[field], mark: 'locus' };
}
