import { SINE_FORM_FACTOR } from '../../constants.js';
import type { Specimen } from '../../specimen/specimen.js';
import { rounded } from '../../text.js';

/** What a method may ask of a point. */
interface Circumstances {
  specimen: Specimen;
  frequencyHz: number;
  jPeakT: number;
  hPeakAPerM: number;
  formFactor: number;
  /** Undefined where nothing measured or stated it. */
  temperatureC?: number;
  isSinusoidalFlux: boolean;
  isDemagnetised: boolean;
  isAirFluxCompensated: boolean;
  isFieldFromCoil: boolean;
  /** The designation of an electrical steel, where the test judges by one. */
  steelGrade?: string;
}

export interface Requirement {
  requirement: string;
  status: 'met' | 'not met' | 'not checked';
  found?: string;
  /** Whether it is taken from the standard's published scope or a description of it. Hold the others against your copy. */
  isSourced: boolean;
}

export interface Conformity {
  method: string;
  /** No requirement that could be checked is broken. */
  conforms: boolean;
  requirements: Requirement[];
}

type Rule = (circumstances: Circumstances) => Requirement;
type Finding = [isMet: boolean | undefined, found?: string];

const [SOURCED, UNSOURCED] = [true, false];

function rule(
  requirement: string,
  isSourced: boolean,
  find: (circumstances: Circumstances) => Finding,
): Rule {
  return (circumstances) => {
    const [isMet, found] = find(circumstances);
    return {
      requirement,
      status: isMet === undefined ? 'not checked' : isMet ? 'met' : 'not met',
      found,
      isSourced,
    };
  };
}

export function isRoomTemperature(temperatureC: number): boolean {
  return Math.abs(temperatureC - 23) <= 5;
}

/** An instrument's clock may miss a round frequency by this share. */
const FREQUENCY_SLACK = 0.002;

const band = (
  lowHz: number,
  highHz: number,
  words = `Frequency from ${lowHz} to ${highHz} Hz`,
): Rule =>
  rule(words, SOURCED, ({ frequencyHz }) => [
    frequencyHz >= lowHz * (1 - FREQUENCY_SLACK) && frequencyHz <= highHz * (1 + FREQUENCY_SLACK),
    `${rounded(frequencyHz)} Hz`,
  ]);
const fixture = (name: Specimen['fixture'], words: string): Rule =>
  rule(words, SOURCED, ({ specimen }) => [specimen.fixture === name, specimen.fixture]);
const sine = (isSourced: boolean): Rule =>
  rule('Sinusoidal flux without bias', isSourced, ({ isSinusoidalFlux }) => [isSinusoidalFlux]);
const formFactor = rule('Form factor within 1 % of 1.111', UNSOURCED, (point) => [
  Math.abs(point.formFactor / SINE_FORM_FACTOR - 1) <= 0.01,
  rounded(point.formFactor, 5),
]);
const roomTemperature = (isSourced: boolean): Rule =>
  rule('Temperature of (23 ± 5) °C', isSourced, ({ temperatureC }) =>
    temperatureC === undefined
      ? [undefined, 'give protocol.conformity.ambientC']
      : [isRoomTemperature(temperatureC), `${rounded(temperatureC)} °C`],
  );
const demagnetised = (isSourced: boolean): Rule =>
  rule('Demagnetised first', isSourced, ({ isDemagnetised }) => [isDemagnetised]);
const airFlux = rule('Air flux compensated', UNSOURCED, (point) => [point.isAirFluxCompensated]);
const ofStrips = (
  requirement: string,
  isSourced: boolean,
  find: (pack: Extract<Specimen, { fixture: 'epstein' }>) => Finding,
): Rule =>
  rule(requirement, isSourced, ({ specimen }) =>
    specimen.fixture === 'epstein' ? find(specimen) : [undefined],
  );
const epsteinFrame = (isSourced: boolean): Rule =>
  ofStrips('700 and 700 turns, and a path of 0.94 m', isSourced, (pack) => [
    pack.primaryTurns === 700 && pack.secondaryTurns === 700 && pack.pathLengthMm === 940,
    `${pack.primaryTurns} and ${pack.secondaryTurns} turns, ${pack.pathLengthMm} mm`,
  ]);

