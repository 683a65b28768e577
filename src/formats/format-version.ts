import { InputError } from '../errors.js';

/** Call before the schema, which would only name the first key that it does not know. */
export function refuseNewerFormat(version: unknown, newestKnown: number, fileName: string): void {
  if (typeof version !== 'number' || version <= newestKnown) return;
  throw new InputError(
    `${fileName} has format version ${version}, and this fluxbench reads up to version ${newestKnown}. Update fluxbench.`,
  );
}
