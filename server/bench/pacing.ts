import type { TestFile } from '../../protocols/test-file/read.js';

/** The test with the simulated bench paced to real time or not, if the client says which. */
export function paced(file: TestFile, realTime: boolean | undefined): TestFile {
  const { rig } = file.test;
  if (realTime === undefined || rig.instrument.driver.toLowerCase() !== 'simulated') return file;
  const instrument = { ...rig.instrument, options: { ...rig.instrument.options, realTime } };
  return { ...file, test: { ...file.test, rig: { ...rig, instrument } } };
}
