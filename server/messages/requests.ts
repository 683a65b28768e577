import { z } from 'zod';
import { STATED_COLUMNS, STATED_UNITS } from '../../src/formats/options.js';

export const PROTOCOL_VERSION = 1;
export const MAX_MESSAGE_BYTES = 2 ** 20;
export const MAX_UPLOAD_BYTES = 2e9;

/** Relative to the workspace, with forward slashes. */
const path = z.string().min(1).max(500);
const paths = z.array(path).min(1).max(500);
const word = z.string().min(1).max(200);
const positive = z.number().positive();
const celsius = z.number().min(-273).max(1000);
const share = z.number().gt(0).lt(1);
const perAxis = (item: z.ZodNumber): z.ZodArray<z.ZodNumber> => z.array(item).min(1).max(3);
const pointIndex = z.int().min(0);

/** The content of a test file, sound or not, with its sections in place. Its paths start at the workspace. */
const draft = z.record(z.string(), z.unknown());
export type Draft = z.infer<typeof draft>;

/** What the flags of `fluxbench analyze` say. */
const reading = z
  .strictObject({
    columns: z.partialRecord(z.enum(STATED_COLUMNS), word),
    units: z.partialRecord(z.enum(STATED_UNITS), word),
    peakToPeak: z.boolean(),
    cells: z.enum(['loss', 'b', 'j', 'h']),
    decimal: z.enum(['point', 'comma']),
    sheet: word,
    sampleRateHz: positive,
    frequencyHz: positive,
    shuntOhm: positive,
    integratorS: positive,
    currentScale: z.number().refine(Boolean, 'must not be zero'),
    secondaryScale: z.number().refine(Boolean, 'must not be zero'),
    bCoilGain: perAxis(z.number().refine(Boolean, 'must not be zero')),
    hCoilGain: perAxis(z.number().refine(Boolean, 'must not be zero')),
    hCoilAreaTurnsM2: perAxis(positive),
    hCoilAnglesDeg: perAxis(z.number().min(-45).max(45)),
    allowClipping: z.boolean(),
    densityKgPerM3: positive,
    /** The `specimen` section of a test. */
    specimen: draft,
    calibrations: paths,
  })
  .partial();
export type Reading = z.infer<typeof reading>;

const properties = { densityKgPerM3: positive, thicknessM: positive, conductivitySPerM: positive };

const fitOptions = z
  .strictObject({
    ...properties,
    /** At most one of each family. The loss model is chosen by cross-validation unless named. */
    model: z.array(word).max(10),
    name: word,
    dropOutliers: z.boolean(),
    saturationT: positive,
    relativePermeability: positive,
    bandEdgesHz: z.array(positive).max(20),
  })
  .partial();

const exportOptions = z
  .strictObject({
    ...properties,
    name: word,
    frequencyHz: positive,
    minBPeakT: positive,
    temperatureC: celsius,
    stackingFactor: positive,
    areaM2: positive,
    pathLengthM: positive,
    materialNumber: z.int().min(1).max(999_999),
    materialKind: word,
  })
  .partial();

const operatingPoint = z.strictObject({
  frequencyHz: positive,
  bPeakT: positive,
  temperatureC: celsius.optional(),
  /** With it, a triangle. */
  duty: share.optional(),
  fallDuty: share.optional(),
  /** With it, an ellipse whose major semi-axis is the peak. */
  axisRatio: positive.max(1).optional(),
});

/** One period, as corners joined by straight lines. The closing point is not repeated. */
const waveform = z.strictObject({
  frequencyHz: positive,
  timeS: z.array(z.number()).min(2),
  bT: z.array(z.number()).min(2),
  temperatureC: celsius.optional(),
});

/** In V, Ω, and A/m per A. */
const standards = z.partialRecord(
  z.enum(['reference-voltage', 'reference-resistor', 'solenoid']),
  z.strictObject({ value: positive, standardUncertainty: z.number().min(0) }),
);

/** Paces the simulated bench to real time. Hardware ignores it. */
const realTime = z.boolean().optional();

/** The fields of each request, beside its `id` and `type`. */
export const REQUESTS = {
  catalogue: z.strictObject({}),
  devices: z.strictObject({}),
  files: z.strictObject({}),
  cancel: z.strictObject({ request: z.int() }),

  'test.open': z.strictObject({ path }),
  'test.save': z.strictObject({ path, test: draft, replace: z.boolean().optional() }),
  'test.check': z.strictObject({ test: draft }),

  'run.start': z.strictObject({ test: draft, name: word.optional(), realTime }),
  'run.resume': z.strictObject({ path, again: z.array(pointIndex).optional() }),
  'run.pause': z.strictObject({}),
  'run.continue': z.strictObject({}),
  'run.repeat': z.strictObject({ index: pointIndex }),
  stop: z.strictObject({}),

  'calibration.procedures': z.strictObject({ test: draft }),
  'calibration.start': z.strictObject({
    test: draft,
    procedure: word,
    standards: standards.optional(),
    name: word.optional(),
    realTime,
  }),
  'calibration.open': z.strictObject({ path }),
  answer: z.strictObject({ prompt: z.int(), text: z.string().max(200).default('') }),

  describe: z.strictObject({ path, reading: reading.optional() }),
  analyze: z.strictObject({ paths, reading: reading.optional() }),
  compare: z.strictObject({ specimen: path, reference: path, reading: reading.optional() }),
  report: z
    .strictObject({
      path,
      paths,
      reading,
      format: z.enum(['html', 'csv', 'xlsx', 'waveforms']),
      title: word,
      details: z.array(z.strictObject({ label: word, value: z.string().max(4000) })).max(30),
    })
    .partial(),

  fit: z.strictObject({ paths, reading: reading.optional(), options: fitOptions.optional() }),
  'card.open': z.strictObject({ path }),
  'card.predict': z.strictObject({
    path,
    points: z.array(operatingPoint).max(10_000).optional(),
    waveform: waveform.optional(),
    waveformFile: path.optional(),
    reading: reading.optional(),
    method: word.optional(),
    /** The section of the card that answers: the loss model unless named. */
    model: z.enum(['loss', 'hysteresis']).optional(),
  }),
  'card.profile': z.strictObject({
    path,
    frequencyHz: positive,
    bPeakT: positive,
    properties: z.strictObject(properties).partial().optional(),
  }),
  'card.export': z.strictObject({ path, format: word, options: exportOptions.optional() }),
};

export type RequestType = keyof typeof REQUESTS;
/** As a client writes them. */
export type Params<Type extends RequestType> = z.input<(typeof REQUESTS)[Type]>;
/** As the server has checked them. */
export type Checked<Type extends RequestType> = z.output<(typeof REQUESTS)[Type]>;
export type ClientMessage = {
  [Type in RequestType]: { id: number; type: Type } & Params<Type>;
}[RequestType];
