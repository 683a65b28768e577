import { createRequire } from 'node:module';

// The package names itself, so this holds from the source, from dist/ and when installed.
const manifest = createRequire(import.meta.url)('fluxbench/package.json') as { version: string };

export const SOFTWARE_VERSION = manifest.version;
/** As every stored file names what wrote it. */
export const SOFTWARE = `fluxbench ${SOFTWARE_VERSION}`;
