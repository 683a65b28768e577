import { z } from 'zod';
import { MU0_H_PER_M } from '../../src/constants.js';
import type { Geometry } from '../../src/specimen/geometry.js';
import { woundGeometryOf } from '../../src/specimen/specimen.js';
import type { BenchDescription } from '../instrument.js';
import { materialOf, materialSchema } from './material-option.js';
import { testerSchema, yokeGeometryOf } from './rotational/tester.js';

const positive = z.number().positive();
const nonNegative = z.number().min(0);
const percent = z.number().min(-90).max(900);
const bits = z.int().min(4).max(48);

const circuitSchema = z.strictObject({
  windingOhm: nonNegative,
  leakageH: nonNegative,
  airFluxH: z.number().describe('Mutual inductance through the air, after any compensation.'),
  shuntErrorPercent: percent,
  shuntInductanceH: nonNegative,
  pathErrorPercent: percent.describe(
    "By which the real path passes the specimen's, as yokes make it.",
  ),
});
const hCoilSchema = z.strictObject({
  errorPercent: percent.describe('Of the area-turns.'),
  delayS: nonNegative.max(0.001).describe('Of the preamplifier.'),
  risePercentPerMm: z.number().describe('Of the field, with the distance from the sheet.'),
});
const amplifierSchema = z.strictObject({
  gainErrorPercent: percent,
  bandwidthHz: positive,
  delayS: nonNegative.max(0.01),
  offsetV: z.number().describe('Referred to its input.'),
  distortionPercent: z.number().describe('Second harmonic at 10 V of drive.'),
  maxVoltageV: positive,
  maxCurrentA: positive,
  outputOhm: nonNegative,
  acCouplingHz: nonNegative.describe('Corner of a high-pass filter; 0 for none.'),
});
const convertersSchema = z.strictObject({
  rangesV: z.array(positive).min(1).max(20),
  noisePpm: nonNegative.describe('Root mean square, of the range.'),
  noiseFloorV: nonNegative,
  offsetPpm: z.number().describe('Of the range.'),
  inputBits: bits,
  currentGainErrorPercent: percent,
  secondaryGainErrorPercent: percent,
  rangeErrorPercent: percent.describe('The most by which the gain of one range differs.'),
  skewS: z.number().min(-0.001).max(0.001).describe('By which the current lags the secondary.'),
  delaySamples: nonNegative
    .max(1000)
    .describe('Of buffers and digital filters, between output and inputs.'),
  humV: nonNegative.describe('Peak, on each input.'),
  humHz: positive,
  outputRangeV: positive,
  outputBits: bits,
  maxSampleRateHz: positive,
});
const specimenSchema = z.strictObject({
  remanenceT: z.number().describe('Left from before, as far as the material can hold it.'),
  selfHeating: nonNegative.describe('1 for the real heat capacity; more warms faster.'),
  coolingS: positive,
});
const faultsSchema = z.strictObject({
  openSecondary: z.boolean(),
  openPrimary: z.boolean(),
  reversedSecondary: z.boolean(),
  reversedCurrent: z.boolean(),
});
const transformerSchema = z.strictObject({
  ratio: positive.describe("Its output voltage over the amplifier's."),
  magnetisingH: positive,
  windingOhm: nonNegative,
});

export const optionsSchema = z.strictObject({
  material: materialSchema.default('M250-35A'),
  seed: z.int().default(1),
  flaws: z.boolean().default(true).describe('false makes every part ideal unless it is set.'),
  sensorErrors: z
    .boolean()
    .default(true)
    .describe('false makes the inputs ideal and removes the air flux.'),
  realTime: z.boolean().default(false).describe('Each period takes as long as on a real bench.'),
  circuit: circuitSchema.partial().optional(),
  hCoil: hCoilSchema.partial().optional(),
  amplifier: amplifierSchema.partial().optional(),
  transformer: transformerSchema.optional(),
  converters: convertersSchema.partial().optional(),
  specimen: specimenSchema.partial().optional(),
  faults: faultsSchema.partial().optional(),
  rotational: testerSchema.partial().optional().describe('The tester of a rotational specimen.'),
});

export type SimulationOptions = z.infer<typeof optionsSchema>;

/** Every part of the bench, with nothing left to a default. */
export interface BenchSettings {
  geometry: Geometry;
  circuit: z.infer<typeof circuitSchema>;
  hCoil: z.infer<typeof hCoilSchema>;
  amplifier: z.infer<typeof amplifierSchema>;
  transformer?: z.infer<typeof transformerSchema>;
  converters: z.infer<typeof convertersSchema>;
  specimen: z.infer<typeof specimenSchema>;
  faults: z.infer<typeof faultsSchema>;
}

