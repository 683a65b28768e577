import { tabulate } from '../../../signal/samples.js';

/**
 * The widths of the layers of half a sheet, from the centre to the surface. Each is in proportion
 * to its depth plus `reachM`, the depth that the flux fills.
 */
export function layerWidthsM(halfThicknessM: number, reachM: number, layers: number): Float64Array {
  const growth = Math.log1p(halfThicknessM / reachM) / layers;
  return tabulate(layers, (i) => reachM * Math.exp(growth * (layers - 1 - i)) * Math.expm1(growth));
}

export function meanOverLayers(values: ArrayLike<number>, widthsM: Float64Array): number {
  let [sum, thicknessM] = [0, 0];
  for (let i = 0; i < widthsM.length; i++) {
    sum += values[i] * widthsM[i];
    thicknessM += widthsM[i];
  }
  return sum / thicknessM;
}
