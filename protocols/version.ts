import { createRequire } from 'node:module';

// The package names itself, so this holds from the source, from dist/ and when installed.
const manifest = createRequire(import.meta.url)('fluxbench/package.json') as { version: string };

export const SOFTWARE_VERSION = manifest.version;
