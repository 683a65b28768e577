import { simulatePoint } from '../../../../src/models/lamination/simulate.js';

export const MU0 = 4e-7 * Math.PI;
export const SHEET = { thicknessMm: 0.35, conductivitySPerM: 2e6, densityKgPerM3: 7650 };
export const LINEAR = { model: 'linear', relativePermeability: 5000 };
export const CURVE = {
  model: 'normal-curve',
  hAPerM: [0, 30, 50, 80, 120, 200, 500, 1500, 4000, 12_000],
  bT: [0, 0.15, 0.45, 0.8, 1.05, 1.22, 1.38, 1.5, 1.6, 1.8],
};
export const HYSTERETIC = { ...CURVE, hysteresisLoss: { kJPerM3: 130, alpha: 1.7 } };

export function solve(material, drive, dynamics = { model: 'none' }, sheet = SHEET, options = {}) {
  return simulatePoint({ sheet, material, dynamics }, { imposed: 'mean-b', ...drive }, options);
}

export const thinSheetJPerM3 = (frequencyHz, bT, { conductivitySPerM, thicknessMm } = SHEET) =>
  (Math.PI ** 2 / 6) * conductivitySPerM * (thicknessMm / 1000) ** 2 * bT ** 2 * frequencyHz;

/** Surface H over mean B in SHEET, ν·z·coth z, for the reluctivity ν = re + j·im. */
export function impedanceOf(frequencyHz, re, im = 0) {
  const [size, lag] = [Math.hypot(re, im), Math.atan2(im, re)];
  const z = 0.175e-3 * Math.sqrt((2 * Math.PI * frequencyHz * 2e6) / size);
  const angle = Math.PI / 4 - lag / 2;
  const [x, y] = [Math.min(2 * z * Math.cos(angle), 100), 2 * z * Math.sin(angle)];
  const coth = Math.hypot(Math.sinh(x), Math.sin(y)) / (Math.cosh(x) - Math.cos(y));
  const phase = lag + angle + Math.atan2(-Math.sin(y), Math.sinh(x));
  return { size: size * z * coth, im: size * z * coth * Math.sin(phase) };
}

export function loopAreaOf({ loop: { hAPerM, bT } }) {
  return bT.reduce(
    (sum, b, i) => sum + ((hAPerM[i] + hAPerM.at(i - 1)) * (b - bT.at(i - 1))) / 2,
    0,
  );
}

export function meanOverDepth({ profile: { widthMm } }, valueAt) {
  const sum = widthMm.reduce((total, width, i) => total + width * valueAt(i), 0);
  return sum / widthMm.reduce((total, width) => total + width);
}

export function localLossesJPerM3(point) {
  const { hysteresisWPerM3, eddyWPerM3, excessWPerM3 } = point.profile;
  const atLayer = (i) => hysteresisWPerM3[i] + eddyWPerM3[i] + excessWPerM3[i];
  return meanOverDepth(point, atLayer) / point.frequencyHz;
}
