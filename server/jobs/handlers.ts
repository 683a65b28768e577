import type { Checked, Replies, RequestType } from '../messages.js';
import type { CheckedRequest } from '../parse.js';
import type { Workspace } from '../workspace/workspace.js';

/** The requests that do not touch the bench. */
export type JobType = Exclude<
  RequestType,
  `run.${string}` | 'calibration.start' | 'stop' | 'answer' | 'cancel'
>;

export interface JobContext {
  workspace: Workspace;
  report: (message: string, share?: number) => void;
}

export type Handlers<Types extends JobType> = {
  [Type in Types]: (
    params: Checked<Type>,
    context: JobContext,
  ) => Replies[Type] | Promise<Replies[Type]>;
};

const setUp = async (): Promise<typeof import('./set-up.js').SET_UP> =>
  (await import('./set-up.js')).SET_UP;
const results = async (): Promise<typeof import('./results.js').RESULTS> =>
  (await import('./results.js')).RESULTS;
const cards = async (): Promise<typeof import('./cards.js').CARDS> =>
  (await import('./cards.js')).CARDS;

/** Each family is loaded when it is first asked for, which keeps a process quick to start. */
const FAMILIES: { [Type in JobType]: () => Promise<Handlers<Type>> } = {
  catalogue: setUp,
  devices: setUp,
  files: setUp,
  'test.open': setUp,
  'test.save': setUp,
  'test.check': setUp,
  'calibration.procedures': setUp,
  'calibration.open': setUp,
  describe: results,
  analyze: results,
  compare: results,
  report: results,
  fit: cards,
  'card.open': cards,
  'card.predict': cards,
  'card.profile': cards,
  'card.export': cards,
};

export async function performJob<Type extends JobType>(
  { type, params }: CheckedRequest<Type>,
  context: JobContext,
): Promise<Replies[Type]> {
  const handlers: Handlers<Type> = await FAMILIES[type]();
  return handlers[type](params, context);
}
