import { AXES, type Figure, type Key, type Series } from '../plot/figure.js';
import { type Field, lociFigure, pathOf } from '../plot/loci.js';
import { conditionsOf, frequencyText, joined, levelText, type Row } from './rows.js';

const MAX_LOOPS = 300;

/** Coloured by input where there are several, and else by what tells the loops apart. */
export function loopsFigure(rows: Row[]): Figure {
  const withLoops = rows.filter(({ loop }) => loop).slice(0, MAX_LOOPS);
  const styleOf = stylesFor(withLoops);
  return {
    title: 'Loops',
    x: AXES.h,
    y: AXES.b,
    series: withLoops.map((row) => ({
      ...styleOf(row),
      x: row.loop?.hAPerM ?? [],
      y: row.loop?.bT ?? [],
      mark: 'loop',
    })),
  };
}

/** Clockwise is dashed. */
export function allLociFigure(rows: Row[], field: Field): Figure {
  const withLoci = rows.filter(({ loci }) => loci).slice(0, MAX_LOOPS);
  const styleOf = stylesFor(withLoci);
  const series = withLoci.flatMap((row) =>
    (row.loci ?? []).map((locus): Series => {
      const style = styleOf(row);
      const isTurning = row.point.axisRatio !== 0;
      return {
        ...style,
        ...pathOf(locus, field),
        name: joined(style.name, isTurning && locus.sense),
        mark: isTurning ? 'locus' : 'loop',
        dash: Number(locus.sense === 'clockwise'),
      };
    }),
  );
  const drawn = series.filter(({ x }) => x.length > 0);
  const legend: Key[] = drawn.map(({ legend: name = '', colour }) => ({ name, colour }));
  if (drawn.some(({ dash }) => dash)) legend.push({ name: 'clockwise', colour: 'ink', dash: 1 });
  return { ...lociFigure(field, drawn), legend };
}

function stylesFor(rows: Row[]): (row: Row) => Pick<Series, 'name' | 'legend' | 'colour'> {
  const namings = [
    ({ source }: Row) => source ?? '',
    ({ point }: Row) => frequencyText(point),
    ({ point }: Row) => levelText(point),
  ];
  const conditionsText = ({ point }: Row): string =>
    joined(levelText(point), ...conditionsOf(point));
  const legendOf = namings.find((naming) => new Set(rows.map(naming)).size > 1) ?? conditionsText;
  const legends = [...new Set(rows.map(legendOf))];
  return (row) => ({
    name: joined(...namings.map((naming) => naming(row)), ...conditionsOf(row.point)),
    legend: legendOf(row),
    colour: legends.indexOf(legendOf(row)),
  });
}
