import { type ChildProcess, fork, type ForkOptions } from 'node:child_process';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { WorkspaceSettings } from './workspace/workspace.js';

/**
 * Start `server/FOLDER/process`. A process, unlike a thread, outlives a killed server for long
 * enough to zero the outputs, and a crash in a native library takes only itself down.
 */
export function startChild(
  folder: 'bench' | 'jobs',
  { root, allowedDrivers }: WorkspaceSettings,
): ChildProcess {
  const isSource = import.meta.url.endsWith('.ts');
  const entry = new URL(`./${folder}/process.${isSource ? 'ts' : 'js'}`, import.meta.url);
  const loader = (): string => pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
  const options: ForkOptions & { windowsHide: boolean } = {
    cwd: root,
    execArgv: isSource ? ['--import', loader()] : [],
    // A driver's own output must not come between the lines that scripts read.
    stdio: ['ignore', 2, 2, 'ipc'],
    // Otherwise Windows kills it with its parent, and a terminal's keys reach it directly.
    detached: true,
    windowsHide: true,
  };
  return fork(fileURLToPath(entry), [JSON.stringify({ root, allowedDrivers })], options);
}

/** In a child: what `startChild` was given. */
export function settingsOfChild(): WorkspaceSettings {
  return JSON.parse(process.argv[2]) as WorkspaceSettings;
}

/** In a child. It does nothing once the server is gone. */
export function tellServer(message: object, onSent?: () => void): void {
  if (process.connected) process.send?.(message, () => onSent?.());
  else onSent?.();
}

/** Called once, when the child has gone or could not be started, after its last message. */
export function onGone(child: ChildProcess, listener: (how: string) => void): void {
  let isGone = false;
  const gone = (how: string): void => {
    if (!isGone) listener(how);
    isGone = true;
  };
  child.on('close', (code, signal) => gone(signal ?? `exit status ${code}`));
  // A message to a dying child fails too, and its end follows.
  child.on('error', (error) => {
    if (child.pid === undefined) gone(error.message);
  });
}
