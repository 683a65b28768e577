import { z } from 'zod';
import type { TwoWayModel } from '../model.js';
import { JilesAtherton, jilesAthertonSchema } from './jiles-atherton.js';
import { PlayModel, playSchema } from './play.js';
import { everettOf, PreisachModel, preisachSchema } from './preisach.js';
import { SlopeTableModel, slopeTableSchema } from './slope-table.js';

/** A static law by name and parameters, as a card or a simulation file states it. */
export const staticLawSchema = z.discriminatedUnion('model', [
  jilesAthertonSchema,
  playSchema,
  preisachSchema,
  slopeTableSchema,
]);

export type StaticLaw = z.infer<typeof staticLawSchema>;

/** A fresh, demagnetised model. Models of one law object share its tables, so many are cheap. */
export function modelOfLaw(law: StaticLaw): TwoWayModel {
  switch (law.model) {
    case 'jiles-atherton':
      return new JilesAtherton(law);
    case 'play':
      return new PlayModel(law);
    case 'preisach':
      return new PreisachModel(everettOf(law));
    case 'slope-table':
      return new SlopeTableModel(law);
  }
}
