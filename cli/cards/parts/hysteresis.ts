import type { CommandPart } from './part.js';

export const hysteresisCommands: CommandPart<object> = {
  describe: () => undefined,
  predict: () => Promise.resolve(false),
};
