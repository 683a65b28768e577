import type { CalibratedValue } from '../../calibration/summary.js';
import type { Found } from '../../drivers/discovery.js';
import type { FileSummary } from '../../protocols/inputs/describe-file.js';
import type { PointResult } from '../../protocols/run-folder/point-result.js';
import type { FilePoint } from '../../src/analysis/files/file-points.js';
import type { Card } from '../../src/cards/card.js';
import type { Exported } from '../../src/cards/export/export-card.js';
import type { MagnetisationCurve, NamedMaterial } from '../../src/material-data.js';
import type { SimulatedPoint } from '../../src/models/lamination/result.js';
import type { Comparison } from '../../src/models/loss/building-factor.js';
import type { FittedPoint } from '../../src/models/loss/fitted.js';
import type { Prediction } from '../../src/models/loss/predict.js';
import type { SeparationRow } from '../../src/models/loss/separation-table.js';
import type { SpecimenGeometry } from '../../src/specimen/geometry.js';
import type { GridPoint, PointShapes, Trace } from './events.js';
import type { Draft } from './requests.js';

export type { CalibratedValue, FileSummary, PointResult };

export type JsonSchema = Record<string, unknown>;

export interface Named {
  name: string;
  summary: string;
}

/** What this version of fluxbench offers. */
export interface Catalogue {
  /** By fixture: a test that runs as it is, on the simulated bench. */
  templates: Record<string, Draft>;
  /** Of a test as it is written, with defaults and descriptions. */
  testSchema: JsonSchema;
  /** The built-in ones, then the workspace's own modules. */
  drivers: (Named & { optionsSchema?: JsonSchema })[];
  amplifiers: Named[];
  chambers: Named[];
  /** The family is the section of the card: loss, hysteresis, lamination or rotational. */
  models: (Named & { family: string })[];
  waveformMethods: Named[];
  formats: Named[];
}

export interface FileEntry {
  path: string;
  modifiedAt: string;
  sizeBytes: number;
}

export interface RunEntry {
  path: string;
  createdAt: string;
  specimen?: string;
  fixture: string;
  driver: string;
  plannedPoints: number;
  measuredPoints: number;
  convergedPoints: number;
  /** `unfinished` while it runs, and after a crash. */
  outcome: 'finished' | 'stopped' | 'failed' | 'unfinished';
}

/** Newest first. */
export interface WorkspaceFiles {
  tests: FileEntry[];
  runs: RunEntry[];
  calibrations: FileEntry[];
  cards: FileEntry[];
  /** Recordings, tables and workbooks. */
  data: FileEntry[];
  warnings: string[];
}

export interface FieldError {
  /** Such as ['specimen', 'heightMm']. Empty where no one field is at fault. */
  path: (string | number)[];
  /** A sentence that reads well under the field: "Must be above 0, not -1." */
  message: string;
}

/** Peak values, and lower bounds. */
export interface PointNeeds extends GridPoint {
  secondaryV?: number;
  primaryV?: number;
  currentA?: number;
  driveV?: number;
  refusal?: string;
}

export interface DraftCheck {
  errors: FieldError[];
  /** Whenever the specimen alone is sound. */
  geometry?: SpecimenGeometry;
  /** Whenever there is no error. Nothing is opened, so only the test's own limits count. */
  forecast?: { points: PointNeeds[]; steps: string[]; durationS: number };
}

export interface ProcedureView extends Named {
  /** In the order in which they are asked for. */
  steps: { wiring: string; instruction: string; standardUnit?: string }[];
  /** Why it makes no sense on this bench. */
  objection?: string;
}

export interface CalibrationView {
  path: string;
  entries: { procedure: string; date: string; values: CalibratedValue[] }[];
}

export interface AnalysedPoint extends PointShapes {
  point: FilePoint & Partial<Omit<PointResult, keyof FilePoint>>;
}

/** What came of one file or run. */
export interface AnalysedInput {
  path: string;
  results: AnalysedPoint[];
  /** A run's curves say at which temperature, if it set one. */
  curves: (MagnetisationCurve & { temperatureC?: number })[];
  material: NamedMaterial;
  /** Sentences on what was understood. */
  notes: string[];
  warnings: string[];
  /** Why it gave no results. */
  error?: string;
}

export interface CardView {
  path: string;
  /** The ranking of the models is `card.loss.ranking`. */
  card: Card;
  /** In `card.loss.lossUnit`. */
  residuals: (FittedPoint & { modelLoss: number; errorPercent: number })[];
  separation?: SeparationRow[];
  notes: string[];
}

type Done = Record<string, never>;
interface AtPath {
  path: string;
}

/** The `result` of each request. */
export interface Replies {
  catalogue: Catalogue;
  devices: { serialPorts: Found; niBoards: Found };
  files: WorkspaceFiles;
  cancel: Done;

  /** Of a test file or a run. It need not be sound: `test.check` tells. */
  'test.open': { path: string; test: Draft };
  'test.save': { path: string; text: string };
  'test.check': DraftCheck;

  /** Once the bench is open and the run has begun. */
  'run.start': AtPath;
  'run.resume': AtPath;
  'run.pause': Done;
  'run.continue': Done;
  'run.repeat': Done;
  /** At once. The status tells when the outputs are at zero. */
  stop: Done;

  'calibration.procedures': { procedures: ProcedureView[] };
  'calibration.start': AtPath;
  'calibration.open': CalibrationView;
  answer: Done;

  describe: FileSummary;
  analyze: { inputs: AnalysedInput[] };
  compare: Comparison;
  /** An HTML file, to be had from `/files/PATH`. */
  report: AtPath;

  fit: CardView;
  'card.open': CardView;
  'card.predict': {
    points: Prediction[];
    waveform?: { timeS: number[]; bT: number[] };
    /** Of the last prediction, from a hysteresis model. Its steps in time are uneven. */
    loop?: Trace;
  };
  'card.profile': SimulatedPoint;
  'card.export': Exported & { fileName: string };
}
