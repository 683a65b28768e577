import type { CardPart } from './part.js';

export type RotationalFitOptions = object;

export const rotationalPart: CardPart<RotationalFitOptions> = {
  key: 'rotational',
  models: {},
  fit: (card) => card,
};
