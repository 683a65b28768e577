import type { BenchSnapshot, FinishedPoint, LiveFrame, Sense } from '../../../server/messages.js';
import { capitalised } from '../../../src/text.js';
import { AXES, type Figure, type Series } from '../plot/figure.js';
import { type Field, lociFigure, pathOf } from '../plot/loci.js';
import { lastOfOtherSense } from '../state/bench.js';

interface Scene {
  snapshot: BenchSnapshot;
  frame?: LiveFrame;
  /** It is shown in place of the live one. */
  held?: FinishedPoint;
}

const EARLIER_LOOPS = 12;
const SENSE_COLOURS: Record<Sense, number> = { 'counter-clockwise': 0, clockwise: 1 };

/** The loop in hand, over the smaller ones of its frequency. */
export function loopFigure({ snapshot: { grid, points }, frame, held }: Scene): Figure {
  const index = held ? held.index : frame?.index;
  const asked = index === undefined ? undefined : grid.at(index);
  const own = held ? held.loop : frame?.axes.at(0);
  const earlier = points.filter(({ index: other }) => {
    const { frequencyHz, peak, temperatureC } = grid[other];
    return (
      frequencyHz === asked?.frequencyHz && temperatureC === asked.temperatureC && peak < asked.peak
    );
  });
  const series = earlier.slice(-EARLIER_LOOPS).flatMap(({ index: other, loop }): Series[] => {
    if (!loop) return [];
    const name = grid[other].label;
    return [
      { name, legend: 'Earlier points', x: loop.hAPerM, y: loop.bT, colour: 'faint', mark: 'loop' },
    ];
  });
  if (own) {
    const name = asked?.label ?? 'Now';
    series.push({ name, x: own.hAPerM, y: own.bT, colour: held ? 2 : 0, mark: 'loop' });
  }
  return { title: held ? `Loop of point ${held.index + 1}` : 'Loop', x: AXES.h, y: AXES.b, series };
}

/** Both senses: those of a finished point, or the one in hand beside the one that it follows. */
export function locusFigure({ snapshot, frame, held }: Scene, field: Field): Figure {
  const { points, status } = snapshot;
  const isInHand = status.pointIndex !== undefined && status.pointIndex === frame?.index;
  const finished = held ?? (isInHand ? undefined : points.findLast(({ loci }) => loci));
  if (finished?.loci) {
    const isAlternating = finished.loci.length === 1;
    return lociFigure(
      field,
      finished.loci.map((locus) => ({
        ...pathOf(locus, field),
        ...styleOf(isAlternating ? undefined : locus.sense),
      })),
    );
  }
  const frames = frame && frame.axes.length > 1 && !held ? [...otherSenseOf(frame), frame] : [];
  const series = frames.map(({ axes: [x, y], sense }): Series => ({
    ...pathOf({ x, y }, field),
    ...styleOf(sense),
  }));
  const [x, y] = frames.at(-1)?.axes.map(({ target }) => target) ?? [];
  if (field === 'bT' && x && y)
    series.unshift({ name: 'Target', x, y, colour: 'faint', mark: 'loop', isBroad: true });
  return lociFigure(field, series);
}

function styleOf(sense: Sense | undefined): Pick<Series, 'name' | 'colour' | 'mark'> {
  return sense === undefined
    ? { name: 'Alternating', colour: 0, mark: 'loop' }
    : { name: capitalised(sense), colour: SENSE_COLOURS[sense], mark: 'locus' };
}

function otherSenseOf({ index, sense }: LiveFrame): LiveFrame[] {
  const other = lastOfOtherSense.value;
  return other && other.index === index && other.sense !== sense ? [other] : [];
}
