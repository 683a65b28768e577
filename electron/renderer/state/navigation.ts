import { kept } from './store.js';

export const VIEW_NAMES = ['Set up', 'Measure', 'Calibrate', 'Results', 'Fit and export'] as const;
export type ViewName = (typeof VIEW_NAMES)[number];

export const view = kept<ViewName>('view', 'Set up');
