import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ZodType } from 'zod';
import { InputError, messageOf } from '../src/errors.js';
import { listOf } from '../src/text.js';
import type { OpenInstrument } from './instrument.js';

export interface DriverModule {
  default: OpenInstrument;
  /** Lets a mistyped option be reported with its line, before anything is opened. */
  optionsSchema?: ZodType;
  /** Replaces paths in the options by what the files hold, since a run stores its test whole. */
  resolveOptions?: (
    options: Record<string, unknown>,
    read: (path: string) => Promise<Uint8Array>,
  ) => Promise<Record<string, unknown>>;
}

/** Each is loaded only when a rig names it, so a native library can break only its own driver. */
const BUILT_IN_DRIVERS = new Map<string, { summary: string; load: () => Promise<DriverModule> }>([
  [
    'simulated',
    {
      summary: 'a simulated bench, with the flaws of a real one',
      load: () => import('./simulated/index.js'),
    },
  ],
  [
    'ni-daqmx',
    {
      summary: 'a National Instruments board with clocked outputs',
      load: () => import('./ni-daqmx/index.js'),
    },
  ],
  [
    'red-pitaya',
    {
      summary: 'a Red Pitaya STEMlab 125-14, over its SCPI server',
      load: () => import('./red-pitaya/index.js'),
    },
  ],
  [
    'scpi-bench',
    {
      summary: 'a waveform generator with an oscilloscope, over TCP or serial',
      load: () => import('./scpi-bench/index.js'),
    },
  ],
]);

export const DRIVER_SUMMARIES: Record<string, string> = Object.fromEntries(
  [...BUILT_IN_DRIVERS].map(([name, { summary }]) => [name, summary]),
);

/** `driver` is a built-in name, or the path of a module relative to `folder`. */
export async function loadDriver(driver: string, folder: string): Promise<DriverModule> {
  const builtIn = BUILT_IN_DRIVERS.get(driver.toLowerCase());
  if (builtIn !== undefined) return builtIn.load();
  const path = resolve(folder, driver);
  if (!existsSync(path)) {
    const names = listOf([...BUILT_IN_DRIVERS.keys()], 'or');
    throw new InputError(
      `the driver "${driver}" is neither built in nor a file at ${path}. Name ${names}, or the path of a driver module.`,
    );
  }
  const module = (await import(pathToFileURL(path).href).catch((error: unknown) => {
    throw new InputError(
      `the driver ${path} does not load (${messageOf(error)}). Mend the module.`,
    );
  })) as { default?: unknown };
  if (typeof module.default !== 'function') {
    throw new InputError(
      `the driver ${path} has no default export. Export open(options, { rig, specimen }) as its default.`,
    );
  }
  return { default: module.default as OpenInstrument };
}
