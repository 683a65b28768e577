import type { PointResult } from '../run-folder/point-result.js';
import type { Protocol } from '../test-file/schema.js';
import type { RunResults } from './ledger.js';

/** The tips of the symmetric loops that met their tolerance. On two axes, of alternating flux at the first angle. */
export function curvesOf(
  { rateTPerS, anglesDeg = [0] }: Protocol,
  points: readonly PointResult[],
): RunResults['curves'] {
  const curves = new Map<string, RunResults['curves'][number]>();
  const isSymmetric = ({
    shape,
    duty,
    targetBiasAPerM,
    axisRatio = 0,
    angleDeg = anglesDeg[0],
  }: PointResult): boolean =>
    axisRatio === 0 &&
    angleDeg === anglesDeg[0] &&
    targetBiasAPerM === undefined &&
    (shape === undefined || (shape === 'triangle' && duty === 0.5));
  const tips = points
    .filter((point) => point.converged && isSymmetric(point) && (point.repeat ?? 1) === 1)
    .sort((a, b) => (a.hPeakAPerM ?? 0) - (b.hPeakAPerM ?? 0));
  for (const {
    frequencyHz: measuredHz,
    targetTemperatureC: temperatureC,
    hPeakAPerM = 0,
    bPeakT = 0,
  } of tips) {
    const frequencyHz = rateTPerS === undefined ? measuredHz : 0;
    const key = `${frequencyHz} ${temperatureC}`;
    const curve = curves.get(key) ?? { frequencyHz, temperatureC, hAPerM: [], bT: [] };
    curve.hAPerM.push(hPeakAPerM);
    curve.bT.push(bPeakT);
    curves.set(key, curve);
  }
  return [...curves.values()].sort((a, b) => (a.frequencyHz ?? 0) - (b.frequencyHz ?? 0));
}
