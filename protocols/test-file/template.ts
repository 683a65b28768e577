import type { Specimen } from '../../src/specimen/specimen.js';

interface Template {
  material: string;
  gain: number;
  shuntOhm: number;
  secondary: string;
  currentA: number;
  specimen: string;
  frequenciesHz: number[];
  bPeakT: number[];
}

const DIVIDER = '{ input: 1, gain: 0.1 } # gain 0.1 is a 10:1 divider';
const DIRECT = '{ input: 1 } # add gain: 0.1 for a 10:1 divider';

const TEMPLATES: Record<Exclude<Specimen['fixture'], 'rotational'>, Template> = {
  ring: {
    material: 'M250-35A',
    gain: 5,
    shuntOhm: 0.5,
    secondary: DIRECT,
    currentA: 16,
    frequenciesHz: [50, 100, 200],
    bPeakT: [0.25, 0.5, 0.75, 1, 1.25, 1.5],
    specimen: `
  outerDiameterMm: 60
  innerDiameterMm: 50
  heightMm: 7 # or give massG, from which the area is then found
  stackingFactor: 1 # the share of the height that is steel
  pathConvention: mean # mean, iec-60205 or iec-63182
  thicknessMm: 0.35 # of one sheet
  densityKgPerM3: 7600
  resistivityOhmM: 4.9e-7 # lets a card tell eddy-current loss from the rest
  primaryTurns: 100
  secondaryTurns: 100`,
  },
  core: {
    material: 'ferrite',
    gain: 5,
    shuntOhm: 1,
    secondary: DIVIDER,
    currentA: 4,
    frequenciesHz: [10000, 25000, 50000],
    bPeakT: [0.05, 0.1, 0.15, 0.2],
    specimen: `
  pathLengthMm: 82.06 # effective values, as in the core's datasheet
  areaMm2: 82.6
  densityKgPerM3: 4850 # without it, losses are per volume only
  primaryTurns: 6
  secondaryTurns: 6`,
  },
  epstein: {
    material: 'M250-35A',
    gain: 10,
    shuntOhm: 0.5,
    secondary: DIVIDER,
    currentA: 16,
    frequenciesHz: [50, 100, 200],
    bPeakT: [0.5, 1, 1.25, 1.5],
    specimen: `
  strips: 16 # a multiple of four
  stripLengthMm: 305
  massG: 389.4 # of all strips; the area is found from it
  thicknessMm: 0.35
  densityKgPerM3: 7600
  resistivityOhmM: 4.9e-7 # lets a card tell eddy-current loss from the rest
  # The 25 cm frame of IEC 60404-2:
  pathLengthMm: 940
  primaryTurns: 700
  secondaryTurns: 700
  airFluxCompensated: true # false for a frame with no mutual inductor`,
  },
  sst: {
    material: 'M105-30P',
    gain: 10,
    shuntOhm: 1,
    secondary: DIVIDER,
    currentA: 8,
    frequenciesHz: [50, 60, 100],
    bPeakT: [1, 1.3, 1.5, 1.7],
    specimen: `
  lengthMm: 500
  widthMm: 500
  massG: 573.8 # the area is found from it
  thicknessMm: 0.3
  densityKgPerM3: 7650
  resistivityOhmM: 4.6e-7 # lets a card tell eddy-current loss from the rest
  pathLengthMm: 450 # the inner span of the yokes
  primaryTurns: 400
  secondaryTurns: 400
  airFluxCompensated: true # false for a tester with no mutual inductor`,
  },
};

const ROTATIONAL = `# A fluxbench test. Each section may instead be the path of a file of its own.

rig:
  instrument:
    driver: simulated # "fluxbench devices" lists the others
    options: { material: M250-35A }
  amplifier:
    mode: voltage # or current
    gain: 10 # nominal, in V/V or A/V; the real gains are measured
    coupling: dc # ac for AC-coupled amplifiers or matching transformers
  channels:
    # A three-phase magnetiser has driveU, driveV, driveW and currentU, currentV, currentW instead.
    driveX: { output: 0 }
    driveY: { output: 1 }
    currentX: { input: 0, shuntOhm: 0.5 }
    currentY: { input: 1, shuntOhm: 0.5 }
    bCoilX: { input: 2, gain: 20 } # the gain is that of a preamplifier
    bCoilY: { input: 3, gain: 20 }
    hCoilX: { input: 4, areaTurnsM2: 0.02, gain: 50 }
    hCoilY: { input: 5, areaTurnsM2: 0.02, gain: 50 }
  # Peak values. Set them for your windings, shunts and amplifiers before you connect them.
  limits: { currentA: 10, driveV: 9 }
  # calibration: alignment.json # from fluxbench calibrate alignment
  # accuracy: { inputGainPercent: 0.1, hCoilPercent: 1, hCoilAngleDeg: 2, skewS: 50e-9 }

specimen:
  name: M250-35A square
  fixture: rotational
  thicknessMm: 0.35
  densityKgPerM3: 7600
  resistivityOhmM: 4.9e-7 # lets a card tell eddy-current loss from the rest
  bCoil: { turns: 15, widthMm: 20 } # on each axis; the width is that between its holes

protocol:
  frequenciesHz: [50, 100]
  bPeakT: [0.4, 0.8, 1.2, 1.4, 1.55] # the major semi-axis
  axisRatios: [0, 1] # 0 is alternating flux, 1 a circle
  # anglesDeg: [0, 45, 90] # of the major axis, from x toward y
  # waveform: { shape: file, path: locus.csv } # Bx and By, in place of axisRatios
`;

export const FIXTURES = [...Object.keys(TEMPLATES), 'rotational'] as Specimen['fixture'][];

/** A commented test file that runs as it is, on the simulated bench. */
export function testTemplate(fixture: Specimen['fixture']): string {
  if (fixture === 'rotational') return ROTATIONAL;
  const { material, gain, shuntOhm, secondary, currentA, specimen, frequenciesHz, bPeakT } =
    TEMPLATES[fixture];
  return `# A fluxbench test. Each section may instead be the path of a file of its own.

rig:
  instrument:
    driver: simulated # "fluxbench devices" lists the others
    options: { material: ${material} }
  amplifier:
    mode: voltage # or current
    gain: ${gain} # nominal, in V/V or A/V; the real gain is measured
    coupling: dc # ac for an AC-coupled amplifier or a matching transformer
  channels:
    drive: { output: 0 }
    current: { input: 0, shuntOhm: ${shuntOhm} }
    secondary: ${secondary}
  # Peak values. Set them for your winding, shunt and amplifier before you connect them.
  limits: { currentA: ${currentA}, driveV: 9 }
  # calibration: calibration.json # from fluxbench calibrate
  # accuracy: { inputGainPercent: 0.1, shuntPercent: 0.2, skewS: 50e-9 }

specimen:
  name: ${material} ${fixture}
  fixture: ${fixture}${specimen}

protocol:
  frequenciesHz: [${frequenciesHz.join(', ')}]
  bPeakT: [${bPeakT.join(', ')}] # or jPeakT, or hPeakAPerM
  # waveform: { shape: triangle, duty: 0.5 }
  # tolerance: { peakPercent: 0.1, formFactorPercent: 0.1, thdPercent: 0.5 }
`;
}
