import type { CardPart } from './part.js';

export type HysteresisFitOptions = object;

export const hysteresisPart: CardPart<HysteresisFitOptions> = {
  key: 'hysteresis',
  models: {},
  fit: (card) => card,
};
