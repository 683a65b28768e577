/** The library. Whatever is named here keeps working in every later release, so it is little. */

export { InputError, MeasurementError } from './src/errors.js';

export { readTestFile, type TestFile } from './protocols/test-file/read.js';
export type { Test } from './protocols/test-file/schema.js';
export {
  checkTest,
  type RunControls,
  type RunOptions,
  type RunOutcome,
  runTest,
} from './protocols/run.js';
export type { EngineEvent } from './protocols/engine/events.js';
export type { PointResult } from './protocols/run-folder/point-result.js';

export { calibrate } from './protocols/calibration/calibrate.js';
export type { CalibrateOptions } from './protocols/calibration/lent-bench.js';
export { readCalibration, writeCalibration } from './protocols/calibration/record-file.js';
export type { Calibration } from './calibration/record.js';

export { analyzeFiles, type InputAnalysis } from './protocols/inputs/analyze-files.js';
export { readMaterialData } from './protocols/inputs/material-data.js';
export type { FilePoint } from './src/analysis/files/file-points.js';
export type { ReadingOptions } from './src/formats/options.js';
export type { LossPoint, MaterialData, OperatingPoint } from './src/material-data.js';
export { readSpecimenFile } from './protocols/test-file/read.js';
export { geometryOf, type Specimen } from './src/specimen/specimen.js';

export { fitCard, type FitOptions } from './src/cards/fit-card.js';
export type { Card } from './src/cards/card.js';
export { readCard, writeCard } from './protocols/cards/card-file.js';
export { hysteresisModelOf, predictHysteresis, predictLoss } from './src/cards/predictions.js';
export type { FluxWaveform, Prediction } from './src/models/loss/predict.js';
export { predictRotating } from './src/models/rotational/predict.js';
export { predictField } from './protocols/field/predict-field.js';
export { simulateCard } from './src/cards/across-sheet.js';
export { simulateFile } from './protocols/simulation/simulate-file.js';
export type { SimulatedPoint } from './src/models/lamination/result.js';
export { prepareReport, type ReportOptions } from './protocols/report/report.js';
export { exportCard, type Exported } from './src/cards/export/export-card.js';
export type { ExportOptions } from './src/cards/export/job.js';

export type {
  BenchDescription,
  Instrument,
  InstrumentIdentity,
  OpenInstrument,
  Timing,
} from './drivers/instrument.js';
export {
  checkConformance,
  type ConformanceOptions,
  type ConformanceResult,
} from './drivers/conformance/index.js';
