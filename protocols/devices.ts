import type { Amplifier } from '../drivers/amplifiers/amplifier.js';
import { openAmplifier } from '../drivers/amplifiers/registry.js';
import type { AskOperator, Chamber } from '../drivers/chambers/chamber.js';
import { openChamber } from '../drivers/chambers/registry.js';
import type { Instrument } from '../drivers/instrument.js';
import { loadDriver } from '../drivers/registry.js';
import { InputError } from '../src/errors.js';
import { watched } from './engine/watchdog.js';
import type { TestFile } from './test-file/read.js';

export interface Devices {
  instrument: Instrument;
  amplifier?: Amplifier;
  /** Only where the test sets temperatures. */
  chamber?: Chamber;
}

const REQUIRED_MEMBERS = [
  'outputs',
  'inputs',
  'outputRangeVolts',
  'inputRangeVolts',
  'configure',
  'play',
  'acquire',
  'stop',
  'close',
] as const;

/** Open what a test needs, with nothing energised, and close it again however `use` ends. */
export async function withDevices<T>(
  { test, folder }: TestFile,
  { ask, signal }: { ask?: AskOperator; signal?: AbortSignal },
  use: (devices: Devices) => Promise<T>,
): Promise<T> {
  const { rig, specimen, protocol } = test;
  const limitS = rig.instrument.timeoutS;
  const opened: { close(): Promise<void> }[] = [];
  const open = async <Device extends { close(): Promise<void> }>(
    name: string,
    call: () => Promise<Device>,
  ): Promise<Device> => {
    const device = await watched(call, { what: `Opening the ${name}`, limitS: 3 * limitS, signal });
    opened.push(device);
    return device;
  };
  try {
    const driver = await loadDriver(rig.instrument.driver, folder);
    const instrument = await open('instrument', () =>
      driver.default(rig.instrument.options, structuredClone({ rig, specimen })),
    );
    const missing = REQUIRED_MEMBERS.find((member) => !(member in Object(instrument)));
    if (missing !== undefined) {
      throw new InputError(
        `The driver ${rig.instrument.driver} gave an instrument with no "${missing}". Add that member of the Instrument contract.`,
      );
    }
    const { control } = rig.amplifier;
    const amplifier = control && (await open('amplifier', () => openAmplifier(control)));
    if (protocol.temperaturesC === undefined) return await use({ instrument, amplifier });

    const named = rig.chamber;
    const chamber = named
      ? await open('chamber', () => openChamber(named, ask ?? refuseToAsk))
      : instrument.chamber;
    if (chamber === undefined) {
      throw new InputError(
        'protocol.temperaturesC needs a chamber. Add rig.chamber, with driver: manual if you set the temperature by hand.',
      );
    }
    return await use({ instrument, amplifier, chamber });
  } finally {
    // The outputs are at zero by now, and a device that will not close must not hide why the run ended.
    await Promise.allSettled(
      opened.map((device) => watched(() => device.close(), { what: 'Closing', limitS })),
    );
  }
}

function refuseToAsk(): Promise<string> {
  return Promise.reject(
    new InputError(
      'The manual chamber needs an operator, and there is none to ask. Run the test from a terminal.',
    ),
  );
}
