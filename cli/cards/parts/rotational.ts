import type { CommandPart } from './part.js';

export const rotationalCommands: CommandPart<object> = {
  describe: () => undefined,
  predict: () => Promise.resolve(false),
};