export const METHODS = {
  'iec-60404-2': {
    title: 'IEC 60404-2',
    rules: [
      fixture('epstein', 'An Epstein frame'),
      band(0, 400, 'Frequency up to 400 Hz'),
      epsteinFrame(SOURCED),
      ofStrips('Strips 30 mm wide and 280 to 320 mm long', SOURCED, (pack) => [
        Math.abs(pack.stripWidthMm - 30) <= 0.2 && Math.abs(pack.stripLengthMm - 300) <= 20.5,
        `${pack.stripWidthMm} × ${pack.stripLengthMm} mm`,
      ]),
      ofStrips('A mass of at least 240 g', SOURCED, ({ massG }) => [massG >= 240, `${massG} g`]),
      sine(SOURCED),
      formFactor,
      airFlux,
      demagnetised(SOURCED),
      roomTemperature(SOURCED),
    ],
  },
  'iec-60404-3': {
    title: 'IEC 60404-3',
    rules: [
      fixture('sst', 'A single sheet tester'),
      band(50, 60, 'A power frequency, taken as 50 to 60 Hz'),
      rule('A sheet at least 500 mm long, and a path of 0.45 m', UNSOURCED, ({ specimen }) =>
        specimen.fixture === 'sst'
          ? [
              specimen.lengthMm >= 500 && specimen.pathLengthMm === 450,
              `${specimen.lengthMm} mm, ${specimen.pathLengthMm} mm`,
            ]
          : [undefined],
      ),
      rule('H from the magnetising current', UNSOURCED, (point) => [!point.isFieldFromCoil]),
      sine(UNSOURCED),
      formFactor,
      airFlux,
      demagnetised(UNSOURCED),
      roomTemperature(UNSOURCED),
    ],
  },
  'iec-60404-6': {
    title: 'IEC 60404-6',
    rules: [
      fixture('ring', 'A ring'),
      rule(
        'No electrical steel or soft ferrite, which are outside its scope',
        SOURCED,
        ({ steelGrade }) => (steelGrade === undefined ? [undefined] : [false, steelGrade]),
      ),
      band(20, 100_000, 'Frequency from 20 Hz to 100 kHz'),
      rule('Outer over inner diameter at most 1.4', UNSOURCED, ({ specimen }) => {
        if (specimen.fixture !== 'ring') return [undefined];
        const ratio = specimen.outerDiameterMm / specimen.innerDiameterMm;
        return [ratio <= 1.4, rounded(ratio, 3)];
      }),
      rule('The mean path', UNSOURCED, ({ specimen }) =>
        specimen.fixture === 'ring'
          ? [specimen.pathConvention === 'mean', specimen.pathConvention]
          : [undefined],
      ),
      sine(UNSOURCED),
      formFactor,
      demagnetised(SOURCED),
      roomTemperature(SOURCED),
    ],
  },
  'astm-a343': {
    title: 'ASTM A343',
    rules: [
      fixture('epstein', 'An Epstein frame'),
      band(25, 400),
      rule('Up to 1.5 T, or 1.8 T for grain-oriented steel', SOURCED, ({ jPeakT }) => [
        jPeakT <= 1.505 ? true : jPeakT <= 1.805 ? undefined : false,
        `${rounded(jPeakT)} T`,
      ]),
      rule('A field up to 12 kA/m', SOURCED, ({ hPeakAPerM }) => [
        hPeakAPerM <= 12_000,
        `${rounded(hPeakAPerM)} A/m`,
      ]),
      epsteinFrame(UNSOURCED),
      sine(UNSOURCED),
      airFlux,
      demagnetised(UNSOURCED),
    ],
  },
} satisfies Record<string, { title: string; rules: Rule[] }>;

export type MethodName = keyof typeof METHODS;

export function conformityTo(method: MethodName, circumstances: Circumstances): Conformity {
  const { title, rules } = METHODS[method];
  const requirements = rules.map((check) => check(circumstances));
  return {
    method: title,
    conforms: requirements.every(({ status }) => status !== 'not met'),
    requirements,
  };
}
