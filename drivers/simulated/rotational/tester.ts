import { z } from 'zod';
import type { Geometry } from '../../../src/specimen/geometry.js';
import type { RotationalSpecimen } from '../../../src/specimen/rotational.js';

const spreadPercent = z.number().min(-40).max(40);
const angleDeg = z.number().min(-30).max(30);

export const testerSchema = z.strictObject({
  turns: z.int().min(1).max(1e5).describe('Of each magnetising winding.'),
  sheetMm: z.number().min(1).max(1e4).describe('The side of the sheet.'),
  gapMm: z.number().min(0).max(100).describe('Both air gaps of a yoke together.'),
  gapSpreadPercent: spreadPercent.describe('By which the gaps along y are wider.'),
  couplingPercent: spreadPercent.describe("Of one axis's gaps, felt by flux on the other."),
  gainSpreadPercent: spreadPercent.describe('From each amplifier to the next.'),
  anisotropyPercent: z
    .number()
    .min(0)
    .max(20)
    .describe('Flux along y meets the field and the loss of a flux this much higher.'),
  hCoilXDeg: angleDeg.describe('By which the coil is turned from its axis, counter-clockwise.'),
  hCoilYDeg: angleDeg,
  openHCoil: z.boolean().describe('That of y.'),
  reversedHCoil: z.boolean().describe('That of y.'),
});

export type Tester = z.infer<typeof testerSchema>;

interface TesterOptions {
  flaws: boolean;
  sensorErrors: boolean;
  rotational?: Partial<Tester>;
}

export function testerOf({ flaws, sensorErrors, rotational }: TesterOptions): Tester {
  const flaw = (value: number): number => (flaws ? value : 0);
  return {
    turns: 300,
    sheetMm: 80,
    gapMm: 0.2,
    gapSpreadPercent: flaw(15),
    couplingPercent: flaw(8),
    gainSpreadPercent: flaw(7),
    anisotropyPercent: flaw(1.5),
    hCoilXDeg: sensorErrors ? flaw(2) : 0,
    hCoilYDeg: sensorErrors ? flaw(-1.5) : 0,
    openHCoil: false,
    reversedHCoil: false,
    ...rotational,
  };
}

/** One yoke, as its winding sees the sheet. */
export function yokeGeometryOf(options: TesterOptions, sheet: RotationalSpecimen): Geometry {
  const { turns, sheetMm } = testerOf(options);
  return {
    pathLengthM: sheetMm / 1000,
    areaM2: sheetMm * sheet.sheets * sheet.thicknessMm * 1e-6,
    primaryTurns: turns,
    secondaryTurns: sheet.bCoil.turns,
    senses: 'B',
    convention: 'yoke',
  };
}
