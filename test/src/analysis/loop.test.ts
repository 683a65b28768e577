import { expect, it } from 'vitest';
import { fluxDensityOf, loopFigures } from '../../../src/analysis/loop.js';

/** Straight lines through corners of [H, J], and through their mirror images. */
function loopThrough(half, ripple = () => 0) {
  const corners = [...half, ...half.map(([h, j]) => [-h, -j])];
  const samples = corners.flatMap((from, i) => {
    const to = corners[(i + 1) % corners.length];
    return Array.from({ length: 200 }, (_, k) => from.map((x, a) => x + ((to[a] - x) * k) / 200));
  });
  const hAPerM = Float64Array.from(samples, ([h], i) => h + ripple(i));
  const jT = Float64Array.from(samples, ([, j]) => j);
  return { hAPerM, bT: fluxDensityOf(jT, hAPerM) };
}

// prettier-ignore
const MAJOR = [[100, 1], [20, 0.8], [-20, 0.6], [-40, 0.1], [-60, -0.1]];

it('gives the coercivity and remanence of the major loop, whatever minor loops cross the axes', () => {
  // prettier-ignore
  const withMinor = [...MAJOR, [10, -0.05], [30, 0.05], [-20, 0.02], [-60, -0.1]];
  for (const corners of [MAJOR, withMinor]) {
    const { coercivityAPerM, remanenceT } = loopFigures(loopThrough(corners));
    expect(coercivityAPerM).toBeCloseTo(50, 6);
    expect(remanenceT).toBeCloseTo(0.7, 6);
  }
});

it('averages the crossings that noise makes, and does not take the first', () => {
  const { remanenceT } = loopFigures(loopThrough(MAJOR, (i) => (i % 2 ? 4 : -4)));
  expect(remanenceT).toBeCloseTo(0.7, 2);
});
