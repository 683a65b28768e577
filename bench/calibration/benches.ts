import { fileURLToPath } from 'node:url';
import { type Test, testSchema } from '../../protocols/test-file/schema.js';
import { Random } from '../../src/signal/random.js';

const DRIVER = fileURLToPath(new URL('true-specimen.ts', import.meta.url));
const RING = {
  fixture: 'ring',
  outerDiameterMm: 60,
  innerDiameterMm: 50,
  heightMm: 7,
  thicknessMm: 0.35,
  densityKgPerM3: 7600,
  primaryTurns: 100,
  secondaryTurns: 20,
};
const RIG_LIMITS = {
  inputGainPercent: 0.3,
  shuntPercent: 0.5,
  shuntInductanceH: 100e-9,
  skewS: 500e-9,
  airFluxH: 5e-6,
  gainDriftPercent: 0.05,
  shuntDriftPercent: 0.05,
  skewDriftS: 20e-9,
};

interface Stated {
  rig?: object;
  specimen?: object;
  trueSpecimen?: object;
}

export function ringTest(simulated: object, protocol: object, stated: Stated = {}): Test {
  const described = testSchema.parse({
    rig: {
      instrument: { driver: DRIVER },
      amplifier: { gain: 10 },
      channels: {
        drive: { output: 0 },
        current: { input: 0, shuntOhm: 0.5 },
        secondary: { input: 1 },
      },
      limits: { currentA: 16, driveV: 9 },
      accuracy: stated.rig,
    },
    specimen: { ...RING, accuracy: stated.specimen },
    protocol,
  });
  described.rig.instrument.options = {
    simulated: { ...simulated, specimen: { selfHeating: 0 } },
    specimen: { ...described.specimen, ...stated.trueSpecimen },
  };
  return described;
}

/**
 * One point on a bench whose every error is drawn evenly from the limit that its test states. A
 * bench to be calibrated has a finely measured ring, or that would hide the sensors' uncertainty.
 */
export function drawnBench(
  seed: number,
  isCalibrated: boolean,
): { test: Test; atCalibration: Test; densityKgPerM3: number } {
  const random = new Random(seed);
  const within = (limit: number): number => random.uniform(-limit, limit);
  const specimen = isCalibrated
    ? { dimensionsMm: 0.002, densityPercent: 0.03 }
    : { dimensionsMm: 0.02, densityPercent: 0.3 };
  const trueSpecimen = {
    outerDiameterMm: RING.outerDiameterMm + within(specimen.dimensionsMm),
    innerDiameterMm: RING.innerDiameterMm + within(specimen.dimensionsMm),
    heightMm: RING.heightMm + within(specimen.dimensionsMm),
    densityKgPerM3: RING.densityKgPerM3 * (1 + within(specimen.densityPercent) / 100),
  };
  const protocol = {
    frequenciesHz: [[50, 200, 1000][seed % 3]],
    jPeakT: [Number(random.uniform(0.5, 1.5).toFixed(2))],
  };
  const [currentPercent, secondaryPercent] = [0, 1].map(() => within(RIG_LIMITS.inputGainPercent));
  const [skewS, shuntPercent] = [within(RIG_LIMITS.skewS), within(RIG_LIMITS.shuntPercent)];
  const circuit = {
    shuntInductanceH: random.uniform(0, RIG_LIMITS.shuntInductanceH),
    airFluxH: random.uniform(0, RIG_LIMITS.airFluxH),
  };
  const testAfter = (drifts: number): Test => {
    const drift = (): number => drifts * within(RIG_LIMITS.gainDriftPercent);
    const simulated = {
      seed,
      converters: {
        currentGainErrorPercent: currentPercent + drift(),
        secondaryGainErrorPercent: secondaryPercent + drift(),
        skewS: skewS + drifts * within(RIG_LIMITS.skewDriftS),
      },
      circuit: {
        ...circuit,
        shuntErrorPercent: shuntPercent + drifts * within(RIG_LIMITS.shuntDriftPercent),
      },
    };
    return ringTest(simulated, protocol, { rig: RIG_LIMITS, specimen, trueSpecimen });
  };
  return {
    atCalibration: testAfter(0),
    test: testAfter(isCalibrated ? 1 : 0),
    densityKgPerM3: trueSpecimen.densityKgPerM3,
  };
}
