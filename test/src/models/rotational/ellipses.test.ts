import fc from 'fast-check';
import { SingularValueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { readFluxLoci } from '../../../../protocols/inputs/queries.js';
import {
  decomposeLocus,
  type Decomposition,
  sizeOfEllipse,
} from '../../../../src/models/rotational/ellipses.js';
import { added, extent, largestMagnitude, tabulate } from '../../../../src/signal/samples.js';
import { anyLocus, sampled } from '../../../support/loci.js';
import { needShared } from '../../../support/needs.js';

test('an alternating 1 T that is shifted by 45° in time has the axes 1 and 0', () => {
  const bx = tabulate(64, (i) => Math.sin((2 * Math.PI * i) / 64 + Math.PI / 4));
  const { bPeakT, axisRatio } = sizeOfEllipse(decomposeLocus([bx, bx.map(() => 0)]).ellipses[0]);
  expect([bPeakT, axisRatio]).toEqual([expect.closeTo(1, 12), expect.closeTo(0, 12)]);
});

test('the axes are the singular values of [cosine, sine], and they rebuild the locus', () => {
  fc.assert(
    fc.property(anyLocus, fc.constantFrom(24, 32, 45), (locus, steps) => {
      const bT = sampled(locus, steps);
      const found = decomposeLocus(bT);
      for (const { order, cosine, sine } of locus) {
        const { majorT, minorT } = found.ellipses[order - 1];
        const matrix = cosine.map((value, axis) => [value, sine[axis]]);
        const [major, minor] = new SingularValueDecomposition(matrix).diagonal;
        expect(Math.hypot(...majorT)).toBeCloseTo(major, 10);
        expect(Math.hypot(...minorT)).toBeCloseTo(minor, 10);
      }
      rebuildLocus(found, steps).forEach((axis, i) =>
        expect(largestMagnitude(added(axis, bT[i], -1))).toBeLessThan(1e-12),
      );
    }),
  );
});

test('the measured loci of TEAM 32 decompose and rebuild', async (context) => {
  const path = needShared(context, 'data/team32-rotating-flux/TEAM_Problem_32_case_3_flux.xml');
  const { loci } = await readFluxLoci(path, { frequencyHz: 10 });
  expect(loci.map(({ name }) => name)).toEqual(['c1c2', 'c3c4']);
  // From its SOURCE.md: the peaks of Bx and By, and the range of |B|.
  const expected = [
    [0.88, 0.682, 0.631, 0.884],
    [0.641, 1.114, 0.628, 1.115],
  ];
  loci.forEach(({ bT }, index) => {
    const found = decomposeLocus(bT);
    const [bx, by] = rebuildLocus(found, bT[0].length);
    // Only the line at the Nyquist frequency is left out.
    [bx, by].forEach((axis, i) =>
      expect(largestMagnitude(added(axis, bT[i], -1))).toBeLessThan(1e-5),
    );
    const { min, max } = extent(bx.map((x, i) => Math.hypot(x, by[i])));
    expect([largestMagnitude(bx), largestMagnitude(by), min, max]).toEqual(
      expected[index].map((value) => expect.closeTo(value, 3)),
    );
    const [{ majorT, minorT }] = found.ellipses;
    expect(majorT[0] * minorT[1] - majorT[1] * minorT[0], 'clockwise').toBeLessThan(0);
  });
});

function rebuildLocus({ meanT, ellipses }: Decomposition, steps: number): Float64Array[] {
  return meanT.map((mean, axis) =>
    tabulate(steps, (step) =>
      ellipses.reduce((sum, { order, majorT, minorT, phaseRad }) => {
        const angle = (2 * Math.PI * order * step) / steps - phaseRad;
        return sum + majorT[axis] * Math.cos(angle) + minorT[axis] * Math.sin(angle);
      }, mean),
    ),
  );
}
