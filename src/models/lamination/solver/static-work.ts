import type { HysteresisModel } from '../../hysteresis/model.js';

const MAX_HALVINGS = 8;

/**
 * ∫h_static db over one step, before the model moves. A front takes a layer round the knee in a
 * single step, where a trapezoid would count more than the whole hysteresis loss.
 */
export function staticWorkJPerM3(
  model: HysteresisModel,
  fromT: number,
  fromAPerM: number,
  toT: number,
  toAPerM: number,
  toleranceJPerM3: number,
  halvings = 0,
): number {
  const moveT = toT - fromT;
  const trapezoid = ((fromAPerM + toAPerM) / 2) * moveT;
  const bend = (model.slope * moveT - (toAPerM - fromAPerM)) * moveT;
  if (halvings === 0 && Math.abs(bend) < toleranceJPerM3) return trapezoid;
  const middleT = fromT + moveT / 2;
  const middleAPerM = model.fieldAt(middleT);
  const simpson = ((fromAPerM + 4 * middleAPerM + toAPerM) / 6) * moveT;
  if (halvings === MAX_HALVINGS || Math.abs(simpson - trapezoid) < 10 * toleranceJPerM3)
    return simpson;
  return (
    staticWorkJPerM3(model, fromT, fromAPerM, middleT, middleAPerM, toleranceJPerM3, halvings + 1) +
    staticWorkJPerM3(model, middleT, middleAPerM, toT, toAPerM, toleranceJPerM3, halvings + 1)
  );
}
