import { hysteresisCommands } from './hysteresis.js';
import { laminationCommands } from './lamination.js';
import { rotationalCommands } from './rotational.js';

/** In the order in which they are offered a prediction. */
export const COMMAND_PARTS = {
  rotational: rotationalCommands,
  lamination: laminationCommands,
  hysteresis: hysteresisCommands,
};
