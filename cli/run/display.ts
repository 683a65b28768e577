import type { EngineEvent } from '../../protocols/engine/events.js';
import { describeStep } from '../../protocols/plan/plan.js';
import { describePoint, type PlannedPoint } from '../../protocols/plan/points.js';
import type { PointResult } from '../../protocols/run-folder/point-result.js';
import { rounded } from '../../src/text.js';
import { type Column, formatTable } from '../table.js';
import type { Terminal } from '../terminal.js';

const COLUMNS: Column<PointResult>[] = [
  { heading: 'Temp', unit: '°C', value: (row) => row.temperatureC ?? row.targetTemperatureC },
  { heading: 'Bias', unit: 'A/m', value: (row) => row.biasAPerM ?? row.targetBiasAPerM },
  { heading: 'f', unit: 'Hz', value: (row) => row.frequencyHz },
  {
    heading: 'Target',
    unit: 'T',
    value: (row) => row.targetBPeakT ?? row.targetJPeakT,
    decimals: 3,
  },
  { heading: 'Target', unit: 'A/m', value: (row) => row.targetHPeakAPerM },
  { heading: 'Repeat', value: (row) => row.repeat },
  { heading: 'Reversal', value: (row) => row.reversalShare, decimals: 2 },
  { heading: 'Axis', unit: 'ratio', value: (row) => row.axisRatio, decimals: 2 },
  { heading: 'Angle', unit: '°', value: (row) => row.angleDeg, decimals: 1 },
  { heading: 'B', unit: 'T', value: (row) => row.bPeakT, decimals: 4 },
  { heading: 'J', unit: 'T', value: (row) => row.jPeakT, decimals: 4 },
  { heading: 'H', unit: 'A/m', value: (row) => row.hPeakAPerM },
  { heading: 'Loss', unit: 'W/kg', value: (row) => row.lossWPerKg },
  { heading: '±95 %', unit: 'W/kg', value: (row) => row.lossUncertaintyWPerKg, digits: 2 },
  { heading: 'CW', unit: 'W/kg', value: (row) => row.lossClockwiseWPerKg },
  { heading: 'CCW', unit: 'W/kg', value: (row) => row.lossCounterClockwiseWPerKg },
  { heading: 'Lag', unit: '°', value: (row) => row.lagDeg, decimals: 2 },
  {
    heading: 'Loss',
    unit: 'W/m³',
    value: (row) => (row.lossWPerKg === undefined ? row.lossWPerM3 : undefined),
  },
  { heading: '±95 %', unit: 'W/m³', value: (row) => row.lossUncertaintyWPerM3, digits: 2 },
  { heading: 'Ss', unit: 'VA/kg', value: (row) => row.apparentPowerVaPerKg },
  { heading: 'Hc', unit: 'A/m', value: (row) => row.coercivityAPerM },
  { heading: 'Jr', unit: 'T', value: (row) => row.remanenceT, decimals: 3 },
  { heading: 'µr', value: (row) => row.relativePermeability },
  { heading: 'Form', unit: 'factor', value: (row) => row.formFactor, decimals: 4 },
  { heading: 'THD', unit: '%', value: (row) => row.thdPercent, decimals: 2 },
  { heading: 'Updates', value: (row) => row.updates },
  { heading: 'Result', value: verdictOf },
  {
    heading: 'Method',
    value: ({ conformity }) => conformity && (conformity.conforms ? 'conforms' : 'DEPARTS'),
  },
  {
    heading: 'Grade',
    value: ({ grade }) =>
      grade && `${grade.passes ? 'pass' : 'FAIL'}${grade.isMarginal ? ', marginal' : ''}`,
  },
];

export function formatResults(points: readonly PointResult[]): string {
  return formatTable(COLUMNS, points);
}

/** Each requirement of the chosen method that some point breaks, once. */
export function departuresOf(points: readonly PointResult[]): string[] {
  const departures = points.flatMap(({ conformity }) =>
    (conformity?.requirements ?? [])
      .filter(({ status }) => status === 'not met')
      .map(({ requirement }) => `Not as ${conformity?.method ?? ''} asks: ${requirement}.`),
  );
  return [...new Set(departures)];
}

export function formatDuration(seconds: number): string {
  if (seconds < 100) return `${rounded(seconds, 2)} s`;
  return seconds < 6000 ? `${rounded(seconds / 60, 2)} min` : `${rounded(seconds / 3600, 2)} h`;
}

/** A line for each finished step, and a passing one for what is under way. */
export function progressOn(
  terminal: Terminal,
  planned: readonly PlannedPoint[],
): (event: EngineEvent, result?: PointResult) => void {
  let done = 0;
  return (event, result) => {
    switch (event.type) {
      case 'started':
        done = planned.length - event.points;
        return;
      case 'step':
        return terminal.status(`${describeStep(event.step)} …`);
      case 'update': {
        const { peakPercent = 0, thdPercent, waveformPercent = 0 } = event.misses;
        const shape =
          thdPercent === undefined
            ? `waveform off by ${rounded(waveformPercent, 2)} %`
            : `THD ${rounded(thdPercent, 2)} %`;
        return terminal.status(
          `${describePoint(event.point)}${event.locus?.sense ? `, ${event.locus.sense}` : ''}: update ${event.updates}, peak off by ${rounded(peakPercent, 2)} %, ${shape}`,
        );
      }
      case 'temperature':
        return terminal.status(
          `${rounded(event.measuredC)} °C, set to ${event.targetC} °C, soaked for ${formatDuration(event.soakedS)}`,
        );
      case 'soaked':
        return terminal.note(`Soaked at ${rounded(event.measuredC)} °C.`);
      case 'demagnetised':
        return terminal.note(
          `Demagnetised from ${rounded(event.fromT, 3)} T and ${rounded(event.fromAPerM, 3)} A/m.`,
        );
      case 'paused':
        return terminal.note(
          'Paused, with the outputs at zero. Type c and Enter, or send SIGCONT, to continue.',
        );
      case 'continued':
        return terminal.note('Continuing.');
      case 'diagnosis':
        return event.isFatal ? undefined : terminal.warn(event.message);
      case 'point':
      case 'skipped':
        if (result === undefined) return;
        terminal.note(
          `[${++done}/${planned.length}] ${describePoint(planned[event.index])}: ${summaryOf(result)}`,
        );
        for (const warning of result.warnings) terminal.warn(warning);
        return;
    }
  };
}

function verdictOf({ skipped, converged, warnings }: PointResult): string {
  if (skipped) return 'skipped';
  return converged ? (warnings.length > 0 ? 'ok, warned' : 'ok') : 'MISSED';
}

function summaryOf({ skipped, lossWPerKg, lossWPerM3 = NaN, updates }: PointResult): string {
  if (skipped) return 'skipped';
  const loss =
    lossWPerKg === undefined ? `${rounded(lossWPerM3)} W/m³` : `${rounded(lossWPerKg)} W/kg`;
  return `${loss} after ${updates} ${updates === 1 ? 'update' : 'updates'}`;
}
