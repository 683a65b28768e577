import {
  type DynamicLaw,
  type DynamicTerms,
  plainThinSheet,
} from '../../src/models/hysteresis/dynamics.js';
import type { StaticLaw } from '../../src/models/hysteresis/laws/index.js';
import {
  saturationT,
  StopModel,
  type StopParameters,
} from '../../src/models/hysteresis/laws/stop.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';

export interface ThermalProperties {
  /** Relative rise of the resistivity, which lowers the eddy and excess fields. */
  resistivityRisePerK: number;
  /** Relative change of the static field. */
  staticFieldRisePerK: number;
  heatCapacityJPerM3K: number;
}

/** What the bench needs of a specimen at 23 °C: H = H_static(B) + H_dynamic(B, Ḃ). */
export interface SheetMaterial extends ThermalProperties {
  /** The static law, fresh and demagnetised. */
  createModel(): HysteresisModel;
  /** Its parameters: a built-in material has the first, and the twin of a card the second. */
  hysteresis?: StopParameters;
  law?: StaticLaw;
  dynamics?: DynamicLaw;
  saturationT: number;
}

/** `eddy` is σd²/12, in A/m per T/s, and `excess` is in A/m per √(T/s). */
interface Material extends ThermalProperties, DynamicTerms {
  hysteresis: StopParameters;
}

function builtIn(material: Material): Material & SheetMaterial {
  return {
    ...material,
    createModel: () => new StopModel(material.hysteresis),
    dynamics: plainThinSheet(material),
    saturationT: saturationT(material.hysteresis),
  };
}

export const MATERIALS = {
  // Fitted to the loss up to 400 Hz and the H column of examples/data/m250-35a/catalogue.csv.
  'M250-35A': builtIn({
    hysteresis: {
      midline: [
        { jT: 1.362, kneeAPerM: 30.4, sharpness: 1.35 },
        { jT: 0.658, kneeAPerM: 6400, sharpness: 0.965 },
      ],
      coercivityAPerM: 39.9,
      widening: 2.06,
      opensOverT: [0.01, 0.678],
      shareExponent: 0.7,
    },
    eddy: 0.0208,
    excess: 0.348,
    resistivityRisePerK: 0.001,
    staticFieldRisePerK: -0.0004,
    heatCapacityJPerM3K: 3.5e6,
  }),
  // Grain-oriented, 0.30 mm: a square loop, about 1.0 W/kg at 1.5 T and 50 Hz.
  'M105-30P': builtIn({
    hysteresis: {
      midline: [
        { jT: 1.86, kneeAPerM: 13, sharpness: 1.7 },
        { jT: 0.17, kneeAPerM: 1500, sharpness: 1.2 },
      ],
      coercivityAPerM: 9.5,
      widening: 1,
      opensOverT: [0.01, 0.45],
      shareExponent: 0.3,
    },
    eddy: (2.169e6 * 0.3e-3 ** 2) / 12,
    excess: 0.49,
    resistivityRisePerK: 0.001,
    staticFieldRisePerK: -0.0004,
    heatCapacityJPerM3K: 3.5e6,
  }),
  // Like a MnZn power ferrite: initial permeability near 2000, about 130 kW/m³ at 0.1 T and 100 kHz.
  ferrite: builtIn({
    hysteresis: {
      midline: [
        { jT: 0.44, kneeAPerM: 75, sharpness: 1.8 },
        { jT: 0.06, kneeAPerM: 600, sharpness: 1.2 },
      ],
      coercivityAPerM: 17,
      widening: 0,
      opensOverT: [0.005, 0.25],
      shareExponent: 1,
    },
    eddy: 1.5e-5,
    excess: 0.002,
    resistivityRisePerK: -0.002,
    staticFieldRisePerK: -0.003,
    heatCapacityJPerM3K: 3.6e6,
  }),
  // Like an annealed iron-based ribbon of 25 µm: about 0.2 W/kg at 1.4 T and 50 Hz.
  amorphous: builtIn({
    hysteresis: {
      midline: [
        { jT: 1.45, kneeAPerM: 6, sharpness: 1.6 },
        { jT: 0.11, kneeAPerM: 150, sharpness: 1.3 },
      ],
      coercivityAPerM: 2.6,
      widening: 0.5,
      opensOverT: [0.01, 0.4],
      shareExponent: 0.3,
    },
    eddy: (7.7e5 * 25e-6 ** 2) / 12,
    excess: 0.15,
    resistivityRisePerK: 0.0001,
    staticFieldRisePerK: -0.0005,
    heatCapacityJPerM3K: 3.9e6,
  }),
};

export type MaterialName = keyof typeof MATERIALS;
