import type { CardPart } from './part.js';

export type LaminationFitOptions = object;

export const laminationPart: CardPart<LaminationFitOptions> = {
  key: 'lamination',
  models: {},
  fit: (card) => card,
};
