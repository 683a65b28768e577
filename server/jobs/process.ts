import { settingsOfChild, tellServer } from '../children.js';
import { failureOf } from '../failure.js';
import type { CheckedRequest } from '../parse.js';
import { Workspace } from '../workspace/workspace.js';
import { type JobType, performJob } from './handlers.js';
import type { JobNews } from './pool.js';

const workspace = new Workspace(settingsOfChild());
const tell: (news: JobNews) => void = tellServer;

/** Sentences name files as the client knows them, and samples go as plain lists. */
function forClient(_key: string, value: unknown): unknown {
  if (typeof value === 'string') return workspace.shortened(value);
  return value instanceof Float64Array ? Array.from(value) : value;
}

process.on('disconnect', () => process.exit());
process.on('message', (request: CheckedRequest<JobType>) => {
  const report = (message: string, share?: number): void => tell({ progress: { message, share } });
  performJob(request, { workspace, report })
    .then((result) => tell({ result: JSON.stringify(result, forClient) }))
    .catch((error: unknown) => tell({ failure: failureOf(error) }));
});
