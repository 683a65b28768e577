import type { CommandPart } from './part.js';

export const laminationCommands: CommandPart<object> = {
  describe: () => undefined,
  predict: () => Promise.resolve(false),
};
