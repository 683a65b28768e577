import { type Markup, markup } from '../markup.js';
import { keptTogether } from '../numbers.js';
import { type Axis, type Scale, scaleOf } from './scale.js';

export interface Series {
  /** One without a label is not in the legend. */
  label?: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** `joined` is points with a line through them; a `loop` returns to its start. */
  style: 'points' | 'joined' | 'line' | 'dashed' | 'loop' | 'dashed-loop';
  /** Series with one number share a colour and a marker. Its own place unless given. */
  colour?: number;
}

export interface Plot {
  caption: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** For a locus: both axes get one scale, so that a circle is round. */
  isSquare?: boolean;
}

/** Dark enough for a grey print, and apart for most kinds of colour blindness. */
const COLOURS = [
  '#1f5fa8',
  '#d1600a',
  '#0b8a63',
  '#a8327f',
  '#5b4bb5',
  '#997400',
  '#2b9bc7',
  '#444c55',
];
const MARKERS = [
  'm-2.4 0a2.4 2.4 0 1 0 4.8 0a2.4 2.4 0 1 0-4.8 0',
  'm-2.1-2.1h4.2v4.2h-4.2z',
  'm0-3l2.8 5h-5.6z',
  'm0-3l3 3l-3 3l-3-3z',
  'm0 3l2.8-5h-5.6z',
];
export const MAX_SERIES = COLOURS.length;

const SIZE = { width: 340, height: 236 };
const SQUARE_HEIGHT = 270;
const MARGIN = { top: 6, right: 14, bottom: 36, left: 52 };
/** Of the drawing's units: finer than a printer's dot. */
const LEAST_STEP = 0.4;

type Place = (x: number, y: number) => [number, number];

export function plotMarkup(plot: Plot, number: number): Markup {
  const legend = plot.series.map((series, i) => {
    if (series.label === undefined) return undefined;
    const isLine = series.style !== 'points';
    const sample = markup`${isLine && lineMarkup('M0 5H20', series, i)}${hasMarkers(series) && markersMarkup([[10, 5]], series, i)}`;
    return markup`<span><svg viewBox="0 0 20 10" aria-hidden="true">${sample}</svg>${series.label}</span> `;
  });
  return markup`<figure>${drawingOf(plot)}<div class="legend">${legend}</div><figcaption><b>Figure ${number}.</b> ${keptTogether(plot.caption)}</figcaption></figure>\n`;
}

function drawingOf({ caption, x, y, series, isSquare }: Plot): Markup {
  const [xs, ys] = (['x', 'y'] as const).map((key) =>
    series.flatMap((one) => Array.from(one[key])),
  );
  const xScale = scaleOf(x, isSquare ? xs.concat(ys) : xs);
  const yScale = isSquare ? xScale : scaleOf(y, ys);
  const outerHeight = isSquare ? SQUARE_HEIGHT : SIZE.height;
  const height = outerHeight - MARGIN.top - MARGIN.bottom;
  const room = SIZE.width - MARGIN.left - MARGIN.right;
  const width = isSquare ? height : room;
  const [left, bottom] = [MARGIN.left + (room - width) / 2, MARGIN.top + height];
  const xAt = (value: number): number => tenths(left + width * xScale.shareOf(value));
  const yAt = (value: number): number => tenths(bottom - height * yScale.shareOf(value));
  const place: Place = (xValue, yValue) => [xAt(xValue), yAt(yValue)];

  const curves = series.map((one, i) => seriesMarkup(one, i, place));
  const rules = (kind: string, isOfKind: (tick: Scale['ticks'][number]) => boolean): Markup => {
    const upright = xScale.ticks
      .filter(isOfKind)
      .map(({ value }) => `M${xAt(value)} ${bottom}v${-height}`);
    const level = yScale.ticks
      .filter(isOfKind)
      .map(({ value }) => `M${left} ${yAt(value)}h${width}`);
    return markup`<path class="${kind}" d="${upright}${level}"/>`;
  };
  return markup`<svg viewBox="0 0 ${SIZE.width} ${outerHeight}" role="img" aria-label="${caption}">${[
    rules('minor', ({ label }) => label === undefined),
    rules('major', ({ label }) => label !== undefined),
    rules('frame', ({ value }) => value === 0),
    markup`<rect class="frame" x="${left}" y="${MARGIN.top}" width="${width}" height="${height}"/>`,
    xScale.ticks.map(
      ({ value, label }) =>
        label && markup`<text x="${xAt(value)}" y="${bottom + 13}">${label}</text>`,
    ),
    yScale.ticks.map(
      ({ value, label }) =>
        label &&
        markup`<text class="y" x="${left - 4}" y="${tenths(yAt(value) + 3)}">${label}</text>`,
    ),
    markup`<text class="axis" x="${left + width / 2}" y="${bottom + 29}">${x.label}</text>`,
    markup`<text class="axis" transform="translate(${left - 41} ${bottom - height / 2}) rotate(-90)">${y.label}</text>`,
    // An inner drawing hides what lies outside it.
    x.window
      ? markup`<svg x="${left}" width="${width}" viewBox="${left} 0 ${width} ${outerHeight}">${curves}</svg>`
      : curves,
  ]}</svg>`;
}

function seriesMarkup(series: Series, index: number, place: Place): Markup {
  const points = Array.from(series.x, (x, i) => place(x, series.y[i])).filter((point) =>
    point.every(Number.isFinite),
  );
  if (points.length === 0) return markup``;
  const path = `M${thinned(points)
    .map((point) => point.join(' '))
    .join(' ')}${series.style.endsWith('loop') ? 'z' : ''}`;
  return markup`${series.style !== 'points' && lineMarkup(path, series, index)}${hasMarkers(series) && markersMarkup(points, series, index)}`;
}

function hasMarkers({ style }: Series): boolean {
  return style === 'points' || style === 'joined';
}

function lineMarkup(path: string, { style, colour }: Series, index: number): Markup {
  const kind = style.startsWith('dashed') ? 'line dashed' : 'line';
  return markup`<path class="${kind}" stroke="${COLOURS[(colour ?? index) % COLOURS.length]}" d="${path}"/>`;
}

function markersMarkup(points: readonly number[][], { colour }: Series, index: number): Markup {
  const look = colour ?? index;
  const marks = new Set(points.map(([x, y]) => `M${x} ${y}${MARKERS[look % MARKERS.length]}`));
  return markup`<path fill="${COLOURS[look % COLOURS.length]}" d="${[...marks].join('')}"/>`;
}

/** Drops the samples that fall on the one before, so that the page's size follows the ink and not the record. */
function thinned(points: readonly number[][]): number[][] {
  const kept = [points[0]];
  for (const point of points) {
    const [x, y] = kept[kept.length - 1];
    if (Math.hypot(point[0] - x, point[1] - y) >= LEAST_STEP) kept.push(point);
  }
  return kept;
}

function tenths(value: number): number {
  return Math.round(10 * value) / 10;
}
