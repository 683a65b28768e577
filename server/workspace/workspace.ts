import { lstatSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { errorCodeOf, fileError } from '../../protocols/files.js';
import { InputError } from '../../src/errors.js';
import { isPlain, plainName } from './file-names.js';

/** The one folder from which code is loaded, and to which nothing is ever written. */
export const DRIVERS_FOLDER = 'drivers';

/** What the server hands to its child processes. */
export interface WorkspaceSettings {
  root: string;
  /** Driver modules and libraries outside `drivers/` that were named at start-up. */
  allowedDrivers: readonly string[];
}

/** The folder that the app works in. Every path from a client passes through here. */
export class Workspace implements WorkspaceSettings {
  readonly root: string;
  readonly allowedDrivers: readonly string[];

  constructor({ root, allowedDrivers }: WorkspaceSettings) {
    try {
      mkdirSync(root, { recursive: true });
      this.root = realpathSync.native(root);
    } catch (error) {
      throw fileError('write', root, error);
    }
    const spellings = allowedDrivers.flatMap((path) => {
      try {
        return [resolve(path), realpathSync.native(path)];
      } catch (error) {
        throw fileError('read', path, error);
      }
    });
    this.allowedDrivers = [...new Set(spellings)];
  }

  /** Where a path really leads, links followed, if that is inside. It need not exist. */
  locate(path: string): string {
    const spelt = resolve(this.root, path);
    // The spelling is judged first, so that nothing outside is even looked at.
    const real = this.holds(spelt) ? realPathOf(spelt) : undefined;
    if (real !== undefined && this.holds(real)) return real;
    throw new InputError(
      `${JSON.stringify(path)} is outside the workspace, or hidden in it. Put the file in the workspace, or start the app with --workspace and a folder that holds it.`,
    );
  }

  locateForWriting(path: string): string {
    const real = this.locate(path);
    if (this.nameOf(real).split('/')[0].toLowerCase() !== DRIVERS_FOLDER) return real;
    throw new InputError(`The app writes nothing in ${DRIVERS_FOLDER}/. Choose another folder.`);
  }

  /** As clients know it. */
  nameOf(absolute: string): string {
    return relative(this.root, absolute).split(sep).join('/');
  }

  /** A message with its paths as clients know them. */
  shortened(text: string): string {
    return text.replaceAll(this.root + sep, '');
  }

  /** Make a new, empty file, or without an extension a folder. A name that is taken gets a number. */
  reserve(folder: string, name: string, extension?: string): string {
    for (let count = 1; ; count++) {
      const numbered = `${plainName(name)}${count > 1 ? `-${count}` : ''}${extension ?? ''}`;
      const path = this.locateForWriting(`${folder}/${numbered}`);
      try {
        mkdirSync(dirname(path), { recursive: true });
        if (extension === undefined) mkdirSync(path);
        else writeFileSync(path, '', { flag: 'wx' });
        return path;
      } catch (error) {
        if (errorCodeOf(error) !== 'EEXIST' || !isPresent(path))
          throw fileError('write', path, error);
      }
    }
  }

  private holds(absolute: string): boolean {
    const inside = relative(this.root, absolute);
    return !isAbsolute(inside) && inside.split(sep).every(isPlain);
  }
}

/** Undefined for a link that leads nowhere, since writing would make its target. */
function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    if (isPresent(path) || dirname(path) === path) return undefined;
    const parent = realPathOf(dirname(path));
    return parent && join(parent, basename(path));
  }
}

function isPresent(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch {
    return false;
  }
}
