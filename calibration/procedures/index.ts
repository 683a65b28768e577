import { airFlux } from './air-flux.js';
import { alignment } from './alignment.js';
import { channels } from './channels.js';
import { hCoil } from './h-coil.js';
import type { Procedure } from './procedure.js';
import { shunt } from './shunt.js';

/** In the order in which each builds on those before. */
export const PROCEDURES = {
  channels,
  shunt,
  'air-flux': airFlux,
  'h-coil': hCoil,
  alignment,
} satisfies Record<string, Procedure>;

export type ProcedureName = keyof typeof PROCEDURES;
