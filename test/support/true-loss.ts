import { type MaterialName, MATERIALS } from '../../drivers/simulated/materials.js';
import { StopModel } from '../../src/models/hysteresis/laws/stop.js';

/** The simulated specimen under an exact waveform, with no circuit, controller or analysis in the way. */
export function trueResponse(
  material: MaterialName,
  frequencyHz: number,
  fluxAt: (share: number) => number,
) {
  const { hysteresis, eddy, excess } = MATERIALS[material];
  const model = new StopModel(hysteresis);
  const steps = 4000;
  let energyJPerM3 = 0;
  let hPeakAPerM = 0;
  for (let step = 0; step < 2 * steps; step++) {
    const [before, middle, after] = [0, 0.5, 1].map((part) => fluxAt(((step + part) / steps) % 1));
    const rate = (after - before) * steps * frequencyHz;
    const field =
      model.fieldAt(middle) + eddy * rate + excess * Math.sign(rate) * Math.sqrt(Math.abs(rate));
    model.moveTo(after);
    if (step < steps) continue;
    energyJPerM3 += field * (after - before);
    hPeakAPerM = Math.max(hPeakAPerM, field);
  }
  return { lossWPerM3: energyJPerM3 * frequencyHz, hPeakAPerM };
}

export function underSine(material: MaterialName, frequencyHz: number, bPeakT: number) {
  return trueResponse(material, frequencyHz, (share) => bPeakT * Math.sin(2 * Math.PI * share));
}
