import { MU0_H_PER_M } from '../../constants.js';
import { InputError } from '../../errors.js';
import { bisect } from '../../signal/bisection.js';
import { type Complex, over, plus, polar, sizeOf, times } from '../../signal/complex.js';
import { interpolate } from '../../signal/interpolation.js';
import { tabulate } from '../../signal/samples.js';
import { completed } from '../normal-curve.js';
import { halfThicknessM, type Material, type Sheet } from './description.js';
import { layerWidthsM } from './solver/mesh.js';
import type { SheetSolution } from './solver/solution.js';

/** An isotropic material under circular flux: |b| and its lag behind h, against |h|. */
interface CircularLaw {
  hAPerM: readonly number[];
  bT: readonly number[];
  lagRad: readonly number[];
}

const LAYERS = 48;
const SAMPLES = 256;
const STEPS_PER_SKIN_DEPTH = 12;
/** Deeper than this many skin depths no flux is left, and the centre's field would underflow. */
const MAX_SKIN_DEPTHS = 300;

function circularLawOf(material: Material): CircularLaw {
  if (material.model === 'linear' || material.model === 'complex') {
    const lag = material.model === 'complex' ? material.lagRad : 0;
    const hAPerM = 1e6 / (MU0_H_PER_M * material.relativePermeability);
    return { hAPerM: [0, hAPerM], bT: [0, 1e6], lagRad: [lag, lag] };
  }
  if (material.model !== 'normal-curve' || (material.hysteresisLoss && !material.lagRad)) {
    throw new InputError(
      'The hysteresis of alternating flux does not give that of circular flux. Use a linear or complex material, or a normal-curve with a lagRad for each point.',
    );
  }
  const lags = material.lagRad ?? material.bT.map(() => 0);
  return { ...completed(material), lagRad: [...(material.bT[0] > 0 ? [lags[0]] : []), ...lags, 0] };
}

/**
 * With h = hx + j·hy the flux turns as e^(jωt) at every depth, which leaves h″ = jωσ·b(h): de la
 * Barrière and others, IEEE Trans. Magn. 59(11) (2023), V. The phase is free, so |h| at the centre
 * settles all, and is found by shooting to the surface, the direction in which the field grows.
 */
export function solveCircular(
  sheet: Sheet,
  material: Material,
  { frequencyHz, bPeakT }: { frequencyHz: number; bPeakT: number },
): SheetSolution {
  const law = circularLawOf(material);
  const omegaSigma = 2 * Math.PI * frequencyHz * sheet.conductivitySPerM;
  const depthM = halfThicknessM(sheet);
  const largestMu = Math.max(...law.bT.slice(1).map((b, i) => b / law.hAPerM[i + 1]));
  const skinM = Math.sqrt(2 / (omegaSigma * largestMu));
  const widthsM = layerWidthsM(depthM, Math.min(depthM, 2 * skinM), LAYERS);
  if (depthM > MAX_SKIN_DEPTHS * skinM) {
    throw new InputError(
      `At ${frequencyHz} Hz half the sheet is more than ${MAX_SKIN_DEPTHS} skin depths thick, which is the limit for circular flux. Lower the frequency, or check the units.`,
    );
  }
  const shoot = (lnCentre: number): Shot => shotOf(law, omegaSigma, widthsM, skinM, lnCentre);

  const isTooWeak = (lnCentre: number): boolean => sizeOf(shoot(lnCentre).flux) < bPeakT * depthM;
  const { high } = bisect(isTooWeak, -MAX_SKIN_DEPTHS * 1.5 - 50, 30, 42);
  const { field, flux, ...profile } = shoot(high);
  const bT = sizeOf(flux) / depthM;
  const ratio = over(field, { re: flux.re / depthM, im: flux.im / depthM });
  const along = (phasor: Complex): Float64Array =>
    tabulate(SAMPLES, (i) => times(phasor, polar(-bT, (2 * Math.PI * i) / SAMPLES)).re);
  return {
    timeS: tabulate(SAMPLES, (i) => i / SAMPLES / frequencyHz),
    hAPerM: along(ratio),
    bT: along({ re: 1, im: 0 }),
    energyJPerM3: 2 * Math.PI * bT * bT * ratio.im,
    widthsM,
    ...profile,
    excessJPerM3: widthsM.map(() => 0),
    failure:
      Math.abs(bT / bPeakT - 1) < 1e-4 ? undefined : 'No field gives this circular flux density.',
  };
}

type Shot = Pick<SheetSolution, 'peaksT' | 'hysteresisJPerM3' | 'eddyJPerM3'> & {
  /** At the surface: h, and ∫b dx from the centre. */
  field: Complex;
  flux: Complex;
};

/** Runge and Kutta's fourth order, with the layers' means by Simpson's rule. */
function shotOf(
  law: CircularLaw,
  omegaSigma: number,
  widthsM: Float64Array,
  skinM: number,
  lnCentre: number,
): Shot {
  const fluxDensityOf = (h: Complex): Complex => {
    const size = sizeOf(h);
    const mu = interpolate(law.hAPerM, law.bT, size) / size;
    return times(h, polar(mu, -interpolate(law.hAPerM, law.lagRad, size)));
  };
  const gradientOf = (inside: Complex): Complex => times(inside, { re: 0, im: omegaSigma });
  let field: Complex = { re: Math.exp(lnCentre), im: 0 };
  let flux: Complex = { re: 0, im: 0 };
  const [peaksT, hysteresisJPerM3, eddyJPerM3] = [0, 0, 0].map(() => widthsM.map(() => 0));
  widthsM.forEach((widthM, i) => {
    const steps = 2 * Math.ceil((STEPS_PER_SKIN_DEPTH * widthM) / skinM / 2);
    const dx = widthM / steps;
    for (let step = 0; ; step++) {
      const b1 = fluxDensityOf(field);
      const weight = (step % steps === 0 ? 1 : 2 + 2 * (step % 2)) / (3 * steps);
      peaksT[i] += weight * sizeOf(b1);
      const lagRad = interpolate(law.hAPerM, law.lagRad, sizeOf(field));
      hysteresisJPerM3[i] += weight * 2 * Math.PI * sizeOf(field) * sizeOf(b1) * Math.sin(lagRad);
      eddyJPerM3[i] += weight * 2 * Math.PI * omegaSigma * sizeOf(flux) ** 2;
      if (step === steps) break;
      const [flux2, b2] = [
        plus(flux, b1, dx / 2),
        fluxDensityOf(plus(field, gradientOf(flux), dx / 2)),
      ];
      const [flux3, b3] = [
        plus(flux, b2, dx / 2),
        fluxDensityOf(plus(field, gradientOf(flux2), dx / 2)),
      ];
      const [flux4, b4] = [plus(flux, b3, dx), fluxDensityOf(plus(field, gradientOf(flux3), dx))];
      field = plus(field, gradientOf(plus(plus(flux, flux4), plus(flux2, flux3), 2)), dx / 6);
      flux = plus(flux, plus(plus(b1, b4), plus(b2, b3), 2), dx / 6);
    }
  });
  return { field, flux, peaksT, hysteresisJPerM3, eddyJPerM3 };
}
