import { onTestFinished, type TestContext } from 'vitest';
import type { Load } from '../../../drivers/stand-ins/instruments/load.js';
import { scratchFolder } from '../../support/cli.js';
import { need, needProgram } from '../../support/needs.js';
import { startDaqBoard } from './daq-stand-in.js';

export { type DaqBoard, LOOP_DELAY_TICKS } from './daq-stand-in.js';

/** The option under which 256 samples at 1 kHz are played as they are. */
export const ONE_TICK_A_SAMPLE = { maxSampleRateHz: 256e3 };

/** The NI-DAQmx stand-in, for as long as the test lasts. */
export async function daqBoard(context: TestContext, load?: Load) {
  need(context, process.platform === 'linux', 'the NI-DAQmx stand-in is written for Linux');
  needProgram(context, 'gcc');
  const { board, close } = await startDaqBoard(scratchFolder(), load);
  onTestFinished(close);
  return board;
}