const COPPER_OHM_M = 1.72e-8;
const WIRE_A_PER_M2 = 8e6;
const IDEAL_BITS = 48;

export function settingsOf(
  options: SimulationOptions,
  { rig, specimen }: BenchDescription,
): BenchSettings {
  const geometry =
    specimen.fixture === 'rotational'
      ? yokeGeometryOf(options, specimen)
      : woundGeometryOf(specimen);
  const { areaM2, pathLengthM, primaryTurns, secondaryTurns } = geometry;
  const flaw = (value: number, ideal = 0): number => (options.flaws ? value : ideal);
  const sensorError = (value: number, ideal = 0): number =>
    options.sensorErrors ? flaw(value, ideal) : ideal;

  // Frames and testers have formers far wider than the steel; a ring is wound closely.
  const turnLengthM =
    'widthMm' in specimen ? 2.2e-3 * specimen.widthMm : 5 * Math.sqrt(areaM2) + 0.02;
  const airAreaM2 =
    areaM2 * { ring: 2, core: 2, epstein: 10, sst: 30, rotational: 30 }[specimen.fixture];
  const airHPerTurn2 = (MU0_H_PER_M * airAreaM2) / pathLengthM;
  const uncompensatedShare = geometry.senses === 'J' ? 0.001 : 0.15;
  const isVoltageMode = rig.amplifier.mode === 'voltage';
  const ratio = options.transformer?.ratio ?? 1;
  const turnsScale = primaryTurns ** 2 * (areaM2 / pathLengthM);
  return {
    geometry,
    circuit: {
      windingOhm:
        0.1 +
        (COPPER_OHM_M * primaryTurns * turnLengthM * WIRE_A_PER_M2) /
          Math.max(rig.limits.currentA, 2),
      // The air flux that the secondary sees threads the primary too.
      leakageH: Math.max(
        flaw(1e-6 + airHPerTurn2 * primaryTurns ** 2),
        ((options.circuit?.airFluxH ?? 0) * primaryTurns) / secondaryTurns,
      ),
      airFluxH: sensorError(uncompensatedShare * airHPerTurn2 * primaryTurns * secondaryTurns),
      shuntErrorPercent: 0,
      shuntInductanceH: 0,
      pathErrorPercent: 0,
      ...options.circuit,
    },
    hCoil: {
      errorPercent: sensorError(0.5),
      delayS: 0,
      risePercentPerMm: sensorError(0.5),
      ...options.hCoil,
    },
    amplifier: {
      gainErrorPercent: flaw(-4),
      bandwidthHz: flaw(300e3, Infinity),
      delayS: flaw(2e-6),
      offsetV: flaw(1e-3),
      distortionPercent: flaw(0.01),
      maxVoltageV: flaw(isVoltageMode ? (10 * rig.amplifier.gain) / ratio : 400, Infinity),
      // Well past the rig's limit, so that the amplifier never does the engine's job for it.
      maxCurrentA: flaw(3 * rig.limits.currentA * ratio, Infinity),
      outputOhm: isVoltageMode ? flaw(0.02) : flaw(2000 + 100 * turnsScale, 1e9),
      acCouplingHz: rig.amplifier.coupling === 'ac' && options.transformer === undefined ? 2 : 0,
      ...options.amplifier,
    },
    transformer: options.transformer,
    converters: {
      rangesV: [0.1, 0.2, 0.5, 1, 2, 5, 10],
      noisePpm: sensorError(30),
      noiseFloorV: sensorError(10e-6),
      offsetPpm: sensorError(100),
      inputBits: sensorError(16, IDEAL_BITS),
      currentGainErrorPercent: sensorError(0.02),
      secondaryGainErrorPercent: sensorError(-0.01),
      rangeErrorPercent: 0,
      skewS: sensorError(-10e-9),
      delaySamples: flaw(1),
      humV: sensorError(5e-6),
      humHz: 50,
      outputRangeV: 10,
      outputBits: flaw(16, IDEAL_BITS),
      maxSampleRateHz: 125e6,
      ...options.converters,
    },
    specimen: {
      remanenceT: flaw(0.3 * materialOf(options.material).saturationT),
      selfHeating: flaw(1),
      coolingS: 300,
      ...options.specimen,
    },
    faults: {
      openSecondary: false,
      openPrimary: false,
      reversedSecondary: false,
      reversedCurrent: false,
      ...options.faults,
    },
  };
}
