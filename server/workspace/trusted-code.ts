import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { DRIVER_SUMMARIES } from '../../drivers/registry.js';
import { InputError } from '../../src/errors.js';
import { DRIVERS_FOLDER, type Workspace } from './workspace.js';

export function isBuiltIn(driver: string): boolean {
  return Object.hasOwn(DRIVER_SUMMARIES, driver.toLowerCase());
}

/**
 * Refuse a module or native library unless it is in `drivers/` or was named at start-up. Only someone
 * at the computer can do either, so no page can have supplied it.
 */
export function checkTrusted(workspace: Workspace, path: string): void {
  const { root, allowedDrivers } = workspace;
  const folder = join(root, DRIVERS_FOLDER) + sep;
  const isTrusted = (place: string): boolean =>
    place.startsWith(folder) || allowedDrivers.includes(place);
  const spelt = resolve(root, path);
  // After a link, ".." leads elsewhere than it reads.
  const isDirect = !path.split(/[\\/]/).includes('..');
  if (isDirect && isTrusted(spelt) && existsSync(spelt) && isTrusted(realpathSync.native(spelt)))
    return;
  throw new InputError(
    `The app loads ${JSON.stringify(path)} only from the workspace's ${DRIVERS_FOLDER}/ folder, where it is not. Move it there, or start the app with --allow-driver and its path.`,
  );
}

/** The modules that a test may name, for a list to choose from. */
export function ownDrivers(workspace: Workspace): string[] {
  let names: string[] = [];
  try {
    names = readdirSync(join(workspace.root, DRIVERS_FOLDER));
  } catch {
    // Most workspaces have none.
  }
  return [...names.map((name) => `${DRIVERS_FOLDER}/${name}`), ...workspace.allowedDrivers].filter(
    (path) => /\.[cm]?[jt]s$/.test(path),
  );
}
