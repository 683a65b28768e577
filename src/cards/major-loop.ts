import { z } from 'zod';
import { loopEnergyJPerM3, polarisationOf } from '../analysis/loop.js';
import type { MaterialData } from '../material-data.js';
import { amplitude, extent } from '../signal/samples.js';
import { type CurvePoint, pooledToRise, thinnedTo } from './curve/points.js';
import { slowestOfWidest } from './curve/choice.js';

const branchSchema = z
  .strictObject({ hAPerM: z.array(z.number()).min(2), jT: z.array(z.number()).min(2) })
  .refine(
    ({ hAPerM, jT }) =>
      hAPerM.length === jT.length && hAPerM.every((h, i) => i === 0 || h > hAPerM[i - 1]),
    'must have one jT for each hAPerM, and hAPerM must rise',
  );

export const majorLoopSchema = z
  .strictObject({
    frequencyHz: z.number().nonnegative().optional().describe('Zero for a quasi-static loop.'),
    rising: branchSchema,
    falling: branchSchema,
  })
  .describe('The widest measured loop, as polarisation. Both branches have H in rising order.');

export type MajorLoop = z.infer<typeof majorLoopSchema>;

const MAX_BRANCH_POINTS = 120;

export function majorLoopOf(loops: MaterialData['loops']): MajorLoop | undefined {
  const loop = slowestOfWidest(
    loops.filter((candidate) => loopEnergyJPerM3(candidate) > 0),
    ({ bT }) => amplitude(bT),
  );
  if (!loop) return undefined;
  const { hAPerM } = loop;
  const jT = polarisationOf(loop);
  const { min, max } = extent(hAPerM);
  const [bottom, top] = [hAPerM.indexOf(min), hAPerM.indexOf(max)];
  // Both branches run from the lower tip to the upper one: the falling one against time.
  const [rising, falling] = [1, -1].map((step) => {
    const points: CurvePoint[] = [];
    for (let i = bottom; i !== top; i = (i + step + jT.length) % jT.length) {
      points.push({ h: hAPerM[i], j: jT[i] });
    }
    const tips = [bottom, top].map((i) => ({ h: hAPerM[i], j: jT[i] }));
    const inner = pooledToRise(points).filter(({ h }) => h > min && h < max);
    const kept = thinnedTo([tips[0], ...inner, tips[1]], MAX_BRANCH_POINTS, (h) => h);
    return { hAPerM: kept.map(({ h }) => h), jT: kept.map(({ j }) => j) };
  });
  return { frequencyHz: loop.frequencyHz, rising, falling };
}
