import type { z } from 'zod';
import { type MaterialName, MATERIALS } from '../../drivers/simulated/materials.js';
import { optionsSchema, settingsOf } from '../../drivers/simulated/options.js';
import { type Test, testSchema } from '../../protocols/test-file/schema.js';
import { saturationT, StopModel } from '../../src/models/hysteresis/laws/stop.js';
import { woundGeometryOf } from '../../src/specimen/specimen.js';

export const SPECIMENS = {
  ring: {
    fixture: 'ring',
    outerDiameterMm: 60,
    innerDiameterMm: 50,
    heightMm: 7,
    densityKgPerM3: 7600,
    primaryTurns: 100,
    secondaryTurns: 100,
  },
  core: {
    fixture: 'core',
    pathLengthMm: 500,
    areaMm2: 1500,
    densityKgPerM3: 7600,
    primaryTurns: 120,
    secondaryTurns: 10,
  },
  epstein: {
    fixture: 'epstein',
    strips: 16,
    stripLengthMm: 305,
    massG: 389.4,
    densityKgPerM3: 7600,
  },
  sst: {
    fixture: 'sst',
    lengthMm: 500,
    widthMm: 500,
    massG: 573.8,
    densityKgPerM3: 7650,
    primaryTurns: 400,
    secondaryTurns: 400,
  },
} as const;

/** Where 16 bits would cause more distortion than this, the bench gets a finer output. */
const ROUNDING_PERCENT = { inThd: 0.2, broadband: 2.5 };
/** Past this, the primary is wound with fewer turns. */
const MOST_AMPLIFIER_V = 300;

export interface BenchCase {
  specimen: z.input<typeof testSchema>['specimen'];
  mode: 'voltage' | 'current';
  options: Omit<z.input<typeof optionsSchema>, 'material'> & { material: MaterialName };
  frequenciesHz: number[];
  bPeakT: number[];
  protocol?: Partial<z.input<typeof testSchema>['protocol']>;
}

/** The highest flux density that the controller is held to. */
export function topFluxT(material: MaterialName): number {
  return (material === 'M105-30P' ? 0.9 : 0.85) * saturationT(MATERIALS[material].hysteresis);
}

/** The specimen's static curve from the demagnetised state. */
function staticCurve(material: MaterialName, bT: number): { hAPerM: number; slope: number } {
  const model = new StopModel(MATERIALS[material].hysteresis);
  return { hAPerM: model.fieldAt(bT), slope: model.slope };
}

/** The least dH/dB on the major loop. */
function gentlestSlope(material: MaterialName): number {
  const model = new StopModel(MATERIALS[material].hysteresis);
  const topT = topFluxT(material);
  model.moveTo(-topT);
  return Math.min(
    ...Array.from(
      { length: 200 },
      (_, step) => (model.fieldAt(topT * (step / 100 - 0.99)), model.slope),
    ),
  );
}

/** Differential permeability at the tip under a twentieth of the largest on the way there. */
export function isPastKnee(material: MaterialName, bT: number): boolean {
  return staticCurve(material, bT).slope > 20 * gentlestSlope(material);
}

/** A rig sized as a laboratory would size it: amplifier, shunt and divider to suit the largest point. */
export function testFor({
  specimen,
  mode,
  options,
  frequenciesHz,
  bPeakT,
  protocol,
}: BenchCase): Test {
  const draft = (
    currentA: number,
    gain: number,
    shuntOhm: number,
    secondaryGain: number,
    maxVoltageV?: number,
    outputBits?: number,
  ): Test =>
    testSchema.parse({
      rig: {
        instrument: {
          driver: 'simulated',
          options: {
            ...options,
            amplifier: { maxVoltageV, ...options.amplifier },
            converters: { outputBits, ...options.converters },
          },
        },
        amplifier: { mode, gain },
        channels: {
          drive: { output: 0 },
          current: { input: 0, shuntOhm, gain: Math.max(1, 5 / (currentA * shuntOhm)) },
          secondary: { input: 1, gain: secondaryGain },
        },
        limits: { currentA, driveV: 9.5 },
      },
      specimen,
      protocol: { frequenciesHz, bPeakT, ...protocol },
    });
  const { primaryTurns, secondaryTurns, areaM2, pathLengthM } = woundGeometryOf(
    draft(1, 1, 1, 1).specimen,
  );
  const { eddy, excess, hysteresis } = MATERIALS[options.material];
  const topT = Math.max(...bPeakT);
  const omega = 2 * Math.PI * Math.max(...frequenciesHz);
  const rateTPerS = omega * topT;
  const staticAPerM = Math.max(
    staticCurve(options.material, topT).hAPerM,
    15 * hysteresis.coercivityAPerM,
  );
  const neededA =
    ((staticAPerM + eddy * rateTPerS + excess * Math.sqrt(rateTPerS)) * pathLengthM) / primaryTurns;
  const currentA = 1.4 * neededA;
  const shuntOhm = Math.min(1, 5 / currentA);
  const { circuit } = settingsOf(optionsSchema.parse(options), draft(currentA, 1, shuntOhm, 1));
  const neededV =
    primaryTurns * areaM2 * rateTPerS +
    neededA * (circuit.windingOhm + shuntOhm + 4 * omega * circuit.leakageH);
  if (neededV > MOST_AMPLIFIER_V && primaryTurns > 1 && specimen.fixture !== 'rotational') {
    const fewerTurns = Math.max(1, Math.floor((primaryTurns * MOST_AMPLIFIER_V) / neededV));
    return testFor({
      specimen: { ...specimen, primaryTurns: fewerTurns },
      mode,
      options,
      frequenciesHz,
      bPeakT,
      protocol,
    });
  }
  const gain = (mode === 'voltage' ? neededV : neededA) / 5.5;

  // What rounding the output does to the softest part of the smallest, slowest loop, around one harmonic.
  const slowOmega = 2 * Math.PI * Math.min(...frequenciesHz);
  const slowRate = slowOmega * Math.min(...bPeakT);
  const roundingPercent = (order: number, harmonics: number): number => {
    const fieldPerRate = Math.hypot(
      gentlestSlope(options.material) / (order * slowOmega),
      eddy + excess / (2 * Math.sqrt(slowRate)),
    );
    const ampsPerRate = (fieldPerRate * pathLengthM) / primaryTurns;
    const perRate =
      mode === 'current'
        ? ampsPerRate
        : ampsPerRate * (circuit.windingOhm + shuntOhm) + primaryTurns * areaM2;
    return (100 * Math.sqrt(harmonics / (3 * 1024)) * gain * (20 / 2 ** 16)) / (perRate * slowRate);
  };
  const tooCoarse = Math.max(
    roundingPercent(25, 49) / ROUNDING_PERCENT.inThd,
    roundingPercent(300, 512) / ROUNDING_PERCENT.broadband,
  );
  const outputBits = 16 + Math.max(0, Math.ceil(Math.log2(tooCoarse)));
  return draft(
    currentA,
    gain,
    shuntOhm,
    Math.min(1000, 3 / (secondaryTurns * areaM2 * rateTPerS)),
    3 * neededV,
    outputBits,
  );
}
