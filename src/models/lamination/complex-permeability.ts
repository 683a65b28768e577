import { MU0_H_PER_M } from '../../constants.js';
import { type Complex, over, plus, polar, sizeOf, times } from '../../signal/complex.js';
import { emptyHarmonics, harmonicsOf, synthesize } from '../../signal/harmonics.js';
import { amplitude, clamp, tabulate } from '../../signal/samples.js';
import { type ComplexMaterial, halfThicknessM, type Sheet } from './description.js';
import { type Drive, levelsAt } from './drive.js';
import { layerWidthsM, meanOverLayers } from './solver/mesh.js';
import type { SheetSolution } from './solver/solution.js';

const ONE = { re: 1, im: 0 };
const LAYERS = 48;
const SAMPLES = { sine: 256, least: 4096, most: 16_384 };

/**
 * A lag that is the same at every frequency has no causal law in time. But the sheet is linear, so
 * each harmonic has its exact solution: b(x) = B·z·cosh(z·x/D)/sinh z, z = D·√(jωσμ), D = d/2.
 */
export function solveComplex(
  sheet: Sheet,
  { relativePermeability, lagRad }: Omit<ComplexMaterial, 'model'>,
  drive: Drive,
  layers = LAYERS,
): SheetSolution {
  const { frequencyHz, course, peak, offset = 0 } = drive;
  const { conductivitySPerM } = sheet;
  const depthM = halfThicknessM(sheet);
  const mu = MU0_H_PER_M * relativePermeability;
  const reluctivity = polar(1 / mu, lagRad);
  const omega = 2 * Math.PI * frequencyHz;
  const zSize = depthM * Math.sqrt(omega * conductivitySPerM * mu);
  const zOf = (order: number): Complex => polar(zSize * Math.sqrt(order), Math.PI / 4 - lagRad / 2);

  const samples = course
    ? clamp(2 ** Math.ceil(Math.log2(course.phases.length - 1)), SAMPLES.least, SAMPLES.most)
    : SAMPLES.sine;
  const phases = tabulate(samples, (i) => i / samples);
  const given = harmonicsOf(levelsAt(course, phases).map((level) => offset + peak * level));
  const orders = course ? given.re.length : 2;
  const [field, flux] = [emptyHarmonics(orders), emptyHarmonics(orders)];
  const isFluxGiven = drive.imposed === 'mean-b';
  flux.re[0] = isFluxGiven ? given.re[0] : mu * given.re[0];
  field.re[0] = flux.re[0] / mu;
  let energyJPerM3 = 0;
  for (let k = 1; k < orders; k++) {
    const ratio = times(reluctivity, profileAt(zOf(k), 1).flux);
    const imposed = { re: given.re[k], im: given.im[k] };
    const b = isFluxGiven ? imposed : over(imposed, ratio);
    ({ re: flux.re[k], im: flux.im[k] } = b);
    ({ re: field.re[k], im: field.im[k] } = times(b, ratio));
    energyJPerM3 += Math.PI * k * sizeOf(b) ** 2 * ratio.im;
  }

  const reachM = depthM / Math.max(1, zSize * (course ? 16 : 1));
  const widthsM = layerWidthsM(depthM, reachM, layers);
  const [peaksT, hysteresisJPerM3, eddyJPerM3, excessJPerM3] = [0, 0, 0, 0].map(() =>
    widthsM.map(() => 0),
  );
  for (let i = 0, innerM = 0; i < layers; innerM += widthsM[i++]) {
    const local = emptyHarmonics(orders);
    // Gauss's two points give the mean of a layer.
    for (const share of [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)]) {
      for (let k = 1; k < orders; k++) {
        const at = profileAt(zOf(k), (innerM + share * widthsM[i]) / depthM);
        const mean = { re: flux.re[k], im: flux.im[k] };
        const b = times(mean, at.flux);
        const electric = k * omega * depthM * sizeOf(mean) * sizeOf(at.inside);
        local.re[k] += b.re / 2;
        local.im[k] += b.im / 2;
        hysteresisJPerM3[i] += (Math.PI * k * sizeOf(b) ** 2 * reluctivity.im) / 2;
        eddyJPerM3[i] += (conductivitySPerM * electric ** 2) / (4 * frequencyHz);
      }
    }
    peaksT[i] = amplitude(synthesize(local, samples));
  }
  const local = meanOverLayers(hysteresisJPerM3, widthsM) + meanOverLayers(eddyJPerM3, widthsM);
  return {
    timeS: phases.map((phase) => phase / frequencyHz),
    hAPerM: synthesize(field, samples),
    bT: synthesize(flux, samples),
    energyJPerM3,
    widthsM,
    peaksT,
    hysteresisJPerM3,
    eddyJPerM3,
    excessJPerM3,
    failure:
      Math.abs(local / energyJPerM3 - 1) < 0.005
        ? undefined
        : 'The layers are too coarse for the losses against depth to add up to the whole.',
  };
}

/** b, and the flux inside x, over the mean flux; in decaying exponentials, which cannot overflow. */
function profileAt(z: Complex, share: number): { flux: Complex; inside: Complex } {
  if (sizeOf(z) < 1e-3) {
    const flux = plus(ONE, times(z, z), (3 * share * share - 1) / 6);
    return { flux, inside: { re: share, im: 0 } };
  }
  const decayed = (by: number): Complex => polar(Math.exp(-by * z.re), -by * z.im);
  const [near, far] = [decayed(1 - share), decayed(1 + share)];
  const sinh = plus(ONE, decayed(2), -1);
  return { flux: times(z, over(plus(near, far), sinh)), inside: over(plus(near, far, -1), sinh) };
}
