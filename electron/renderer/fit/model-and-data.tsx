import type { VNode } from 'preact';
import { AXES, type Series } from '../plot/figure.js';
import { Plot } from '../plot/plot.js';
import { byCondition, curvesAmong, type Operating } from '../points/by-condition.js';
import { useReply } from '../state/use-reply.js';

interface ModelAndDataProps {
  path: string;
  title: string;
  unit: string;
  points: (Operating & { loss: number; uncertainty?: number })[];
}

const STEPS = 24;
const MAX_CURVES = 100;

/** The data as dots, and the card's own prediction as lines through their range. */
export function ModelAndData({ path, title, unit, points }: ModelAndDataProps): VNode {
  const curves = curvesAmong(points).slice(0, MAX_CURVES);
  const asked = curves.flatMap(([, members]) => {
    const { frequencyHz, temperatureC, duty, fallDuty, axisRatio, bPeakT: least } = members[0];
    const most = members[members.length - 1].bPeakT;
    return Array.from({ length: STEPS }, (_, i) => ({
      ...{ frequencyHz, temperatureC, duty, fallDuty, axisRatio },
      bPeakT: least * (most / least) ** (i / (STEPS - 1)),
    }));
  });
  const predicted = useReply('card.predict', { path, points: asked }).result?.points ?? [];
  const lines = curves.map(([name], colour): Series => {
    const own = predicted.slice(colour * STEPS, (colour + 1) * STEPS);
    return {
      name: `${name}, model`,
      legend: '',
      x: own.map(({ bPeakT }) => bPeakT),
      y: own.map((point) => (unit === 'W/kg' ? point.lossWPerKg : point.lossWPerM3) ?? NaN),
      colour,
    };
  });
  const dots = byCondition(
    points,
    ({ loss }) => loss,
    'dots',
    ({ uncertainty }) => uncertainty,
  );
  return (
    <Plot
      figure={{
        title,
        x: AXES.bPeak,
        y: { label: 'Loss', unit, log: true },
        series: [...dots, ...lines],
      }}
    />
  );
}
