import { createReadStream } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { writeAtomically } from '../protocols/files.js';
import { storeUpload } from '../server/http/files.js';
import type { Workspace } from '../server/workspace/workspace.js';
import type { ElectronApi } from './api.js';

type App = ElectronApi['app'];

const settingsSchema = z.object({ workspace: z.string().min(1) });
const settingsPath = (app: App): string => join(app.getPath('userData'), 'settings.json');

/** That of `--workspace=DIR`, else the one last chosen, else one among the user's documents. */
export async function workspaceOf(app: App): Promise<string> {
  const stated = app.commandLine.getSwitchValue('workspace');
  if (stated !== '') return stated;
  return readFile(settingsPath(app), 'utf8')
    .then((text) => settingsSchema.parse(JSON.parse(text)).workspace)
    .catch(() => join(app.getPath('documents'), 'fluxbench'));
}

export function rememberWorkspace(app: App, workspace: string): Promise<void> {
  return writeAtomically(settingsPath(app), JSON.stringify({ workspace }));
}

/** A file that the user picked, as the page knows it. One from outside is copied in, as a dropped one is. */
export async function admitted(workspace: Workspace, picked: string): Promise<string> {
  const path = await realpath(picked);
  try {
    return workspace.nameOf(workspace.locate(path));
  } catch {
    return storeUpload(workspace, basename(path), () => createReadStream(path));
  }
}
