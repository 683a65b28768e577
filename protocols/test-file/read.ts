import { dirname, isAbsolute, join, resolve } from 'node:path';
import { z } from 'zod';
import type { Calibration } from '../../calibration/record.js';
import { type DriverModule, loadDriver } from '../../drivers/registry.js';
import { rigSchema } from '../../drivers/rig.js';
import { withProperties } from '../../src/cards/properties.js';
import { InputError, messageOf } from '../../src/errors.js';
import { Document } from '../../src/formats/document.js';
import { refuseNewerFormat } from '../../src/formats/format-version.js';
import { decodeText } from '../../src/formats/text.js';
import { geometryOf, type Specimen, specimenSchema } from '../../src/specimen/specimen.js';
import { readCalibration } from '../calibration/record-file.js';
import { MAX_CARD_BYTES } from '../cards/card-file.js';
import { readAs } from '../file-kind.js';
import { exists, readBytes } from '../files.js';
import { mismatchIn } from './mismatch.js';
import { type Protocol, protocolSchema, type Test } from './schema.js';
import { cornersOfFile, locusOfFile } from './waveform-file.js';

const MAX_BYTES = 1e6;

export interface TestFile {
  test: Test;
  /** The folder that a driver's path is relative to: that of the file which holds the rig. */
  folder: string;
  /** The records that the rig names, combined. */
  calibration?: Calibration;
}

interface Section {
  document: Document;
  path: string[];
  folder: string;
}

const section = z.custom(
  (value) => value !== undefined && value !== null,
  'is missing. Write it in place, or give the path of its file',
);
export const TEST_FORMAT_VERSION = 1;
const outlineSchema = z.strictObject({
  formatVersion: z.literal(TEST_FORMAT_VERSION).optional(),
  rig: section,
  specimen: section,
  protocol: section,
});

/** A test file has three sections, and is of version 1 unless it names another. */
export function checkOutline(document: Document, path: string): void {
  refuseNewerFormat(document.valueAt(['formatVersion']), TEST_FORMAT_VERSION, path);
  document.check(outlineSchema);
}

/** `pendingRecord` is a calibration that is about to be written, and that the rig may name already. */
export async function readTestFile(
  path: string,
  { pendingRecord }: { pendingRecord?: string } = {},
): Promise<TestFile> {
  const inside = join(path, 'test.yaml');
  if (await exists(inside))
    throw new InputError(`${path} is a folder. Name the test in it: ${inside}`);
  return readAs(['test'], path, async () =>
    testFileOf(await readDocument(path), path, pendingRecord),
  );
}

/** The files that the document names are looked for beside `path`. */
export async function testFileOf(
  document: Document,
  path: string,
  pendingRecord?: string,
): Promise<TestFile> {
  checkOutline(document, path);
  const rigSection = await sectionOf(document, 'rig', path);
  const rig = rigSection.document.check(rigSchema, rigSection.path);
  const specimenSection = await sectionOf(document, 'specimen', path);
  const specimen = specimenIn(specimenSection);
  const protocolSection = await sectionOf(document, 'protocol', path);
  const asked = protocolSection.document.check(protocolSchema, protocolSection.path);
  const mismatch = mismatchIn({ rig, specimen, protocol: asked });
  if (mismatch) {
    const [name, ...keys] = mismatch.path;
    const found = name === 'rig' ? rigSection : protocolSection;
    throw new InputError(
      `${found.document.placeOf([...found.path, ...keys])}: ${mismatch.path.join('.')} ${mismatch.message}.`,
    );
  }
  const protocol = await withWaveformFile(asked, specimen, protocolSection.folder);

  const { optionsSchema, resolveOptions } = await driverOf(rig.instrument.driver, rigSection);
  if (optionsSchema !== undefined) {
    rigSection.document.check(
      z.preprocess((options) => options ?? {}, optionsSchema),
      [...rigSection.path, 'instrument', 'options'],
    );
  }
  if (resolveOptions !== undefined) {
    const read = (name: string): Promise<Uint8Array> =>
      readBytes(pathFrom(rigSection.folder, name), MAX_CARD_BYTES);
    rig.instrument.options = await resolveOptions(rig.instrument.options, read).catch(
      (error: unknown) => {
        throw error instanceof InputError
          ? new InputError(
              `${rigSection.document.placeOf([...rigSection.path, 'instrument', 'options'])}: ${error.message}`,
            )
          : error;
      },
    );
  }
  if (rig.channels.hCoil && protocol.hPeakAPerM) {
    throw new InputError(
      `${rigSection.document.placeOf([...rigSection.path, 'channels', 'hCoil'])}: hPeakAPerM controls the field of the current, not that of an H coil. Remove the coil, or give bPeakT or jPeakT.`,
    );
  }
  const calibration = await calibrationOf(
    [rig.calibration ?? []].flat(),
    rigSection,
    pendingRecord,
  );
  return { test: { rig, specimen, protocol }, folder: rigSection.folder, calibration };
}

