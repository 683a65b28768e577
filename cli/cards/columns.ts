import type { OperatingPoint } from '../../src/material-data.js';
import type { Column } from '../table.js';

export const OPERATING_COLUMNS: Column<OperatingPoint>[] = [
  { heading: 'f', unit: 'Hz', value: (point) => point.frequencyHz },
  { heading: 'B peak', unit: 'T', value: (point) => point.bPeakT },
  { heading: 'T', unit: '°C', value: (point) => point.temperatureC, digits: 3 },
  { heading: 'Duty', value: (point) => point.duty, digits: 2 },
  { heading: 'Fall', value: (point) => point.fallDuty, digits: 2 },
];

export const LOSS_PARTS = ['hysteresis', 'eddy', 'excess', 'dynamic'] as const;