/** From a file that holds only a specimen, or from a whole test file. */
export function readSpecimenFile(path: string): Promise<Specimen> {
  return readAs(['specimen', 'test'], path, async () => {
    const document = await readDocument(path);
    const isBare = document.valueAt(['specimen']) === undefined;
    return specimenIn(
      isBare ? { document, path: [] } : await sectionOf(document, 'specimen', path),
    );
  });
}

/** A resistivity in another unit would otherwise be noticed only by the fit, after the run. */
function specimenIn({ document, path }: Omit<Section, 'folder'>): Specimen {
  const specimen = document.check(specimenSchema, path);
  const { resistivityOhmM } = specimen;
  if (resistivityOhmM === undefined) return specimen;
  try {
    withProperties(geometryOf(specimen), { conductivitySPerM: 1 / resistivityOhmM });
  } catch (error) {
    throw new InputError(`${document.placeOf([...path, 'resistivityOhmM'])}: ${messageOf(error)}`);
  }
  return specimen;
}

async function readDocument(path: string): Promise<Document> {
  return new Document(decodeText(await readBytes(path, MAX_BYTES)), path);
}

async function sectionOf(document: Document, key: string, filePath: string): Promise<Section> {
  const folder = dirname(filePath);
  const value = document.valueAt([key]);
  if (typeof value !== 'string') return { document, path: [key], folder };
  const ownPath = pathFrom(folder, value);
  const own = await readDocument(ownPath).catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError(`${document.placeOf([key])}, ${key}: ${error.message}`)
      : error;
  });
  // The file may hold the bare section, or be another test file that has it.
  return {
    document: own,
    path: own.valueAt([key]) === undefined ? [] : [key],
    folder: dirname(ownPath),
  };
}

async function withWaveformFile(
  protocol: Protocol,
  { fixture }: Specimen,
  folder: string,
): Promise<Protocol> {
  const { waveform } = protocol;
  if (waveform?.shape !== 'file') return protocol;
  // The run stores the resolved test, so it holds the waveform itself and not only its path.
  if (fixture === 'rotational')
    return { ...protocol, locus: await locusOfFile(pathFrom(folder, waveform.path)) };
  return {
    ...protocol,
    waveform: { ...waveform, corners: await cornersOfFile(pathFrom(folder, waveform.path)) },
  };
}

async function calibrationOf(
  names: readonly string[],
  { document, path, folder }: Section,
  pendingRecord?: string,
): Promise<Calibration | undefined> {
  const paths = names
    .map((name) => pathFrom(folder, name))
    .filter((own) => pendingRecord === undefined || resolve(own) !== resolve(pendingRecord));
  if (paths.length === 0) return undefined;
  return readCalibration(...paths).catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError(`${document.placeOf([...path, 'calibration'])}: ${error.message}`)
      : error;
  });
}

async function driverOf(
  driver: string,
  { document, path, folder }: Section,
): Promise<DriverModule> {
  return loadDriver(driver, folder).catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError(`${document.placeOf([...path, 'instrument', 'driver'])}: ${error.message}`)
      : error;
  });
}

function pathFrom(folder: string, path: string): string {
  return isAbsolute(path) ? path : join(folder, path);
}
